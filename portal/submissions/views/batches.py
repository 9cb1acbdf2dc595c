"""What became of files that were uploaded together, and certifying several at once."""

from decimal import Decimal

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from portal.accounts.middleware import MembershipRequest
from portal.accounts.roles import Permission
from portal.submissions import actions, selectors
from portal.submissions.actions import batches
from portal.submissions.file_totals import totals_of
from portal.submissions.forms import CertifySeveralForm
from portal.submissions.models import Submission
from portal.web.dialogs import dialog, wants_review
from portal.web.forms import bound
from portal.wording import counted, dollars

_LAST_UPLOAD = "last_upload"


def show_uploaded(request: MembershipRequest, outcomes: list[batches.Outcome]) -> HttpResponse:
    """A file that was turned away has no row, so the session holds the outcomes."""
    request.session[f"{_LAST_UPLOAD}:{request.membership.pk}"] = [
        [each.name, each.submission and each.submission.pk, each.is_new, each.problem]
        for each in outcomes
    ]
    return redirect("uploaded-files")


def uploaded(request: MembershipRequest) -> HttpResponse:
    kept = request.session.get(f"{_LAST_UPLOAD}:{request.membership.pk}")
    if not kept:
        return redirect("submissions")
    found = Submission.visible_to(request.membership).in_bulk([pk for _, pk, *_ in kept if pk])
    outcomes = [batches.Outcome(name, found.get(pk), *rest) for name, pk, *rest in kept]
    context = {
        "outcomes": outcomes,
        "taken": sum(each.is_new for each in outcomes),
        "turned_away": sum(bool(each.problem) for each in outcomes),
        "is_check": any(each.dry_run for each in found.values()),
        "is_running": not all(each.finished for each in found.values()),
    }
    return render(request, "submissions/uploaded.html", context)


def certify(request: MembershipRequest) -> HttpResponse:
    membership = request.membership
    membership.require(Permission.CERTIFY)
    form = bound(request, CertifySeveralForm)
    if form.is_valid():
        chosen, title = form.cleaned_data["selected"], form.cleaned_data["title"]
        if wants_review(request):
            return _confirm(request, chosen)
        return _report(request, batches.certify_each(files=chosen, title=title, by=membership))
    waiting = selectors.awaiting_certification(membership)
    files = list(waiting.select_related("rulebook")[: batches.MOST_FILES])
    totals = totals_of(files)
    context = {
        "form": form,
        "selection_errors": form.errors.get("selected"),
        "rows": [(file, f"{file.pk}:{file.sha256}", totals.get(file.pk)) for file in files],
        "chosen": request.POST.getlist("selected") if form.is_bound else None,
        "more": waiting.count() - len(files),
        "statements": list(dict.fromkeys(map(actions.statement_for, files))),
    }
    return render(request, "submissions/certify.html", context)


def _confirm(request: MembershipRequest, chosen: dict[int, str]) -> HttpResponse:
    files = list(Submission.visible_to(request.membership).filter(pk__in=chosen).order_by("pk"))
    claims = counted(sum(file.claims for file in files), "claim")
    return dialog(
        request,
        title=f"Certify {counted(len(files), 'file')}?",
        text=f"You certify {', '.join(file.name for file in files)}: {claims}, {_paid(files)}. "
        "A certification cannot be withdrawn.",
        button="Certify",
        back=request.path,
    )


def _paid(files: list[Submission]) -> str:
    """A file that reports no payment is not one that reports $0.00."""
    amounts = [each.paid for each in totals_of(files).values() if each.paid is not None]
    if not amounts:
        return "with no payment reported"
    where = "" if len(amounts) == len(files) else f" in {len(amounts):,} of the files"
    return f"{dollars(sum(amounts, Decimal(0)))} reported as paid{where}"


def _report(request: MembershipRequest, outcomes: list[batches.Outcome]) -> HttpResponse:
    if names := [each.name for each in outcomes if not each.problem]:
        text = f"You certified {counted(len(names), 'file')}: {', '.join(names)}."
        messages.success(request, f"{text} Their claims now count toward the measures.")
    for each in outcomes:
        if each.problem:
            messages.error(request, f"{each.name} was not certified. {each.problem}")
    return redirect("certify-files")
