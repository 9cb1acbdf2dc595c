from collections import Counter

from django.contrib import messages
from django.db.models import Count, Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from measures import changes, layout, runs
from measures.forms import RunForm
from measures.models import Result, Scorecard
from portal.accounts.middleware import MemberRequest
from portal.accounts.models import Member, Plan
from portal.submissions.models import Submission
from portal.web import responses
from portal.web.forms import bound, errors_on, flashed


def scorecards(request: MemberRequest) -> HttpResponse:
    member, plans = request.member, Plan.visible_to(request.member)
    form = bound(request, RunForm, member=member)
    if form.is_valid():
        with errors_on(form):
            chosen = [plan] if (plan := form.cleaned_data["plan"]) else plans
            runs.request_run(plans=chosen, period=form.cleaned_data["period"], by=member)
            messages.success(request, "The run is queued.")
            return redirect("scorecards")
    context = {
        "form": form,
        "page": responses.page_of(request, with_counts(member)),
        "running": runs.pending(plans).exists(),
    }
    return render(request, "measures/scorecards.html", context)


def with_counts(member: Member) -> QuerySet[Scorecard]:
    """Scorecards, newest first, each with the number of standards `met` and `missed`."""
    cards = Scorecard.visible_to(member).select_related("plan", "run")
    return cards.annotate(
        met=Count("run__results", filter=Q(run__results__status=Result.Status.MET)),
        missed=Count("run__results", filter=Q(run__results__status=Result.Status.NOT_MET)),
    ).order_by("-period", "plan__name")


def scorecard(request: MemberRequest, pk: int) -> HttpResponse:
    card = Scorecard.find(request.member, pk)
    assert card.run
    run, latest = card.run, card.latest_run()
    if version := request.GET.get("version"):
        number = int(version) if version.isdecimal() and len(version) < 5 else 0
        run = get_object_or_404(card.runs, final_version=number)
    results = list(run.results.all())
    files = Submission.visible_to(request.member).filter(plan=card.plan, certified_at=None)
    context = {
        "card": card,
        "run": run,
        "can_finalize": not card.is_final and all(result.settled for result in results),
        "has_moved": latest != card.run and changes.differ(card.run, latest),
        "groups": layout.groups_of(results),
        "counts": Counter(result.status for result in results),
        "running": runs.pending([card.plan]).filter(arguments__period=card.period).exists(),
        "uncertified": [
            f for f in files.filter(needs_certification=True) if f.awaits_certification
        ],
        "others": Scorecard.visible_to(request.member)
        .filter(plan=card.plan)
        .order_by("-period")[:12],
    }
    return render(request, "measures/scorecard.html", context)


@require_POST
def recompute(request: MemberRequest, pk: int) -> HttpResponse:
    card = Scorecard.find(request.member, pk)
    with flashed(request, "The run is queued. If nothing has changed, these results stay."):
        runs.request_run(plans=[card.plan], period=card.span, by=request.member)
    return redirect(card)
