"""Initial claims, stays, late corrections and blank values, in the measures that count them."""

from datetime import date

import pytest

from measures.models import Exclusion
from portal.rulebooks.models import HolidayEdit
from portal.submissions.actions.correction_orders import order_corrections
from tests.measures.scored import by_key, figures, keep_only, rows
from tests.support.claims import claim, dental, facility, prescription, replacing, visit, voiding
from tests.support.world import World, span

TOOTH = {"tooth_number": "30", "tooth_surface": "O"}


def filling(member, served="2016-01-04", **columns):
    """It pends until it is given a tooth and a surface."""
    return dental(member, served, code="D2140", id=member, **columns)


def test_lateness_is_that_of_the_first_sending_and_the_corrected_date(oregon):
    keep_only(oregon, "late")
    oregon.enroll("M1", "M2", "M3")
    # July 2 is day 180 from January 4.
    oregon.submit(
        filling("M1"),
        dental("M2", "2016-01-04", id="M2"),
        dental("M3", "2016-06-30", id="M3"),
        received="2016-07-02",
    )
    oregon.submit(
        filling("M1", **TOOTH),
        dental("M2", "2016-01-04", id="TWIN"),
        dental("M2", "2016-01-04", id="M2", **voiding("M2")),
        received="2016-08-01",
    )
    assert oregon.fraction("late", "2016Q3") == (0, 3)

    oregon.submit(dental("M3", "2016-01-03", id="M3", **replacing("M3")), received="2016-10-05")
    assert oregon.fraction("late", "2016Q3") == (1, 3)
    assert oregon.fraction("late", "2016Q4") == (0, 0)


def test_a_rejected_claim_is_on_time_only_once_it_is_corrected(db, clock):
    clock("2021-12-31")
    world = World("new-york")
    keep_only(world, "accepted", "on_time")
    world.enroll("M1", "M2")
    world.submit(
        visit("M1", "2020-01-05"),
        visit("M2", "2020-01-05", id="MENDED", paid_amount="much"),
        visit("NOBODY", "2020-01-05"),
        received="2020-02-01",
    )
    assert world.fraction("on_time", "2020Q1", "professional") == (1, 1)

    world.submit(visit("M2", "2020-01-05", id="MENDED"), received="2020-10-01")

    assert world.fraction("on_time", "2020Q1", "professional") == (2, 2)
    assert world.fraction("accepted", "2020Q1", "professional") == (1, 3)
    assert world.fraction("on_time", "2020Q4", "professional") == (0, 0)
    assert world.fraction("accepted", "2020Q4", "professional") == (0, 0)


def test_every_rejection_counts_in_some_stratum(ohio):
    keep_only(ohio, "rejected")
    ohio.enroll("M1")
    untyped = [{"hcpcs_code": "99213"}, {"hcpcs_code": "D1110"}, {"revenue_center_code": "0120"}]
    ohio.submit(
        *(claim("NOBODY", type="", **codes) for codes in [*untyped, {"ndc_code": "00002323030"}]),
        claim("NOBODY", type=""),
        visit("M1", id="KEPT"),
        visit("M1", id="KEPT", **replacing("KEPT")),
        received="2016-08-01",
    )

    found = ohio.run("2016Q3").results.filter(measure="rejected")

    assert {result.stratum: figures(result)[:2] for result in found} == {
        "professional": (2, 3),
        "dental": (1, 1),
        "institutional": (1, 1),
        "pharmacy": (1, 1),
    }


def stay(member, year, **columns):
    """June 20 to August 10, in three bills."""
    parts = [("06-20", "06-30", 2, 30), ("07-01", "07-31", 3, 30), ("08-01", "08-10", 4, 1)]
    return [
        facility(
            member,
            f"{year}-{first}",
            bill=f"11{part}",
            claim_end_date=f"{year}-{last}",
            admission_date=f"{year}-06-20",
            discharge_disposition_code=f"{status:02}",
            **columns,
        )
        for first, last, part, status in parts
    ]


def test_ohio_counts_a_stay_once_and_no_discharge_while_the_patient_is_in(ohio):
    keep_only(ohio, "volume.inpatient", "volume.behavioral_health")
    ohio.enroll("M1", "M2", "M3", span("UNPLACED", population=""))
    ohio.submit(
        *stay("M1", 2016, dx=["I10"]),
        *stay("M2", 2016, dx=["F200"]),
        *stay("M3", 2016, dx=["I10"])[:2],
        received="2016-09-01",
    )

    def counts(measure):
        return [ohio.fraction(measure, quarter, "CFC")[0] for quarter in ("2016Q2", "2016Q3")]

    assert counts("volume.inpatient") == [0, 1]
    assert counts("volume.behavioral_health") == [1, 0]
    assert "member months come to 3" in ohio.result("volume.inpatient", "2016Q3", "CFC").note


def test_new_york_counts_a_stay_once_for_the_plan_and_for_its_peers(db, clock):
    clock("2021-12-31")
    world = World("new-york")
    keep_only(world, "pmpm_vs_state")
    world.enroll("M1", span("M2", plan="B"))
    for plan, member in (("A", "M1"), ("B", "M2")):
        for bill, received in zip(stay(member, 2020), ("07-05", "08-05", "09-05"), strict=True):
            world.submit(bill, plan=plan, received=f"2020-{received}")
    world.submit(facility("M1", "2020-09-10"), received="2020-10-01")

    # One stay in A's three member months, against one in the two plans' six.
    found = world.result("pmpm_vs_state", "2020Q3", "institutional")
    assert figures(found) == (1, 3, "200.00", "met")


def test_ohio_timeliness_measures_each_encounter_once_by_the_paid_date_it_was_given(ohio):
    keep_only(ohio, "timeliness", "acceptance_rate")
    ohio.enroll("M1", "M2")
    paid = {"paid_date": "2016-07-20"}
    ohio.submit(prescription("M1", id="A", **paid), visit("NOBODY", id="B"), received="2016-08-01")
    ohio.submit(
        prescription("M1", id="A", **paid, **replacing("A")),
        visit("M2", id="B", **paid),
        visit("M1", id="LATE", **paid),
        received="2016-09-05",
    )
    assert ohio.fraction("timeliness", "2016-07") == (2, 3)
    assert ohio.fraction("acceptance_rate", "2016Q3", "pharmacy") == (1, 6)

    ohio.load("reported", [{"plan": "A", "period": "2016-07", "measure": "timeliness", "value": 0}])
    zero = ohio.result("timeliness", "2016-07")
    assert figures(zero)[:2] == (2, 3) and "reported 0 paid claims" in zero.warnings[0]


@pytest.mark.parametrize(
    ("reported", "rate", "warned"),
    [(1, "100.00", True), (3, "66.67", True), (4, "50.00", False), (5, "40.00", False)],
)
def test_ohio_timeliness_is_a_share_of_the_reported_count(ohio, reported, rate, warned):
    keep_only(ohio, "timeliness")
    ohio.enroll("M1", "M2")
    for served, received in (("2016-07-01", "2016-09-04"), ("2016-07-02", "2016-09-05")):
        paid = (visit(member, served, paid_date="2016-07-20") for member in ("M1", "M2"))
        ohio.submit(*paid, received=received)
    figure = {"plan": "A", "period": "2016-07", "measure": "timeliness", "denominator": reported}
    ohio.load("reported", [figure])

    result = ohio.result("timeliness", "2016-07")

    assert figures(result)[:3] == (2, reported, rate) and bool(result.warnings) is warned


def test_an_exception_still_covers_a_pend_that_pended_again(oregon):
    keep_only(oregon, "pends_overdue")
    oregon.enroll("M1", "M2")
    oregon.submit(filling("M1"), received="2016-01-31")
    oregon.submit(filling("M1"), filling("M2"), received="2016-02-01")
    january = {"received_from": "2016-01-01", "received_to": "2016-01-31"}
    by = oregon.member("reviewer")
    Exclusion.unscoped.create(state=oregon.state, plan=oregon.plan, label="One", by=by, **january)

    assert [row["claim_id"] for row in rows(oregon.result("pends_overdue", "2016Q2"))] == ["M2"]


def test_a_late_correction_does_not_erase_the_error(oregon):
    keep_only(oregon, "pends_overdue")
    oregon.enroll("DAY63", "DAY64", "NEVER")
    oregon.submit(*map(filling, ("DAY63", "DAY64", "NEVER")), received="2016-01-10")
    oregon.submit(filling("DAY63", **TOOTH), filling("NEVER"), received="2016-03-13")
    oregon.submit(filling("DAY64", **TOOTH), received="2016-03-14")

    first, second = (oregon.result("pends_overdue", period) for period in ("2016Q1", "2016Q2"))

    resolved = {row["claim_id"]: row["resolved_on"] for row in rows(first)}
    assert resolved == {"DAY64": date(2016, 3, 14), "NEVER": None}
    assert (first.numerator, second.numerator) == (2, 1)
    # The weeks that begin on March 7, 14, 21 and 28.
    assert [week["numerator"] for week in first.extra["weeks"][-4:]] == [0, 2, 1, 1]


def test_an_ordered_correction_has_the_same_clock_and_counts_once(oregon, clock):
    clock("2016-01-10")
    keep_only(oregon, "pends_overdue")
    oregon.enroll("M1", "M2")
    sent = oregon.submit(filling("M1", **TOOTH), filling("M2", **TOOTH), received="2016-01-05")
    numbers = [sent.control_number(place) for place in (1, 2)]
    by = oregon.member("reviewer")
    order_corrections(plan=oregon.plan, control_numbers=numbers, reason="Wrong tooth", by=by)
    clock("2016-04-15")
    # M2's replacement pends, which is the same error and not a second.
    oregon.submit(filling("M2", **replacing("M2")), received="2016-01-20")
    other_tooth = TOOTH | {"tooth_number": "31"}
    oregon.submit(filling("M1", **other_tooth, **replacing("M1")), received="2016-03-13")

    (overdue,) = rows(oregon.result("pends_overdue", "2016Q1"))

    assert (overdue["claim_id"], overdue["due"]) == ("M2", date(2016, 3, 13))


@pytest.mark.parametrize(
    ("as_of", "errors"),
    [("2016-07-12", 0), ("2016-07-13", 1), ("2016-07-19", 1), ("2016-07-20", 2)],
)
def test_the_pend_clock_can_count_business_days(oregon, as_of, errors):
    five_days = {"days": "5", "counting": "business"}
    keep_only(
        oregon, "pends_overdue", change=lambda r: r["deadlines"]["correct_pend"].update(five_days)
    )
    HolidayEdit.unscoped.create(state=oregon.state, day="2016-07-06", name="Storm", day_off=True)
    oregon.enroll("M1")
    # From Friday, July 1, the days that count are July 5, 7, 8, 11 and 12.
    oregon.submit(filling("M1"), received="2016-07-01")

    result = oregon.result("pends_overdue", "2016Q3", as_of=as_of)

    assert (result.numerator, result.extra["errors"]) == (min(errors, 1), errors)
    assert rows(result)[0]["due"] == date(2016, 7, 12)


def test_oregons_figures_are_tabulated_by_the_week(oregon):
    keep_only(oregon, "late")
    oregon.enroll("M1", "M2")
    oregon.submit(dental("M1", "2016-01-01"), dental("M2", "2016-07-01"), received="2016-07-03")
    oregon.submit(dental("M1", "2016-07-01"), received="2016-07-04")

    result = oregon.result("late", "2016Q3", as_of="2016-07-12")

    columns = ("start", "end", "numerator", "denominator", "value")
    assert [tuple(map(week.get, columns)) for week in result.extra["weeks"]] == [
        ("2016-07-01", "2016-07-03", 1, 2, "50.00"),
        ("2016-07-04", "2016-07-10", 0, 1, "0.00"),
        ("2016-07-11", "2016-07-12", 0, 0, None),
    ]
    assert "Jul 4 to Jul 10" in oregon.browser("compliance").get(result.get_absolute_url()).text


def test_a_month_with_members_and_no_claim_misses_without_any_expected_count(oregon):
    keep_only(oregon, "submission_volume")
    oregon.enroll(span("M1", "2016-08-01"))
    oregon.submit(dental("M1", "2016-08-02"), received="2016-08-31")

    def statuses():
        return [result.status for result in by_key(oregon.run("2016Q3")).values()]

    assert statuses() == ["not_applicable", "not_applicable", "not_met"]

    oregon.amend(lambda rulebook: rulebook["measures"]["submission_volume"].pop("every_month"))
    assert statuses() == ["not_applicable"] * 3
