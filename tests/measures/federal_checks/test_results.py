"""The checks over one month of planted faults: in `score`, in the portal, and once enforced."""

from datetime import date

import pytest
from django.urls import reverse

from demo.synthetic import files
from measures.data_quality import sources
from measures.federal_checks import runs, selectors
from measures.federal_checks.models import CheckMonth
from measures.scorecards import report
from portal import jobs
from portal.jobs.models import Job
from portal.periods import Period
from portal.rulebooks.models import rules_of
from sanctions.corrective_actions.models import Finding
from tests.measures.federal_checks import planted
from tests.support.cookbook import cookbook_world
from tests.support.set_ups import built_once
from tests.support.world import span

pytestmark = pytest.mark.usefixtures("db")
AUGUST = Period.parse("2016-08")


@built_once
def checked_world(clock):
    clock("2016-08-20")
    world = cookbook_world(change=lambda rules: rules.update(include=["tmsis"]))
    planted.send(world)
    runs.refresh(world.plan.pk)
    return world


def result_of(world, id, month=AUGUST):
    return selectors.find_result(world.member("reviewer"), world.plan.pk, month, f"tmsis.{id}")


def test_score_gives_each_check_the_sides_that_were_counted_by_hand(clock):
    world = checked_world(clock)

    scored = report.score(world.state, Period.parse("2016Q3"), date(2016, 9, 1), with_checks=True)

    plan = scored["plans"][0]
    found = {(r["measure"].removeprefix("tmsis."), r["period"]): r for r in plan["results"]}
    august = {id: found[id, "2016-08"] for id in planted.BY_HAND}
    assert {id: (r["numerator"], r["denominator"]) for id, r in august.items()} == planted.BY_HAND
    assert august["rule-7196"].items() >= {
        "check_id": "RULE-7196", "priority": "high", "value": "21.43", "standard": "2",
        "status": "reporting_only", "within_range": False, "rows_to_fix": 3, "stopped_by_edits": 3,
    }.items()  # fmt: skip
    assert (august["rule-7923"]["rows_to_fix"], august["rule-7923"]["stopped_by_edits"]) == (2, 1)
    assert "no enrollment dates for 1 of its 3 providers" in august["rule-7923"]["note"]
    assert "no code list" in august["rule-7916"]["note"]
    assert (
        august["mcr-54-007-7"]["status"]
        == found["rule-7196", "2016-07"]["status"]
        == "not_applicable"
    )
    assert "nothing to count in February 2016" in august["mcr-1-001-18"]["reason"]
    # One member until July, when a second came: 2 against a mean of 7/6.
    assert found["el-10-003-2", "2016-08"]["value"] == "71.43"
    assert "too early" in found["mcr-53-003-3", "2016-09"]["reason"]
    assert plan["money"] == []
    words = "\n".join(report.in_words(scored))
    assert "tmsis.rule-7196" in words and "tmsis.rule-7758" not in words


def test_the_stored_results_are_the_same_and_their_rows_add_up_to_them(clock):
    world = checked_world(clock)

    own = selectors.results_for(world.member("compliance"), months=[AUGUST])

    found = {each.check.id.lower(): each for each in own}
    assert {
        id: (found[id].numerator, found[id].denominator) for id in planted.BY_HAND
    } == planted.BY_HAND
    assert selectors.results_for(world.member("compliance", "B")) == []
    for id in ("rule-7644", "rule-7927", "mcr-17-006-3", "mcr-1-017-21"):
        with selectors.open_rows(found[id]) as rows:
            listed = list(rows)
        sides = tuple(sum(row[side] for row in listed) for side in ("numerator", "denominator"))
        assert sides == planted.BY_HAND[id], id
        assert sum(row["is_error"] for row in listed) == found[id].errors, id


def test_the_api_and_a_findings_evidence_say_that_a_check_had_no_code_list(clock):
    world = checked_world(clock)
    asked = {"month": "2016-08", "check": "tmsis.rule-7916"}

    (found,) = world.api("submitter").get("/api/v1/federal-checks/", asked).json()["results"]

    evidence = sources.evidence_of(world.member("reviewer"), found["finding_source"])
    assert "no code list" in found["note"] and "no code list" in evidence.description


def test_a_plan_with_100_members_and_no_encounters_is_outside_the_range_once_the_month_ends(clock):
    world = checked_world(clock)
    world.enroll(
        *(span(f"B{n}", "2016-07-01", plan="B") for n in range(98)),
        span("B98", "2016-08-31", plan="B"),
    )

    scored = report.score(world.state, Period.parse("2016Q3"), date(2016, 9, 15), with_checks=True)

    results = {(r["measure"], r["period"]): r for r in scored["plans"][1]["results"]}
    months = [results["tmsis.mcr-54-002-2", f"2016-0{n}"] for n in (7, 8, 9)]
    assert [(r["value"], r["within_range"]) for r in months] == [
        ("0", True),
        ("1", False),
        ("1", None),
    ]


def test_the_job_waits_for_the_scorecard_and_computes_only_what_changed(clock, settings):
    world, settings.RUN_FEDERAL_CHECKS = checked_world(clock), True
    clock("2016-09-02")
    runs.refresh(world.plan.pk)
    august = CheckMonth.unscoped.get(month="2016-08").computed_at
    Job.objects.create(lane=f"runs:{world.plan.pk}", name="measures.run")

    world.submit(planted.office(served="2016-08-20"), received="2016-09-02")
    with pytest.raises(jobs.NotYet):
        runs.refresh_after_scorecards(world.plan.pk)
    Job.objects.exclude(lane=runs.lane_of(world.plan.pk)).delete()
    jobs.finish()

    assert CheckMonth.unscoped.get(month="2016-08").computed_at == august
    assert result_of(world, "rule-7196").is_settled
    assert result_of(world, "rule-7196", Period.parse("2016-09")).denominator == 1


def test_a_check_before_sending_shows_what_the_file_would_do_to_the_critical_checks(
    clock, settings
):
    world, settings.RUN_FEDERAL_CHECKS = checked_world(clock), True
    claims = [planted.office(member="" if n < 2 else "M1") for n in range(5)]
    content = files.table(row for rows in claims for row in rows)

    check = world.upload(content, by=world.member("submitter"), dry_run=True)

    effects = world.api("submitter").get(f"/api/v1/submissions/{check.pk}/federal-checks/").json()
    first = effects["results"][0]
    sides = [
        (first[side]["numerator"], first[side]["denominator"])
        for side in ("in_file", "before", "after")
    ]
    assert (first["check_id"], sides) == ("MIS-83-022-22", [(2, 5), (0, 15), (2, 20)])
    assert (first["before"]["within_range"], first["after"]["within_range"]) == (True, False)
    page = world.browser("submitter").get(check.get_absolute_url()).text
    assert "Other-services claims with no member id" in page and "10.00%" in page
    assert result_of(world, "mis-83-022-22").denominator == 15


def test_an_administrator_enforces_a_check_and_only_then_does_it_raise_a_finding(clock):
    world, url = checked_world(clock), reverse("federal-check-enforce")
    clock("2016-10-05")
    browser = world.browser("administrator")
    assert (
        "?check=tmsis.rule-7644"
        in browser.get(reverse("federal-check-list"), {"words": "7644"}).text
    )
    revision = browser.get(url, {"check": "tmsis.rule-7644"}).context["draft"].revision
    asked = {
        "check": "tmsis.rule-7644",
        "start": "2016-08-01",
        "clause": "Amendment 3",
        "revision": revision,
    }
    assert world.browser("reviewer").post(url, asked).status_code == 403
    assert "give a month" in browser.post(url, asked | {"start": "2016-08-02"}).text

    draft = browser.post(url, asked, follow=True).context["draft"]
    assert "already has this check" in browser.post(url, asked | {"revision": draft.revision}).text
    browser.post(reverse("rulebook-draft"), {"reason": "Amendment 3.", "revision": draft.revision})
    scored = report.score(world.state, AUGUST, date(2016, 10, 5), with_checks=True)

    (enforced,) = (r for r in scored["plans"][0]["results"] if r["measure"] == "tmsis.rule-7644")
    monitored = next(r for r in scored["plans"][0]["results"] if r["measure"] == "tmsis.rule-7196")
    assert (enforced["numerator"], enforced["denominator"], enforced["status"]) == (
        2,
        14,
        "not_met",
    )
    assert enforced.keys() == monitored.keys()
    assert list(rules_of(world.state).measures) == ["tmsis.rule-7644"]
    assert list(Finding.unscoped.values_list("measure", flat=True)) == ["tmsis.rule-7644"]


def test_an_administrator_turns_the_pack_off_in_the_editor(clock):
    world = checked_world(clock)
    browser, url = (
        world.browser("administrator"),
        reverse("rulebook-draft-edit-part", args=["general"]),
    )
    page = browser.get(url).context
    given = {field.name: field.value() for field in page["form"] if field.name != "include"}

    browser.post(url, given | {"revision": page["draft"].revision})
    page = browser.get(reverse("rulebook-draft"))
    assert "Federal data-quality checks" in page.text
    browser.post(
        page.request["PATH_INFO"], {"reason": "Off.", "revision": page.context["draft"].revision}
    )
    runs.refresh(world.plan.pk)

    assert rules_of(world.state).include == ()
    assert selectors.months_for(world.member("reviewer")) == []
