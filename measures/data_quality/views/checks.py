"""One federal check's result for a plan and a month."""

from contextlib import ExitStack

from django.http import Http404, HttpResponseBase
from django.shortcuts import render

from measures.data_quality import charts, check_rows, selectors, sources, statewide
from measures.data_quality.check_drift import is_longitudinal, tally_of
from measures.data_quality.drift import shares
from measures.data_quality.drift.history import MONTHS
from measures.federal_checks import selectors as federal
from measures.lists import EvidenceList
from portal.accounts.middleware import MembershipRequest
from portal.activity import audit
from portal.periods import Period


def result(request: MembershipRequest, pk: int, month: str, key: str) -> HttpResponseBase:
    member = request.membership
    try:
        result = federal.find_result(member, pk, Period.parse(month), key)
    except ValueError:
        raise Http404 from None
    rows = None
    with ExitStack() as held:
        if found := held.enter_context(check_rows.open_errors(result)):
            rows = EvidenceList(request, found[1], found[0])
            if file := rows.export(about=result.record, holding=held):
                return file
            audit.record("check.rows_viewed", by=member, about=result.record, check=result.check.id)
    history = federal.results_for(member, plan=result.plan, keys=[key])[-MONTHS:]
    earlier = [tally_of(each) for each in history if each.month < result.month]
    context = {
        "result": result,
        "check": result.check,
        "plan": result.plan,
        "rows": rows,
        "source": sources.of_check(result),
        "history": history[::-1],
        "chart": charts.of_check(history),
        "lacks_history": not is_longitudinal(result.check)
        and shares.months_to_compare(earlier) < shares.FEWEST_MONTHS,
        "fewest": {"months": shares.FEWEST_MONTHS, "rows": shares.FEWEST_ROWS},
        "alerts": selectors.open_alerts(member).filter(plan=pk, subject=key),
        "statewide": member.is_state and statewide.checks_for(member, result.month, key)[0],
    }
    return render(request, "data_quality/check.html", context)
