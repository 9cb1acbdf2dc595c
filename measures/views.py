from collections import Counter
from itertools import chain

from django.contrib import messages
from django.db.models import Count, Q, QuerySet
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.template.loader import render_to_string
from django.views.decorators.http import require_POST

from measures import definitions, drill_down, layout, runs
from measures.forms import RunForm
from measures.kinds import kind_of
from measures.models import Result, Scorecard
from portal.accounts.middleware import MemberRequest
from portal.accounts.models import Member, Plan
from portal.activity import audit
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
    results = list(card.run.results.all())
    files = Submission.visible_to(request.member).filter(plan=card.plan, certified_at=None)
    context = {
        "card": card,
        "run": card.run,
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


def result(request: MemberRequest, pk: int) -> HttpResponse:
    result = Result.find(request.member, pk)
    rules = result.run.rulebook.rules
    standard = result.rule.standard_on(result.span.start)
    panel = kind_of(result.rule).panel(result, request.member)
    audit.record("result.rows_viewed", by=request.member, about=result)
    with drill_down.open_evidence(result) as tables:
        rows = tables.get(request.GET.get("rows", "")) or next(iter(tables.values()), None)
        page = responses.page_of(request, rows) if rows else None
    context = {
        "result": result,
        "card": result.run.scorecard,
        "rules": rules,
        "kind": kind_of(result.rule),
        "standard_source": standard.source if standard else "",
        "services": definitions.services_of(result.rule, rules),
        "code_sets": definitions.code_sets_of(result.rule, rules),
        "tables": [table.evidence for table in tables.values()],
        "evidence": rows.evidence if rows else None,
        "page": page,
        "panel": render_to_string(*panel, request) if panel else "",
    }
    return render(request, "measures/result.html", context)


def result_rows(request: MemberRequest, pk: int, key: str) -> HttpResponseBase:
    return evidence_download(Result.find(request.member, pk), key, request.member)


def evidence_download(result: Result, key: str, member: Member) -> HttpResponseBase:
    chunks = drill_down.evidence_csv(result, key)
    first = next(chunks, None)
    if first is None:
        raise Http404
    audit.record("result.rows_downloaded", by=member, about=result)
    name = "-".join(filter(None, [result.measure, result.stratum, result.period, key]))
    return responses.csv_attachment(chain([first], chunks), f"{name}.csv")
