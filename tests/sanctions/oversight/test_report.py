"""Ohio's CFC standards are 65.462 emergency visits and 45.236 dental visits in 1,000 member months."""

import pytest
from django.template.loader import render_to_string
from django.utils import timezone

from measures.models import PublishedExport, Run
from portal.activity.models import AuditEvent
from portal.periods import Period
from sanctions.ledger.models import Sanction
from sanctions.ledger.refresh import refresh
from sanctions.oversight.report import charts
from sanctions.oversight.report.document import report_of
from tests.measures.stored import store
from tests.sanctions.corrective_actions import steps as cases
from tests.sanctions.ledger import steps
from tests.sanctions.oversight.pages import words
from tests.support.set_ups import built_once
from tests.support.world import World

EMERGENCY, DENTAL = ("volume.emergency", "CFC"), ("volume.dental", "CFC")


@built_once
def _history(clock):
    """In Q3, A newly misses one standard and meets another, B has a small count, and C is not final."""
    clock("2017-12-31")
    world = World("ohio")
    fine = {"kind": "fine", "title": "Fine", "source": "Appendix N", "per": "result"}
    fine |= {"measures": [EMERGENCY[0]], "amounts": [1000]}
    steps.only(world, EMERGENCY[0], DENTAL[0], change=lambda r: r.update(money={"fine": fine}))
    store(world, "A", "2017Q2", {EMERGENCY: (700, 10_000), DENTAL: (400, 10_000)})
    store(world, "A", "2017Q3", {EMERGENCY: (612, 10_000), DENTAL: (480, 10_000)})
    store(world, "B", "2017Q3", {EMERGENCY: (7, 125)})
    Run.unscoped.update(final_version=1, finalized_at=timezone.now())
    store(world, "C", "2017Q3", {EMERGENCY: (333, 10_000)})
    for code in "BA":
        world.plan = world.plans[code]
        steps.assess(world, "fine", "2017Q3")
    Sanction.unscoped.update(dispute_by=None)
    steps.approve(world, steps.other(world, "4321"))
    steps.other(world, "8765")
    cases.notice(world)
    refresh(world.plans["C"].pk)
    return world


@pytest.fixture
def history(db, clock):
    return _history(clock)


def printed(world, period, edition):
    report = report_of(world.member("reviewer"), Period.parse(period), edition)
    context = {"report": report, "today": world.state.today(), "state": world.state}
    html = render_to_string("oversight/report/report.html", context)
    return report, words(html.partition("<body>")[2])


def test_the_internal_edition_has_every_plan_what_changed_cases_and_money(history):
    report, _ = printed(history, "2017Q3", "internal")
    results = report.results

    assert [row.now[:2] for row in results.plans] == [(1, 1), (0, 1), (0, 1)]
    assert (results.total.percent_met, results.total_before.percent_met) == (25, 50)
    assert [row.rate for row in results.newly_missed] == ["61.200"]
    assert [row.rate for row in results.newly_met] == ["48.000"]
    assert [row.rate for row in results.other_misses] == ["56.000", "33.300"]
    assert (report.money.cost, report.money.posted) == (2000, [])

    year, text = printed(history, "2017", "internal")
    assert year.money.posted == [("Penalties assessed, net of reductions and refunds", 6321)]
    assert year.cases.total["notices"] == 1
    # Owed: $6,321. Pending: the proposal of $8,765, and $1,000 for plan C.
    assert "All plans $6,321.00 $9,765.00 $0.00 $0.00 $16,086.00" in text


@pytest.mark.parametrize("period", ["2017Q3", "2017"])
def test_the_public_edition_has_nothing_small_unfinalized_or_proposed(history, period):
    report, text = printed(history, period, "public")

    assert "61.200" in text and "1 more is left out to protect a small count" in text
    assert [row.now for row in report.results.plans[1:]] == [(0, 0, 0, 1), (0, 0, 0, 0)]
    assert [(each.plan.code, each.amount) for each in report.money.sanctions] == [("A", -1000)]
    for secret in ("56.000", "33.300", "4,321", "6,321", "2,000", "8,765", "xposure", "Notice 1"):
        assert secret not in text


def test_the_state_downloads_it_in_the_browser_or_by_the_api(history):
    api, url = history.api("auditor"), "/api/v1/director-report/?edition=public&period="

    answer = api.get(url + "2017Q3")

    assert (
        answer.content.startswith(b"%PDF") and "2017Q3-public.pdf" in answer["Content-Disposition"]
    )
    assert AuditEvent.unscoped.get(verb="director_report.downloaded").detail["edition"] == "public"
    assert [row[-2] for row in PublishedExport.unscoped.get().counts] == [480, 612]
    assert "one quarter or one year" in api.get(url + "2017-07").json()["detail"]
    assert "has not begun" in api.get(url + "2018Q1").json()["detail"]
    assert history.api("compliance").get(url + "2017Q3").status_code == 403
    assert history.browser("compliance").get("/reports/director/").status_code == 403
    assert '"2017Q3" selected' in history.browser("reviewer").get("/reports/director/").text


def test_bars_share_one_scale_and_break_across_pages():
    series = [charts.Series("Met", "blue"), charts.Series("Missed", "red")]
    rows = [("Longest", [30, 10], ""), *[("Half", [20, 0], "")] * 25]

    (_, first), (_, second) = charts.bars(series, rows).parts

    assert [(each.x, each.width) for each in first[0].segments] == [(210, 247.5), (457.5, 82.5)]
    assert [(bar.y, bar.segments[0].width) for bar in second] == [(0, 165)]
    assert charts.bars(series, [("Nothing", [0, 0], "")]) is None
