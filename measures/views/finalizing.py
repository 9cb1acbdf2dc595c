"""Finalize several scorecards at once."""

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render

from measures import lists
from measures.actions import finalizing
from measures.forms import FinalizeSeveralForm
from measures.scorecards import finalizable
from portal.accounts.middleware import MembershipRequest
from portal.accounts.roles import Permission
from portal.web.dialogs import dialog, wants_review
from portal.web.forms import bound
from portal.wording import counted


def finalize_several(request: MembershipRequest) -> HttpResponseBase:
    membership = request.membership
    membership.require(Permission.RUN_MEASURES)
    form = bound(request, FinalizeSeveralForm)
    if form.is_valid():
        chosen = form.cleaned_data["scorecards"]
        if wants_review(request):
            return _confirm(request, chosen)
        return _report(request, finalizing.finalize_each(reviewed=chosen, by=membership))
    cards = lists.FinalizeList(request, finalizable.not_final(membership))
    if export := cards.export():
        return export
    rows = finalizable.candidates(list(cards.page), membership)
    context = {
        "form": form,
        "cards": cards,
        "rows": rows,
        "any_ready": any(not row.obstacle for row in rows),
    }
    return render(request, "measures/finalize.html", context)


def _confirm(request: MembershipRequest, chosen: dict[int, int]) -> HttpResponse:
    cards = list(finalizable.not_final(request.membership).filter(pk__in=chosen))
    warned = sum(bool(each.warnings) for each in finalizable.candidates(cards, request.membership))
    missed = sum(card.missed for card in cards)  # type: ignore[attr-defined]
    caution = f" {warned} of them {'has' if warned == 1 else 'have'} a warning." if warned else ""
    return dialog(
        request,
        title=f"Finalize {counted(len(cards), 'scorecard')}?",
        text=f"You are finalizing {'; '.join(map(str, cards))}.{caution} They have "
        f"{counted(missed, 'missed standard')} in all. Each plan is told, and penalties and "
        "withholds are calculated from final results. They can change only by restatement.",
        button="Finalize",
        back=request.get_full_path(),
    )


def _report(request: MembershipRequest, outcomes: list[finalizing.Outcome]) -> HttpResponse:
    if names := [each.name for each in outcomes if not each.problem]:
        text = f"You finalized {counted(len(names), 'scorecard')}: {'; '.join(names)}."
        messages.success(request, f"{text} Penalties and withholds can now be assessed on them.")
    for each in outcomes:
        if each.problem:
            messages.error(request, f"{each.name} was not finalized. {each.problem}")
    return redirect(request.get_full_path())
