"""The three reports on one small history, whose figures are counted by hand here."""

import io
from datetime import date
from decimal import Decimal

import openpyxl
import pypdf
import pytest

from demo.stage import Stage
from demo.stories import validation_reports as story
from demo.synthetic import files
from demo.synthetic.care import CARE, Generator, provider_rows
from demo.synthetic.code_lists import code_list_rows, plant_unlikely_values
from measures.data_quality.models import DriftAlert
from measures.federal_checks import runs as federal_checks
from measures.studies import actions as studies
from measures.studies.actions import claims_extracts
from measures.studies.estimates import Sample, estimate
from measures.studies.models import Study
from measures.validation_reports import actions, criteria
from measures.validation_reports.content import share
from measures.validation_reports.models import ValidationReport
from measures.validation_reports.sections import mcpar
from portal import jobs
from portal.periods import Period
from portal.rulebooks import loading
from portal.web.uploads import Upload
from tests.support.claims import NPI, facility, prescription, visit
from tests.support.set_ups import built_once
from tests.support.world import World


def prepared(world, kind, period="2016Q3", plan=None):
    by = world.member("auditor")
    report = actions.request_report(kind=kind, period=Period.parse(period), plan=plan, by=by)
    jobs.finish(lanes=[report.lane])
    return ValidationReport.unscoped.get(pk=report.pk)


def rows(report, section):
    (found,) = (each for each in report.content.sections if each.key == section)
    return [tuple(row[column.key] for column in found.columns) for row in found.rows]


@built_once
def history(clock):
    """Ohio gives 35 days from the end of the month of payment: for July's, until September 4."""
    clock("2017-02-01")
    world = World("ohio")
    deadline = {"days": 10, "source": "Invented, 2"}
    world.amend(lambda book: book["deadlines"].update(correct_rejection=deadline))
    world.enroll("M1", "M2")
    world.load("providers", [{"npi": NPI}])
    world.load("code_lists", [{"code": "J06.9", "start": "2015-10-01"}], name="icd10cm.csv")
    paid = {"paid_date": "2016-07-31", "paid_amount": "60", "charge_amount": "100"}
    sound = visit("M1", id="sound", dx=["J069"], **paid)
    underpaid = visit("M2", id="underpaid", dx=["I10"], billing_npi="1234567890", **paid)
    world.submit(
        sound,
        underpaid,
        facility("M1", id="stay", dx=["J069"], **paid),
        prescription("M2", id="no paid date"),
        *(visit(f"X{n}", f"2016-08-0{n}", id=f"fails {n}", **paid) for n in (1, 2, 3)),
        received="2016-09-04",
    )
    late = visit("M2", "2016-07-20", id="late", **paid)
    world.submit(
        late, visit("M1", "2016-08-01", id="fails 1", **paid), sound, received="2016-09-14"
    )
    world.submit(visit("M1", "2016-08-02", id="fails 2", **paid), received="2016-09-15")
    make = Generator("reports", "R")
    member = make.enrollee("B", "CFC", (20, 30), date(2016, 1, 1))
    claim = make.claim(CARE["dental"], member, date(2016, 7, 1), date(2016, 7, 31))
    edi = files.edi([claim], sent=date(2016, 8, 1))
    world.upload(edi, name="whole.837", plan="B", received="2016-08-01")
    world.upload(edi[:400], name="cut.837", plan="B", received="2016-08-02")

    study = studies.begin_study(
        plan=world.plan,
        key="accuracy_study",
        period=Period.parse("2016Q3"),
        by=world.member("auditor"),
    )
    omitted = visit("M1", "2016-09-01", id="never sent", **paid)
    own = [*sound, underpaid[0] | {"paid_amount": "90"}, *late, *omitted]
    extract = files.table(row | {"rendering_npi": row["billing_npi"]} for row in own)
    by = world.member("submitter")
    claims_extracts.send_extract(study=study, upload=Upload.of("claims.csv", extract), by=by)
    jobs.finish(lanes=[study.lane])
    federal_checks.refresh(world.plan.pk)
    return world, prepared(world, "validation", plan=world.plan)


def test_a_validation_report_gives_each_part_by_encounter_type(db, clock, subtests):
    _, report = history(clock)
    expected = {
        # Five visits of two members over six member months, one never accepted, and one sent twice.
        "volume": [
            ("Professional", 5, 5, 2, "833.3", "300.00", 0, 1, 1),
            ("Inpatient", 1, 1, 1, "166.7", "60.00", 0, 0, 0),
            ("All types", 7, 7, 2, "1166.7", "360.00", 0, 1, 1),
        ],
        "months": [("July 2016", 2, 1, 0, 0, 3, 0, 1), ("August 2016", 2, 0, 0, 0, 2, 0, 0)],
        # The plan's four claims lack two of the state's five, and one of the three matched differs.
        "errors": [("Professional", "Accuracy study, Q3 2016", 1, "25.00", 2, "40.00", 1, "33.33")],
        "completeness": [
            ("Principal diagnosis", "Encounters", "100.00", None, None, "40.00", None, None),
            ("Paid date", "Encounters", "100.00", None, None, "100.00", None, "0.00"),
        ],
        "validity": [
            ("Professional", "Diagnoses", 2, 1, 1, "50.00", 0),
            ("Professional", "Procedure codes", 5, 0, 0, "0.00", 5),
            ("Professional", "Billing providers", 5, 4, 1, "20.00", 0),
        ],
        "eps1": [("Pharmacy", 1, 0, 0, 1, None), ("All types", 8, 6, 1, 1, "85.71")],
        # They were corrected on day 10, on day 11, and never.
        "eps2": [("All types", 3, 1, 2, 0, 0, "33.33", 2, 10)],
        "edits": [("Member not enrolled on the date of service", "Fails", 3, "27.27")],
        "findings": [("1 of 8 encounters were sent late.",)],
    }
    for section, wanted in expected.items():
        with subtests.test(section):
            assert [row for row in wanted if row not in rows(report, section)] == [], rows(
                report, section
            )
    assert any(
        "enrolled" in row[2] and row[6] == "1 of 1" for row in rows(report, "federal_checks")
    )
    unknown = " ".join(row[0] for row in rows(report, "unknowns"))
    assert "Procedure codes, 5 values" in unknown and "audit is due is not known" in unknown
    assert "RULE-7914, RULE-7916: The state has loaded no code list" in unknown
    assert "RULE-7927, RULE-7928: The state's provider file has no enrollment dates" in unknown


def test_a_plan_reads_and_downloads_only_its_own(db, clock):
    world, report = history(clock)
    statewide, own, other = (
        prepared(world, "timeliness"),
        world.api("submitter"),
        world.api("submitter", "B"),
    )
    url = f"/api/v1/validation-reports/{report.pk}/"

    text = " ".join(
        p.extract_text() for p in pypdf.PdfReader(io.BytesIO(own.get(f"{url}pdf/").content)).pages
    )
    book = openpyxl.load_workbook(io.BytesIO(own.get(f"{url}xlsx/").content))

    assert (
        "85.71%" in text
        and "What is not known" in text
        and "Plan B" not in text
        and "M1" not in text
    )
    assert list(book["Volume"].values)[-1] == ("All types", 7, 7, 2, 1166.7, 360, 0, 1, 1)
    assert b"85.71%" in world.browser("submitter").get(report.get_absolute_url()).content
    assert own.get(url).json()["content"]["sections"][0]["key"] == "findings"
    assert rows(statewide, "eps1")[-1] == ("All plans", "All types", 9, 7, 1, 1, "87.50")
    assert [each["id"] for each in own.get("/api/v1/validation-reports/").json()["results"]] == [
        report.pk
    ]
    assert other.get(url).status_code == other.get(f"{url}pdf/").status_code == 404
    ask = {"kind": "timeliness", "period": "2016"}
    assert other.post("/api/v1/validation-reports/", ask).json()["plan"] == "B"
    assert other.post("/api/v1/validation-reports/", ask | {"plan": "A"}).status_code == 400
    assert other.post("/api/v1/validation-reports/", ask | {"kind": "mcpar"}).status_code == 403


def test_mcpar_has_the_standard_and_each_plans_shares(db, clock):
    world, _ = history(clock)

    report = prepared(world, "mcpar", "2016")

    answers = {field: answer for field, _, answer in rows(report, "program")}
    assert list(answers) == ["C1.III.2", "C1.III.3", "C1.III.4", "C1.III.5", "D1.III.1"]
    assert "within 35 days after the end of the month in which the plan paid" in answers["D1.III.1"]
    assert "Part I, Timeliness of Encounter Data Submission" in answers["C1.III.3"]
    assert rows(report, "plans") == [
        ("Plan A of ohio", 2, 1, "50.00", "85.71", 0, 0, None, 3),
        ("Plan B of ohio", 1, 1, "100.00", "100.00", 2, 1, "50.00", 0),
    ]


@pytest.mark.parametrize(
    ("key", "chosen", "penalties", "has_incentive"),
    [
        ("oregon", [criteria.SUBMISSIONS, criteria.CORRECTIONS, criteria.ACCURACY], "VI.B", False),
        (
            "new-york",
            [criteria.SUBMISSIONS, criteria.FORMATS, criteria.ACCURACY],
            "Slides 8, 10",
            True,
        ),
        ("ohio", [criteria.SUBMISSIONS, criteria.FORMATS, criteria.PROVIDER_IDS], "N/A", False),
        ("maryland", ["None of the above"], "N/A", False),
    ],
)
def test_mcpars_program_fields_follow_the_contract(key, chosen, penalties, has_incentive):
    program = mcpar.sections([], loading.load(key))[0]

    answers = {row["field"]: row["answer"] for row in program.rows}
    assert set(chosen) <= set(answers["C1.III.2"].splitlines())
    assert penalties in answers["C1.III.4"]
    assert answers["C1.III.5"].startswith("N/A") != has_incentive
    assert ("sets no time" in answers["D1.III.1"]) == (key == "maryland")


def test_a_plan_with_no_files_has_its_record_review_its_alerts_and_its_missed_schedule(oregon):
    def add_schedule(book):
        monthly = {"kind": "due_files", "source": "Invented", "period": "year", "every": "month"}
        book["measures"] = {
            "due": monthly | {"title": "Files", "definition": "One is due monthly."}
        }
        book["edits"]["late"] = {
            "severity": "informational",
            "source": "Invented",
            "fails_when": "days_between(claim_end_date, received_on) > 9",
            "message": "Late.",
        }
        del book["money"]

    oregon.amend(add_schedule)
    oregon.enroll("M1")
    oregon.run("2016")
    study = Study.unscoped.create(
        plan=oregon.plan, key="record_review", period="2016", rulebook=oregon.state.rulebooks.last()
    )
    found = estimate(Sample([(1, 1), (0, 1), (0, 1), (0, 1)], 4), 4, Decimal(95))
    summary = dict.fromkeys(("omission", "missing_records", "accuracy"), found)
    study.outcome = study.outcomes.create(reached_on=date(2016, 12, 1), summary=summary)
    study.status = "complete"
    study.save()
    months = {"first_month": "2016-08", "last_month": "2016-08", "raised_on": date(2016, 10, 1)}
    DriftAlert.unscoped.create(
        plan=oregon.plan, kind="shortfall", encounters=40, detail={}, **months
    )
    DriftAlert.unscoped.create(
        plan=oregon.plan, kind="shortfall", encounters=90, detail={}, status="cleared", **months
    )

    report = prepared(oregon, "validation", "2016", oregon.plan)

    assert rows(report, "findings")[0] == (
        "The state holds no accepted encounter for this period.",
    )
    assert rows(report, "errors")[0][2:] == (1, "25.00", None, None, 1, "25.00")
    assert "Omitted: 1 of 4, or 25.00%" in rows(report, "studies")[0][2]
    assert [row[2:] for row in rows(report, "drift")] == [(40, "Open"), (90, "Cleared")]
    (drift,) = (text for (text,) in rows(report, "findings") if text.startswith("Drift"))
    assert "about 40 encounters" in drift
    assert rows(report, "eps1") == [("All types", 0, 0, 0, 0, None)]
    # December's file is due today, and so is not yet missed.
    assert rows(prepared(oregon, "mcpar", "2016"), "plans")[0][1:4] == (11, 0, "0.00")


def test_a_share_is_0_or_100_only_if_it_is_exactly_that():
    shares = [share(part, 1_000_000) for part in (0, 1, 999_999, 1_000_000)]

    assert list(map(str, shares)) == ["0.00", "0.01", "99.99", "100.00"]


def test_the_demos_faults_are_found_and_its_other_claims_are_plausible(ohio):
    make, day = Generator("story", "S"), date(2016, 5, 10)
    members = [make.enrollee("B", "CFC", (20, 30), day) for _ in range(len(CARE) + 1)]
    cares = [*CARE.values(), CARE["vision"]]
    claims = [make.claim(c, m, day, date(2016, 5, 31)) for c, m in zip(cares, members, strict=True)]
    plant_unlikely_values(claims)
    ohio.enroll(*(member.row(date(2016, 1, 1)) for member in members))
    ohio.load("providers", provider_rows())
    ohio.load("code_lists", code_list_rows())
    ohio.member("reviewer")

    sent = ohio.upload(files.bundle(claims, sent=day), plan="B", received="2016-05-31")
    story.tell(Stage(ohio.state))

    planted = "impossible_code code_not_valid birth_date_mismatch payment_over_charge payment_before_service"
    assert {cause["edit"]: cause["claims"] for cause in sent.causes} == dict.fromkeys(
        planted.split(), 1
    )
    assert [report.status for report in ValidationReport.unscoped.all()] == ["ready", "ready"]
