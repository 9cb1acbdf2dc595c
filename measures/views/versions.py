from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from measures.actions import finalizing
from measures.engine import runs
from measures.forms import FinalizeForm, RestateForm
from measures.models import Result, Scorecard
from measures.scorecards import changes
from portal.accounts.middleware import MembershipRequest
from portal.accounts.roles import Permission
from portal.activity.notifications import todos
from portal.web.dialogs import dialog
from portal.web.forms import bound, errors_on, flashed


def finalize(request: MembershipRequest, pk: int) -> HttpResponse:
    card = Scorecard.find(request.membership, pk)
    request.membership.require(Permission.RUN_MEASURES)
    assert card.run
    form = bound(request, FinalizeForm, initial={"reviewed": card.run_id})
    if form.is_valid():
        with flashed(
            request,
            "These results are final. The plan was notified, and amounts will be based on them.",
        ):
            finalizing.finalize(scorecard=card, by=request.membership, **form.cleaned_data)
        return redirect(card)
    missed = card.run.results.filter(status=Result.Status.NOT_MET).count()
    lead = (
        f"{missed or 'No'} standard{' was' if missed == 1 else 's were'} missed. Final results "
        "never change, and penalties and withholds are calculated from them. If later data moves "
        "a result, you can restate the period as a new version."
    )
    return dialog(
        request,
        title=f"Finalize {card}?",
        text=lead,
        button="Finalize",
        back=card.get_absolute_url(),
        adding={"reviewed": str(card.run_id)},
    )


def versions(request: MembershipRequest, pk: int) -> HttpResponse:
    card = Scorecard.find(request.membership, pk)
    form = bound(request, RestateForm, initial={"reviewed": card.latest_run().pk})
    if form.is_valid():
        with errors_on(form):
            run = finalizing.restate(scorecard=card, by=request.membership, **form.cleaned_data)
            messages.success(
                request,
                f"The results are restated as version {run.final_version}. The plan was notified.",
            )
            return redirect("scorecard-versions", card.pk)
        # The page now shows the latest changes, so those are what a second try adopts.
        form.data = {"reason": form.cleaned_data["reason"], "reviewed": card.latest_run().pk}
    context = {
        "card": card,
        "form": form,
        "versions": changes.versions_of(card),
        "undecided": todos.due_from(request.membership)
        .filter(key=runs.restatement_todo(card))
        .exists(),
    }
    return render(request, "measures/versions.html", context)


@require_POST
def keep_final(request: MembershipRequest, pk: int) -> HttpResponse:
    card = Scorecard.find(request.membership, pk)
    with flashed(request, "The final results are unchanged. You can still restate them later."):
        finalizing.keep_final(scorecard=card, by=request.membership)
    return redirect(card)
