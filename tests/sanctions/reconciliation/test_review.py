"""Drafts, the clock, decisions and the outcome. See story.py for the figures."""

import io
from datetime import date
from decimal import Decimal

import pypdf
import pytest
from django.core.exceptions import PermissionDenied

from portal.activity.notifications import todos
from portal.problems import BadInput, Conflict
from sanctions.reconciliation.actions import drafts, review
from sanctions.reconciliation.calculation.tables import Answers
from sanctions.reconciliation.models import Outcome, Version
from sanctions.reconciliation.rules import Clock
from sanctions.reconciliation.signals import review_completed
from sanctions.reconciliation.typed_numbers import read_number
from sanctions.reconciliation.worksheet_state import WorksheetState, stopping
from tests.sanctions.reconciliation.story import REPORTED, VARIANCES, Story
from tests.support import needs
from tests.support.world import World


def statuses(story):
    return [item.status for item in WorksheetState(story.worksheet).review.values()]


def titles(member):
    return [todo.title for todo in todos.due_from(member) if "worksheet:" in todo.key]


def test_three_of_four_accepted_and_two_days_late(released, clock):
    needs.pango()
    released.submit(VARIANCES[:3])
    assert released.standing.stopped_by is None
    assert titles(released.officer) == ["Complete and submit the Q1/Q2 2021 worksheet"]
    clock("2022-01-01")
    released.submit()
    clock("2022-01-20")
    released.submit(words="Said better.")
    released.decide("accept", *VARIANCES[:3])
    with pytest.raises(Conflict, match="Still to decide: Pharmacy: unit cost"):
        released.complete()
    released.decide("reject", VARIANCES[3])
    heard = []

    def listen(outcome, **_):
        heard.append(outcome)

    review_completed.connect(listen)
    outcome = released.complete()
    review_completed.disconnect(listen)

    assert (outcome.days_late, outcome.quality_share, outcome.timeliness_share) == (2, 75, 60)
    assert (outcome.withheld, outcome.returned, outcome.penalty) == (2_000_000, 1_425_000, None)
    assert (outcome.quality_returned, outcome.timeliness_returned) == (1_125_000, 300_000)
    assert heard == [outcome]
    assert titles(released.officer) == titles(released.reviewer) == []
    printed = released.world.browser("certifier").get(f"/worksheets/outcomes/{outcome.pk}/pdf/")
    text = pypdf.PdfReader(io.BytesIO(printed.content)).pages[0].extract_text()
    assert "$1,425,000.00" in text and "2 days late" in text
    with pytest.raises(Conflict, match="Review complete"):
        released.save()


def test_the_last_day_ends_at_the_states_midnight_and_can_be_extended(released, clock, undone):
    for moment, late in (("2021-12-31T04:59:00+00:00", 0), ("2021-12-31T05:00:00+00:00", 1)):
        with undone():
            clock(moment)
            released.submit()
            assert released.standing.days_late == late

    released.submit()
    extension = {"worksheet": released.worksheet, "reason": "Outage.", "by": released.reviewer}
    with pytest.raises(BadInput, match="after Dec 30, 2021"):
        review.extend_due_date(due=date(2021, 12, 30), **extension)
    review.extend_due_date(due=date(2021, 12, 31), **extension)
    assert released.standing.days_late == 0


@pytest.mark.parametrize(
    ("reading", "number"), [("first", 1), ("first_complete", 2), ("last_complete", 3)]
)
def test_the_rulebook_says_which_submission_stops_the_clock(reading, number):
    rule = Clock(stops_at=reading, an_answer_needs=["explanation"], assumption="A test.")
    sent = [Version(number=n, complete=n in (2, 3)) for n in (1, 2, 3, 4)]

    assert stopping(rule, sent).number == number


def test_before_submitting_the_plan_sees_what_is_open_and_what_lateness_costs(released, clock):
    released.save(VARIANCES[:1], encounter={})
    standing = released.standing

    assert {v.key: v.lacks for v in standing.assessment.unanswered} == {
        "inpatient.unit_cost": ["explanation", "document"],
        "pharmacy.dollars": ["in_range", "explanation", "document"],
        "pharmacy.unit_cost": ["in_range", "explanation", "document"],
    }
    assert standing.assessment.variances["pharmacy.dollars"].gap.startswith("$150.00 less")
    assert standing.at_stake.returned == 375_000
    assert [(late.day.day, late.lost) for late in standing.lateness] == [
        (30, 0), (31, 100_000), (1, 200_000), (2, 300_000), (3, 400_000), (4, 500_000)
    ]  # fmt: skip
    clock("2021-12-31")
    released.save()
    assert released.standing.at_stake.returned == 1_900_000


def test_drafts_are_kept_private_and_submitted_only_when_sound(released):
    for adjustments, message in (
        ({"encounter": {"inpatient": {"moved_dollars": "0.01"}}}, r"Table B.*net to \$0.01"),
        ({"cost_report": {"other": {"moved_units": 1}}}, "Table C: The units moved net to 1,"),
        ({"cost_report": {"pharmacy": {"other_dollars": -1001}}}, "Pharmacy's dollars.*below zero"),
    ):
        with pytest.raises(BadInput, match=message):
            released.submit(**adjustments)
    acting = {"worksheet": released.worksheet, "by": released.officer}

    assert released.save().number == released.save().number == 4
    assert released.worksheet.documents.count() == 1
    assert not Version.visible_to(released.reviewer).exists()
    with pytest.raises(Conflict, match="now 4, not 3"):
        drafts.save_draft(answers=Answers(), based_on=3, **acting)
    with pytest.raises(Conflict, match="now 4, not 3"):
        drafts.submit(version=3, **acting)
    with pytest.raises(BadInput, match="Document 0 is not this worksheet's"):
        drafts.save_draft(answers=Answers(responses={VARIANCES[0]: {"documents": [0]}}), **acting)
    with pytest.raises(PermissionDenied):
        drafts.submit(worksheet=released.worksheet, by=released.world.member("submitter"))
    drafts.submit(version=4, **acting)
    with pytest.raises(Conflict, match="already submitted"):
        drafts.submit(**acting)


def test_a_question_goes_to_the_plan_and_a_decision_lasts_as_long_as_its_answer(released):
    released.submit()
    released.decide("accept")
    released.decide("ask", VARIANCES[2])
    assert released.worksheet.status == "questions"
    assert titles(released.officer) == ["Answer the state's questions on the Q1/Q2 2021 worksheet"]

    review.reply(
        worksheet=released.worksheet, replies={VARIANCES[2]: "Rebates."}, by=released.officer
    )
    assert released.worksheet.status == "submitted"
    other_units = {"inpatient": {"other_dollars": "-1800.00", "other_units": "0.1"}}
    released.save(cost_report=other_units)
    assert statuses(released) == ["accept", "accept", "reply", "accept"]

    drafts.submit(worksheet=released.worksheet, by=released.officer)
    assert statuses(released) == ["accept", "changed", "reply", "accept"]
    acting = {"worksheet": released.worksheet, "by": released.reviewer}
    with pytest.raises(Conflict, match="since submitted version 2"):
        review.decide(decisions=[review.Decision(VARIANCES[1], "accept")], version=1, **acting)
    with pytest.raises(BadInput, match="your reason"):
        review.decide(decisions=[review.Decision(VARIANCES[1], "reject", " ")], **acting)


def test_silence_returns_nothing_but_only_once_the_plans_time_is_up(released, clock, undone):
    clock("2021-12-30")
    with pytest.raises(Conflict, match="still has time"):
        released.complete()
    clock("2021-12-31")
    with undone():
        released.submit(VARIANCES[:2])
        released.decide("accept", *VARIANCES[:2])
        released.decide("reject", *VARIANCES[2:])
        assert released.complete().returned == 750_000
    released.world.new_day()

    assert titles(released.reviewer) == ["Follow up on the overdue Q1/Q2 2021 worksheet"] * 2
    outcome = released.complete()
    assert (outcome.withheld, outcome.returned) == (2_000_000, 0)
    never_filed = released.cycle.worksheets.get(plan__code="B")
    closed = released.world.browser("reviewer").post(
        f"/worksheets/{never_filed.pk}/complete/", {"version": 0}, follow=True
    )
    assert "The plan submitted no worksheet" in closed.text
    assert (never_filed.outcome.quality_share, never_filed.outcome.returned) == (0, None)


def test_a_missing_premium_blocks_the_amount_until_it_is_entered(db, clock):
    clock("2021-11-30")
    story = Story(World("new-york"), premium=None).send_claims().open()
    story.file({"inpatient": (8000, 5), "pharmacy": (1200, 1), "primary_care": (950, 1)}).release()
    for month in range(1, 12):
        story.term("monthly_capitation", 1000, f"2021-{month:02}")
    drafts.submit(worksheet=story.worksheet, by=story.officer)

    blocked = story.complete()
    assert (blocked.quality_share, blocked.withheld, blocked.returned) == (100, None, None)
    assert "monthly capitation for December 2021" in blocked.blocked
    assert len(titles(story.world.member("administrator"))) == 1

    def enter(term, period, value):
        story.world.load("terms", [{"plan": "A", "period": period, "term": term, "value": value}])
        return story.worksheet.outcome

    assert enter("monthly_capitation", "2021-12", "4000").returned == 300  # 2% of 15,000
    assert titles(story.world.member("administrator")) == []
    assert enter("premium", "2021", "50000").number == 2
    assert review.restate_outcome(worksheet=story.worksheet, by=story.reviewer).returned == 1000
    with pytest.raises(Conflict, match="has changed"):
        review.restate_outcome(worksheet=story.worksheet, by=story.reviewer)


def test_only_accepted_ratios_count_toward_the_final_composite(story, clock):
    clock("2022-11-30")
    story.send_claims().open("final").file(REPORTED | {"primary_care": (1000, 2)}).release()
    every = [*VARIANCES, "primary_care.units", "primary_care.unit_cost"]
    adjusted = {"inpatient": {"other_dollars": -1800}, "primary_care": {"other_units": -1}}
    story.submit(every, cost_report=adjusted)
    story.decide("accept", *every)
    story.decide("reject", "inpatient.dollars")

    # Dollars pass on 2,000 of 12,000 and units on all of it: the mean is 58.33%.
    first = story.complete()
    assert (first.composite, first.penalty, first.withheld) == (Decimal("58.33"), 1_330_000, None)

    review.reopen_review(worksheet=story.worksheet, reason="New papers.", by=story.reviewer)
    story.decide("accept", "inpatient.dollars")
    story.decide("reject", "primary_care.units")
    # Dollars pass on all of it and units on 11,000: 95.83%.
    second = story.complete()
    assert (second.number, second.composite, second.penalty) == (2, Decimal("95.83"), 0)
    assert Outcome.unscoped.get(pk=first.pk).penalty == 1_330_000
    page = story.world.browser("auditor").get(first.get_absolute_url()).text
    assert "later outcome" in page and "Adjusted from 1.200" in page


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        ("1,200.50", "1200.5"),
        ("-$1,200", "-1200"),
        ("$-3", "-3"),
        ("($ 1,200.50)", "-1200.5"),
        ("\N{MINUS SIGN}.5", "-0.5"),
        (" $ - ", "0"),
        ("+7.", "7"),
        *(
            (typed, None)
            for typed in ("1.200,50", "1,20", "0,125", "--1", "NaN", "1e12", "1.005", "5%")
        ),
    ],
)
def test_figures_are_read_as_finance_types_them(typed, value):
    if value:
        assert read_number(typed, 2) == Decimal(value)
    else:
        with pytest.raises(ValueError, match=r'^".+" (is|has) '):
            read_number(typed, 2)
