import pytest
from django.core.exceptions import PermissionDenied

from measures.actions import finalizing
from measures.engine import runs
from portal.problems import BadInput, Conflict
from sanctions.corrective_actions.actions import findings, notices
from sanctions.corrective_actions.models import Entry, Finding
from tests.sanctions.corrective_actions import steps
from tests.sanctions.corrective_actions.steps import audited, due_from, now, raised
from tests.support.claims import dental, voiding


def test_each_missed_standard_is_a_finding_once_its_period_has_ended(measured, clock):
    measured.submit(dental(served="2016-10-10"))
    measured.run("2016Q4")
    assert not Finding.unscoped.exists()

    clock("2017-01-01")
    measured.run("2016Q4")

    finding = Finding.unscoped.get()
    assert (finding.measure, finding.stratum, finding.status) == ("volume.vision", "CFC", "open")
    assert audited(finding) == ["finding.raised"]
    # January 2 is New Year's Day observed, and January 16 is Martin Luther King Day.
    assert due_from(measured, "reviewer") == [
        ("Send a notice for 1 finding: Vision, Q4 2016", "2017-01-17")
    ]


def test_a_result_raises_no_finding_until_its_claims_are_due(measured, clock):
    measured.amend(lambda rules: rules["measures"]["volume.vision"].update(run_out_days="90"))
    measured.submit(dental(served="2016-10-10"))

    def findings_on(day):
        clock(day)
        measured.run("2016Q4")
        return Finding.unscoped.filter(period="2016Q4").count()

    # The 90th day after December 31 is March 31.
    assert (findings_on("2017-03-31"), findings_on("2017-04-01")) == (0, 1)


def test_computing_again_neither_doubles_a_finding_nor_restarts_its_clock(measured, clock):
    measured.run("2016Q3")
    first = raised("vision")
    clock("2017-01-10")
    measured.submit(dental())
    latest = measured.run("2016Q3")

    again = raised("vision")
    assert (again.pk, again.notice_due, again.result.run) == (first.pk, first.notice_due, latest)
    assert audited(again) == ["finding.raised"]


def test_later_data_clears_a_finding_and_a_void_brings_the_same_one_back(measured, clock):
    measured.run("2016Q3")
    measured.submit(dental(id="D1"))
    measured.run("2016Q3")
    assert raised("dental").status == "cleared"
    assert due_from(measured, "reviewer")[0][0] == "Send a notice for 1 finding: Vision, Q3 2016"

    clock("2017-03-01")
    measured.submit(dental(id="V1", **voiding("D1")))
    measured.run("2016Q3")

    back = raised("dental")
    assert (back.status, back.clearance, str(back.notice_due)) == ("open", "", "2017-03-15")
    assert audited(back) == ["finding.raised", "finding.cleared", "finding.reopened"]


def test_a_restatement_that_clears_a_noticed_finding_says_so_on_its_case(measured):
    reviewer, card = measured.member("reviewer"), measured.run("2016Q3").scorecard
    measured.finish()
    finalizing.finalize(scorecard=card, by=reviewer)
    notice = steps.notice(measured, raised("dental"), raised("vision"))
    measured.submit(dental())
    measured.finish()
    assert raised("dental").clearance == ""

    finalizing.restate(scorecard=card, reason="A late file.", by=reviewer)

    said = "Cleared by a restatement (final version 2)."
    assert Entry.unscoped.last().facts[1] == ["How", said]
    assert said in measured.browser("compliance").get(notice.get_absolute_url()).text
    assert now(notice).status == "sent"
    notices.withdraw_notice(notice=notice, reason="Restated.", by=reviewer)
    assert (raised("dental").status, raised("vision").status) == ("cleared", "dismissed")


def test_a_result_can_raise_a_finding_whatever_its_status(measured):
    run = measured.run("2016Q3")
    unscored = run.results.filter(measure="volume.dental", stratum="EXTENSION")
    assert unscored.get().status == "not_applicable"
    unscored.update(extra={"raises_finding": True}, reason="The auditor found it not valid.")

    runs.let_stand(run.scorecard, run)

    finding = Finding.unscoped.get(stratum="EXTENSION")
    assert finding.description == "The auditor found it not valid."
    page = measured.browser("reviewer").get(steps.notice(measured, finding).get_absolute_url())
    assert "The auditor found it not valid." in page.text


def test_a_dismissed_finding_stays_dismissed_and_cannot_be_noticed(measured):
    measured.run("2016Q3")
    stale = [raised("dental"), raised("vision")]
    findings.dismiss_findings(findings=stale, reason="Our outage.", by=measured.member("reviewer"))
    measured.enroll("M1", "M2")
    measured.run("2016Q3")

    assert {(f.status, f.dismissal_reason) for f in Finding.unscoped.all()} == {
        ("dismissed", "Our outage.")
    }
    assert due_from(measured, "reviewer") == []
    with pytest.raises(Conflict, match="no longer open"):
        steps.notice(measured, *stale)


def test_a_reviewer_enters_a_finding_once_however_often_they_click(oregon):
    first, second = steps.finding(oregon, period="2016-q3"), steps.finding(oregon, period="2016Q3")

    assert first == second and audited(first) == ["finding.entered"]
    assert steps.finding(oregon, "Something else") != first


@pytest.mark.parametrize("given", [{"measure": "nonesuch"}, {"period": "last year"}])
def test_an_entered_finding_names_a_real_measure_and_period(oregon, given):
    with pytest.raises(BadInput) as refusal:
        steps.finding(oregon, **given)

    assert [problem.where for problem in refusal.value.problems] == list(given)


def test_only_a_reviewer_acts_on_findings_and_only_on_one_plan_at_a_time(oregon):
    of_a, of_b = steps.finding(oregon), steps.finding(oregon, plan="B")

    with pytest.raises(BadInput, match="of one plan"):
        steps.notice(oregon, of_a, of_b)
    for role in ("administrator", "auditor", "compliance"):
        with pytest.raises(PermissionDenied):
            findings.dismiss_findings(findings=[of_a], reason="No.", by=oregon.member(role))
