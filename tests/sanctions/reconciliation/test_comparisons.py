"""Cycles, cost reports and Table A."""

import csv
import io
from datetime import date
from decimal import Decimal
from fractions import Fraction

import openpyxl
import pytest
from django.core.exceptions import PermissionDenied

from portal import jobs
from portal.activity.models import AuditEvent
from portal.activity.notifications import todos
from portal.jobs.models import Job
from portal.problems import BadInput, Conflict
from portal.submissions import actions
from portal.web.uploads import Upload
from sanctions.reconciliation import comparisons
from sanctions.reconciliation.actions import cost_reports, cycles, releases
from tests.sanctions.reconciliation.story import VARIANCES
from tests.support.claims import claim, facility, prescription, replacing, visit, voiding
from tests.support.world import span

HEADER = "category,line_of_business,dollars,units,member_months\n"


def file_table(story, content, name="costs.csv"):
    upload = Upload.of(name, content if isinstance(content, bytes) else content.encode())
    return cost_reports.file_cost_report(worksheet=story.worksheet, upload=upload, by=story.officer)


def due_from(member):
    return [(todo.title, todo.due) for todo in todos.due_from(member) if "worksheet" in todo.key]


def test_a_cycle_takes_the_dates_of_slides_4_and_12(story):
    def dates(cycle):
        return [str(getattr(cycle, name)) for name in ("end", *cycles.DATES)]

    story.year = 2020
    first_half, final = dates(story.open().cycle), dates(story.open("final").cycle)

    assert first_half == ["2020-06-30", "2020-07-30", "2020-09-15", "2020-11-30", "2021-01-31"]
    assert final == ["2020-12-31", "2021-07-30", "2021-09-15", "2021-11-30", "2022-01-31"]
    assert due_from(story.officer)[0] == ("File the Q1/Q2 2020 cost report", date(2020, 9, 15))
    with pytest.raises(Conflict, match="already open"):
        story.open()
    with pytest.raises(BadInput, match="cutoff: Enter this date"):
        story.open("interim")
    with pytest.raises(BadInput, match="cutoff: The cut-off cannot come before"):
        cycles.change_cycle(cycle=story.cycle, cutoff=date(2020, 12, 30), by=story.reviewer)
    with pytest.raises(PermissionDenied):
        cycles.change_cycle(cycle=story.cycle, by=story.officer)


def test_a_stay_billed_in_parts_has_each_day_once(story):
    def bill(member, kind, first, last, status):
        dates = {"admission_date": "2021-03-20", "claim_end_date": last}
        return facility(member, first, kind, discharge_disposition_code=status, **dates)

    story.world.enroll(span("M1", population=""), span("M2", population=""))
    story.world.submit(
        # March 20 to April 1 is 12 days, and March 20 to April 5 is 16.
        bill("M1", "112", "2021-03-20", "2021-03-31", "30"),
        bill("M1", "114", "2021-04-01", "2021-04-01", "01"),
        bill("M2", "112", "2021-03-20", "2021-03-31", "30"),
        bill("M2", "114", "2021-03-31", "2021-04-05", "01"),
        bill("M2", "115", "2021-03-20", "2021-04-05", "01"),
        received="2021-05-01",
    )

    inpatient = story.open().file().release().worksheet.comparison.rows[0]

    assert (inpatient.claims, inpatient.encounter.units) == (5, 12 + 16)


def test_table_a_counts_what_was_live_at_the_cut_off(story):
    world, day = story.world, "2021-03-01"
    world.enroll(span(population=""))
    hours = [{"service_unit_quantity": "8", "paid_amount": "40"}, {"service_unit_quantity": "2.5"}]
    world.submit(
        visit(served="2021-01-01", paid_amount="1"),
        visit(served="2021-06-30", paid_amount="2"),
        visit(served="2020-12-31", paid_amount="4"),
        visit(served="2021-07-01", paid_amount="8"),
        visit("STRANGER", day, paid_amount="16"),
        visit(served="2021-03-02", paid_amount="32", id="replaced"),
        visit(served="2021-03-03", paid_amount="64", id="voided"),
        visit(served="2021-03-04", paid_amount="128", id="voided too late"),
        visit(served="2021-03-05", claim_status="denied"),
        visit(served="2021-03-06", claim_status="capitated"),
        facility(served=day, discharge_date="2021-03-05", paid_amount="6000"),
        facility(served="2021-04-01", discharge_date="2021-04-01", paid_amount="2000"),
        claim(served=day, hcpcs_code="T1019", lines=hours),
        prescription(served=day, quantity="30", paid_amount="12"),
        received="2021-07-02",
    )
    world.submit(
        visit(served="2021-03-02", paid_amount="256", **replacing("replaced")),
        visit(served="2021-03-03", **voiding("voided")),
        received="2021-07-30",
    )
    world.submit(
        visit(served="2021-03-04", **voiding("voided too late")),
        visit(served="2021-03-07", paid_amount="512"),
        received="2021-07-31",
    )
    story.open().file().release()
    world.submit(visit(served="2021-03-08", paid_amount="1024"), received="2021-07-01")

    table = story.worksheet.comparison
    assert {r.key: (r.encounter.dollars, r.encounter.units) for r in table.rows if r.claims} == {
        "primary_care": (1 + 2 + 128 + 256, 5),
        "inpatient": (8000, 4 + 1),
        "personal_care": (40, Decimal("10.5")),
        "pharmacy": (12, 1),
    }
    assert table.member_months == 6
    # Nothing is reported for personal care, so it has no unit cost to differ.
    assert [k for k in story.worksheet.variances if "personal" in k] == [
        "personal_care.dollars",
        "personal_care.units",
    ]
    download = world.browser("submitter").get(f"/worksheets/{story.pk}/claims/primary_care/csv/")
    rows = csv.DictReader(io.StringIO(download.getvalue().decode()))
    assert [row["Dollars"] for row in rows] == ["256.00", "128.00", "2.00", "1.00", "0.00"]
    assert AuditEvent.unscoped.filter(verb="worksheet.claims_downloaded").count() == 1


def test_release_starts_thirty_days_and_fixes_the_rules(released):
    released.world.amend(lambda rules: rules["reconciliation"]["range"].update(low="0.5"))

    worksheet = released.worksheet
    inpatient = worksheet.variances["inpatient.dollars"]
    assert list(worksheet.variances) == VARIANCES
    assert (inpatient.ratio, inpatient.difference) == (Fraction(4, 5), -2000)
    assert worksheet.comparison.share(inpatient.row, "dollars") == Fraction(250, 3)
    assert worksheet.variances["inpatient.unit_cost"].encounter == 1600
    assert due_from(released.officer) == [
        ("Complete and submit the Q1/Q2 2021 worksheet", date(2021, 12, 30))
    ]
    with pytest.raises(Conflict, match="With the plan"):
        released.file()
    with pytest.raises(BadInput, match="the cut-off is fixed"):
        cycles.change_cycle(cycle=released.cycle, cutoff=date(2021, 8, 1), by=released.reviewer)


def test_a_rulebook_changed_before_release_applies(story):
    def change(rules):
        rules["reconciliation"]["range"].update(low="0.8", high="1.19")
        rules["deadlines"]["submit_worksheet"].update(days="10")
        rules["code_sets"]["cos_primary_care"].update(codes={"hcpcs": ["99214"]})

    story.send_claims().open().file()
    story.world.amend(change)
    previewed = comparisons.preview(worksheet=story.worksheet, by=story.reviewer)

    worksheet = story.release().worksheet
    assert previewed == worksheet.comparison
    assert {v.row.key for v in worksheet.variances.values()} == {
        "pharmacy",
        "primary_care",
        "other",
    }
    assert worksheet.due == date(2021, 12, 10)


def test_release_waits_for_the_cut_off_and_for_files_that_came_in_time(story, clock):
    clock("2021-07-31T03:30:00+00:00")  # still July 30 in New York
    story.open()
    upload = Upload.of("claims.csv", b"claim_id\n")
    actions.receive(plan=story.world.plan, upload=upload, by=None)
    with pytest.raises(Conflict, match="until the end of Jul 30, 2021"):
        story.file().release()

    clock("2021-07-31T04:30:00+00:00")
    releases.release(cycle=story.cycle, by=story.reviewer)
    with pytest.raises(jobs.NotYet):
        comparisons.compare(story.pk)
    assert story.worksheet.due is None

    Job.objects.filter(name="reconciliation.compare").update(attempts=99)
    jobs.finish(lanes=[f"worksheets:{story.world.plan.pk}"])
    assert (story.worksheet.status, story.worksheet.due) == ("ready", None)
    assert "clock has not started" in story.worksheet.failure


def test_a_cost_report_is_read_by_line_of_business(story):
    story.world.plan.line_of_business = "MLTC"
    story.world.plan.save()
    rows = (
        'Inpatient,MLTCP,"$1,000.50",2,60\ninpatient,map,200,1,12\n'
        "Home Health Care,MAP,5,1,\nInpatient,HARP,9,9,9\n"
    )

    report = file_table(story.open(), HEADER + rows)

    filing = cost_reports.filing_of(report)
    assert filing.figures("inpatient").dollars == Decimal("1200.50")
    assert (filing.member_months("inpatient"), filing.member_months("home_health")) == (72, 12)
    assert [note["code"] for note in report.notes] == ["other_lines", "absent_categories"]
    assert due_from(story.reviewer) == [("Release the Q1/Q2 2021 comparison", date(2021, 11, 30))]


def test_the_latest_cost_report_feeds_the_monitoring_measure(story):
    story.send_claims().open().file({"other": (1, 1)}).file()

    assert story.world.fraction("monitoring.reported_dollars", "2021Q2") == (10_150, 12_000)


def test_a_bad_cost_report_names_the_row_and_files_nothing(story, subtests):
    story.open()
    for rows, message in {
        "Hospice,MMC,1,1,6": 'row 2, category: "Hospice" is not one of: Inpatient',
        "Other,MMC,1,1,6\nother,,1,1,6": "row 3, category: An earlier row",
        "Other,MMC,-1,1,6": "row 2, dollars: The figure must be zero or more",
        "Other,MMC,lots,1,6": 'row 2, dollars: "lots" is not an amount',
        "Other,MMC,1,1,": "row 2, member_months: Give member months",
        "Other,PPO,1,1,6": 'row 2, line_of_business: "PPO" is not one of MMC',
        "Other,HARP,1,1,6": "no rows for this plan's line of business, MMC",
    }.items():
        with subtests.test(message), pytest.raises(BadInput, match=message):
            file_table(story, HEADER + rows)

    assert not story.worksheet.cost_reports.exists()


def test_the_template_files_once_it_is_filled_in_and_only_for_its_own_plan(story):
    def filled(worksheet):
        book, saved = (
            openpyxl.load_workbook(io.BytesIO(cost_reports.template(worksheet))),
            io.BytesIO(),
        )
        for row in book.active.iter_rows(min_row=2):
            row[2].value, row[3].value = 10, 1
        book.active["E2"] = 6
        book.save(saved)
        return saved.getvalue()

    report = file_table(story.open(), filled(story.worksheet), "costs.xlsx")

    assert (cost_reports.filing_of(report).dollars, report.notes) == (100, [])
    with pytest.raises(BadInput, match='row 2, plan: The row is for "B", not A'):
        file_table(story, filled(story.cycle.worksheets.get(plan__code="B")), "costs.xlsx")
