"""Planted faults, from the files to the alerts, and what becomes of an alert afterwards."""

from datetime import date

import pytest

from measures.data_quality import actions, analysis, counting, selectors
from measures.data_quality.models import DriftAlert, DriftAnalysis
from portal import jobs, signals
from portal.activity.models import InboxMessage
from portal.jobs.models import Job
from portal.periods import Period
from portal.problems import Conflict
from portal.submissions import store
from tests.measures.data_quality import planted
from tests.support.claims import NPI, replacing, visit, voiding
from tests.support.world import World, span


@pytest.fixture
def world(db, clock):
    return planted.analyzed_world(clock)


def alert_of(kind, **more):
    return DriftAlert.unscoped.get(kind=kind, **more)


def test_each_fault_raises_one_alert_and_nothing_else_does(world):
    found = DriftAlert.unscoped.values_list("kind", "subject", "first_month", "last_month")

    assert set(found) == {
        ("shortfall", "service.vision", "2016-10", "2016-11"),
        ("repeats", "", "2016-07", "2016-07"),
        ("repeats", "", "2016-08", "2016-08"),
        ("blank_field", "professional.diagnosis_code", "2016-11", "2016-11"),
        ("check", "tmsis.exp-37-001_1-2", "2016-10", "2016-10"),
    }


def test_a_stopped_feed_is_explained(world):
    alert = alert_of("shortfall")
    found = alert.explanation

    # One exam a day, for the 61 days of October and November.
    assert alert.encounters == pytest.approx(61, abs=2)
    assert [(each.npi, each.observed) for each in found.providers] == [(planted.EYE_DOCTOR, 0)]
    assert found.served == (date(2016, 10, 1), date(2016, 11, 30))
    assert "No encounter of this kind has arrived since Sep 30, 2016." in alert.sentences


@pytest.mark.parametrize(("month", "accepted"), [(7, 0), (8, 25)])
def test_a_doubled_file_is_named_whether_its_copies_were_rejected_or_not(world, month, accepted):
    found = alert_of("repeats", first_month=f"2016-0{month}").explanation

    assert [(file.submission, file.affected) for file in found.files] == [
        (world.files[month].pk, 25)
    ]
    assert found.accepted == accepted
    assert found.served == (date(2016, month - 1, 1), date(2016, month - 1, 25))


@pytest.mark.parametrize(("kind", "rows"), [("blank_field", 56), ("check", 30)])
def test_a_rate_is_explained_by_its_rows_providers(world, kind, rows):
    alert = alert_of(kind)

    assert alert.encounters == rows
    assert [(each.npi, each.observed) for each in alert.explanation.providers] == [(NPI, rows)]


def test_a_replacement_keeps_its_originals_lag(world):
    arrivals = DriftAnalysis.unscoped.get().history.series["claim_type.professional"].arrivals

    assert arrivals[17][:2] == [56 + 31, 0]  # May


def test_alerts_clear_once_the_plan_sends_the_backlog_voids_the_copies_and_fills_the_field(world):
    november = planted.MONTHS[-1]
    fixes = [*planted.eye_exams(november.shifted(-1)), *planted.eye_exams(november)]
    fixes += [
        visit(id=f"X{n}", **voiding(f"REPRICED2016-07-{n}"), member="", served="", billing_npi="")
        for n in range(25)
    ]
    for rows in planted.office_visits(november):
        fixes.append([rows[0] | replacing(rows[0]["claim_id"])])
    assert world.submit(*fixes).accepted == 61 + 25 + 56

    planted.analyze(world)

    cleared = DriftAlert.unscoped.filter(status="cleared").values_list("kind", "last_month")
    assert set(cleared) == {
        ("shortfall", "2016-11"),
        ("repeats", "2016-08"),
        ("blank_field", "2016-11"),
    }


@pytest.mark.parametrize(("was", "status"), [(0.86, "dismissed"), (0.84, "open")])
def test_a_dismissed_alert_opens_again_only_if_it_has_grown(world, was, status):
    actions.dismiss_alert(alert=alert_of("shortfall"), reason="Left", by=world.member("reviewer"))
    DriftAlert.unscoped.update(dismissed_severity=was)

    analysis.judge(world.plan.pk)

    assert alert_of("shortfall").status == status


def told_of_drift():
    messages = InboxMessage.unscoped.filter(subject__contains="drift alert")
    return sorted(messages.values_list("member", "topic", "text", "url"))


def test_reviewers_and_the_plans_senders_are_told_once_of_a_new_alert(world):
    reviewer, submitter = world.member("reviewer"), world.member("submitter")
    world.member("certifier"), world.member("submitter", "B")
    alert_of("shortfall").delete()

    planted.analyze(world)
    analysis.judge(world.plan.pk)

    said = "Missing encounters, October to November 2016.", alert_of("shortfall").get_absolute_url()
    told = told_of_drift()
    assert told.count((reviewer.pk, "results", *said)) == 1
    assert told.count((submitter.pk, "files", *said)) == 1
    others = {world.member("certifier").pk, world.member("submitter", "B").pk}
    assert others.isdisjoint(member for member, *_ in told)


def test_nobody_is_told_of_what_a_first_analysis_finds(world):
    world.member("reviewer")
    DriftAlert.unscoped.all().delete()
    DriftAnalysis.unscoped.update(verdicts={}, judged_at=None)

    analysis.judge(world.plan.pk)

    assert (DriftAlert.unscoped.count(), told_of_drift()) == (5, [])


def test_an_alert_is_dismissed_once(world):
    alert, reviewer = alert_of("shortfall"), world.member("reviewer")
    actions.dismiss_alert(alert=alert, reason="Left", by=reviewer)

    with pytest.raises(Conflict, match="Dismissed"):
        actions.dismiss_alert(alert=alert, reason="Again", by=reviewer)


def test_an_alert_that_is_over_a_year_old_is_not_called_cleared(world):
    DriftAlert.unscoped.filter(kind="check").update(first_month="2015-10", last_month="2015-10")

    analysis.judge(world.plan.pk)

    assert alert_of("check", last_month="2015-10").status == "expired"


def test_a_report_gets_the_alerts_of_its_period(world):
    found = selectors.alerts_in(world.plan, Period.parse("2016Q3"))

    assert [(each.kind, each.first_month) for each in found] == [
        ("repeats", "2016-07"),
        ("repeats", "2016-08"),
    ]


def test_too_little_history_is_said(world):
    rival = world.plans["B"]
    assert "not been analyzed" in selectors.coverage_note(rival)

    analysis.count(rival.pk)
    analysis.judge(rival.pk)

    assert "too little history" in selectors.coverage_note(rival)
    assert "too little history" not in selectors.coverage_note(world.plan)


def queued():
    waiting = jobs.unfinished().filter(lane__startswith="drift:").order_by("pk")
    return [(job.name, job.arguments.get("plan_id")) for job in waiting]


def test_files_queue_no_analysis_and_days_queue_one(world, settings):
    settings.ANALYZE_DRIFT_DAILY = True
    world.submit(visit())
    assert queued() == []

    for _ in range(2):
        signals.new_day.send(None, state=world.state, today=world.state.today())

    assert queued() == [("drift.analyze", None)]


def test_the_analysis_waits_for_the_scorecards(world):
    analysis.queue(world.state)
    Job.objects.create(lane=f"runs:{world.plan.pk}", name="measures.run")

    with pytest.raises(jobs.NotYet):
        analysis.analyze(world.state.pk, [])


@pytest.mark.parametrize(
    ("encounters", "has_changed", "today", "at_once", "is_counted"),
    [
        (1_000_000, False, "2016-12-16", True, False),
        (1_000_000, True, "2016-12-16", False, True),
        (1_000_001, True, "2016-12-21", False, False),
        (1_000_001, True, "2016-12-22", False, True),
        (1_000_001, True, "2016-12-16", True, True),
        (1_000_001, False, "2017-01-01", False, True),
    ],
)
def test_when_a_plan_is_counted_again(
    world, clock, encounters, has_changed, today, at_once, is_counted
):
    last, (own, rival) = DriftAnalysis.unscoped.get(), (plan.pk for plan in world.plans.values())
    last.encounters = encounters
    if has_changed:
        last.inputs["submissions"].pop()
    last.save()
    Job.objects.all().delete()
    clock(today)

    analysis.analyze(world.state.pk, [own] if at_once else [])

    counts = [("drift.count", own)] if is_counted else []
    assert queued() == [
        *counts,
        ("drift.count", rival),
        ("drift.judge", own),
        ("drift.judge", rival),
    ]


@pytest.mark.parametrize(
    ("rulebook", "service"), [("new-york", "primary_care"), ("maryland", "ambulatory_care")]
)
def test_a_rulebooks_categories_or_services_are_watched_beside_the_common_ones(
    db, clock, rulebook, service
):
    world = World(rulebook)
    world.enroll(span(population="SSI" if rulebook == "maryland" else ""))
    world.submit(visit(), visit(code="A0120"))

    analysis.count(world.plan.pk)

    series = DriftAnalysis.unscoped.get().history.series
    assert [series[f"service.{key}"].total for key in (service, "transportation")] == [1, 1]


def test_files_are_numbered_as_the_store_numbers_them():
    assert counting.CLAIMS_PER_FILE == store.CLAIMS_PER_SUBMISSION
