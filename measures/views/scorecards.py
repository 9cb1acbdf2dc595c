from django.contrib import messages
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from measures import lists
from measures.actions.runs import request_run
from measures.engine import runs
from measures.forms import RunForm
from measures.models import Scorecard
from measures.scorecards import averages, changes, downloads, layout, trends
from measures.selectors import run_of, with_counts
from portal.accounts.middleware import MembershipRequest
from portal.accounts.models import Plan
from portal.submissions.models import Submission
from portal.web.forms import bound, errors_on, flashed


def scorecards(request: MembershipRequest) -> HttpResponseBase:
    membership, plans = request.membership, Plan.visible_to(request.membership)
    form = bound(request, RunForm, member=membership)
    if form.is_valid():
        with errors_on(form):
            chosen = [plan] if (plan := form.cleaned_data["plan"]) else plans
            request_run(plans=chosen, period=form.cleaned_data["period"], by=membership)
            messages.success(
                request, "The run is queued. The results will appear here when it finishes."
            )
            return redirect("scorecards")
    cards = lists.ScorecardList(request, with_counts(membership))
    context = {"form": form, "cards": cards, "running": runs.pending(plans).exists()}
    return cards.export() or render(request, "measures/scorecards.html", context)


def scorecard(request: MembershipRequest, pk: int) -> HttpResponse:
    membership = request.membership
    card = get_object_or_404(
        Scorecard.visible_to(membership).select_related("plan", "run__rulebook"), pk=pk
    )
    assert card.run
    run, latest = run_of(card, request.GET.get("version")), card.latest_run()
    results = list(run.results.all())
    choice = layout.choose_trends(results, request.GET.get("trend", ""))
    files = Submission.visible_to(request.membership).filter(plan=card.plan, certified_at=None)
    context = {
        **layout.scorecard_context(run, results, averages.state_averages(membership, [card.span])),
        "choice": choice,
        "trends": trends.trends_of(choice.results, membership),
        "can_finalize": not card.is_final and all(result.settled for result in results),
        "has_moved": latest != card.run and changes.differ(card.run, latest),
        "running": runs.pending([card.plan]).filter(arguments__period=card.period).exists(),
        "uncertified": [
            f for f in files.filter(needs_certification=True) if f.awaits_certification
        ],
        "others": Scorecard.visible_to(request.membership)
        .filter(plan=card.plan)
        .order_by("-period__in_order")[:12],
    }
    return render(request, "measures/scorecard.html", context)


def download(request: MembershipRequest, pk: int) -> HttpResponseBase:
    run = run_of(Scorecard.find(request.membership, pk), request.GET.get("version"))
    kind = request.GET.get("format", "csv")
    if kind not in downloads.SCORECARD_FORMATS:
        raise Http404
    return downloads.scorecard_file(run, kind, request.membership)


@require_POST
def recompute(request: MembershipRequest, pk: int) -> HttpResponse:
    card = Scorecard.find(request.membership, pk)
    with flashed(
        request, "The run is queued. If no data has changed, the results will be the same."
    ):
        request_run(plans=[card.plan], period=card.span, by=request.membership)
    return redirect(card)
