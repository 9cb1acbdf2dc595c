from datetime import date

from demo.synthetic import files
from demo.synthetic.claims import Claim, Line
from measures.actions import exclusions
from measures.engine import runs
from measures.models import Exclusion
from portal.submissions.actions import pend_deletions
from tests.measures.scored import by_key, figures, keep_only, left_out, open_every_page, rows
from tests.support.claims import NPI, dental, replacing, visit
from tests.support.world import span

MEMBERS = [f"M{number}" for number in range(1, 11)]


def filling(member, id, **columns):
    """It pends until it is given a tooth and a surface."""
    return dental(member, "2016-01-04", code="D2140", id=id, **columns)


def test_day_180_is_on_time_and_ten_percent_is_allowed(oregon):
    keep_only(oregon, "late")
    oregon.enroll(*MEMBERS)
    # June 30 is day 180 from January 2, and day 181 from January 1.
    oregon.submit(
        dental("M1", "2016-01-01", id="LATE"),
        dental("M2", "2016-01-01", claim_end_date="2016-01-02"),
        dental("NOBODY", "2016-01-02"),
        *(dental(member, "2016-01-02") for member in MEMBERS[:7]),
        received="2016-06-30",
    )
    assert figures(oregon.result("late", "2016Q2")) == (1, 10, "10.00", "met")
    assert oregon.result("late", "2016Q1").status == "not_applicable"

    sooner = "days_between(corrected_end_date, received_on) > 179"
    oregon.amend(lambda rulebook: rulebook["measures"]["late"].update(numerator=sooner))
    assert figures(oregon.result("late", "2016Q2")) == (10, 10, "100.00", "not_met")


def test_an_outage_excuses_errors_and_an_exception_takes_its_claims_out(oregon):
    keep_only(oregon, "late", "duplicates")
    oregon.enroll(*MEMBERS)
    oregon.submit(dental("M1", "2016-01-01", id="A"), dental("M2", id="B"), received="2016-08-01")
    oregon.submit(*(dental(m, "2016-01-02", id=m) for m in MEMBERS[:3]), received="2016-08-02")
    assert oregon.fraction("late", "2016Q3") == (4, 5)

    reviewer, officer = oregon.browser("reviewer"), oregon.browser("compliance")
    form = {
        "first_day": "2016-07-30",
        "last_day": "2016-07-29",
        "reason": "Down",
        "measures": "late",
    }
    assert "before the first" in reviewer.post("/exclusions/outage/", form).text
    form["last_day"] = "2016-08-01"
    assert officer.post("/exclusions/outage/", form).status_code == 403
    reviewer.post("/exclusions/outage/", form)
    by, state = oregon.member("reviewer"), oregon.state
    third = oregon.stored("SELECT encounter FROM received WHERE claim_id = 'M3'")[0]["encounter"]
    number = oregon.plan.submission_set.latest("pk").control_number(third % 1000)
    for label, plan, conditions in (
        ("By name", oregon.plan, {"claim_ids": ["M1", number]}),
        ("Another plan's", oregon.plans["B"], {}),
        ("Another measure", oregon.plan, {"measures": ["duplicates"]}),
        ("Another type", oregon.plan, {"claim_type": "professional"}),
        (
            "Other dates",
            oregon.plan,
            {"served_from": date(2016, 1, 3), "served_to": date(2016, 7, 9)},
        ),
    ):
        exclusions.leave_out(state=state, plan=plan, label=label, by=by, **conditions)

    late = oregon.result("late", "2016Q3")

    assert (late.numerator, late.denominator, late.extra["left_out"]) == (1, 2, 3)
    outage = "State outage, Jul 30, 2016 to Aug 1, 2016"
    assert left_out(late, "claims") == {"A": outage, "M1": "By name", "M3": "By name"}
    assert "3 claims are left out" in officer.get(late.get_absolute_url()).text
    listing = officer.get("/exclusions/").text
    assert outage in listing and "Another plan" not in listing and "Withdraw<" not in listing

    reviewer.post(f"/exclusions/{Exclusion.unscoped.get(outage=True).pk}/withdraw/")
    assert oregon.fraction("late", "2016Q3") == (2, 3)
    assert left_out(late, "claims")["A"] == outage


def test_an_outage_can_be_declared_through_the_api(oregon):
    fields = {"first_day": "2016-07-30", "last_day": "2016-07-30", "reason": "Down", "plan": "a"}
    api = oregon.api("reviewer")

    assert oregon.api("compliance").post("/api/v1/exclusions/", fields).status_code == 403
    assert api.post("/api/v1/exclusions/", fields | {"measures": ["omission"]}).status_code == 400
    made = api.post("/api/v1/exclusions/", fields).json()
    assert (made["plan"], made["label"]) == ("A", "State outage, Jul 30, 2016")
    assert api.post(f"/api/v1/exclusions/{made['id']}/withdraw/").json()["withdrawn_at"]
    assert api.post(f"/api/v1/exclusions/{made['id']}/withdraw/").status_code == 409


def test_monthly_duplicates_default_numbers_and_volume(oregon):
    keep_only(oregon, "duplicates", "default_provider", "submission_volume")
    oregon.enroll(*MEMBERS)
    oregon.submit(
        *(dental(member, id=member) for member in MEMBERS[:6]),
        dental("M1"),
        dental("M2", code="D0120", **replacing("M2")),
        dental("M7", billing_npi="999999"),
        dental("M8", lines=[{"rendering_npi": NPI}, {"rendering_npi": "999999"}]),
        received="2016-07-31",
    )
    oregon.submit(dental("M1"), received="2016-08-01")
    term = {"plan": "A", "term": "expected_volume"}
    oregon.load("terms", [term | {"period": "2016-07", "value": 16}])
    figure = {"plan": "A", "measure": "submission_volume", "denominator": 3}
    oregon.load("reported", [figure | {"period": month} for month in ("2016-07", "2016-08")])

    run = oregon.run("2016Q3")
    found = {key[:2]: figures(result) for key, result in by_key(run).items()}

    assert found["duplicates", "2016-07"] == (1, 10, "10.00", "met")
    assert found["duplicates", "2016-08"] == (1, 1, "100.00", "not_met")
    assert found["default_provider", "2016-07"] == (2, 10, "20.00", "not_met")
    assert found["submission_volume", "2016-07"] == (8, 16, "50.00", "met")
    assert found["submission_volume", "2016-08"] == (0, 3, "0.00", "not_met")
    assert found["submission_volume", "2016-09"] == (0, None, "0.00", "not_met")
    open_every_page(oregon, run)


def test_the_pend_clock_runs_from_the_first_pend(oregon, clock):
    clock("2016-07-01")
    keep_only(oregon, "pends_overdue", "repended")
    oregon.enroll(*MEMBERS)
    tooth = {"tooth_number": "30", "tooth_surface": "O"}
    oregon.submit(*(filling(m, m) for m in MEMBERS[:5]), received="2016-01-10")
    oregon.submit(filling("M1", "M1", **tooth), filling("M2", "M2"), received="2016-02-01")
    oregon.submit(filling("M3", "M3", **tooth), received="2016-04-01")

    def overdue(period, as_of=None):
        result = oregon.result("pends_overdue", period, as_of=as_of)
        return result.numerator, result.extra["errors"], result.status

    # From January 10, day 63 is March 13 and day 127 is May 16.
    assert overdue("2016Q1", "2016-03-13") == (0, 0, "met")
    assert overdue("2016Q1", "2016-03-14") == (4, 4, "not_met")
    # M3 was still overdue on April 1, the day of its correction.
    assert overdue("2016Q2", "2016-05-15") == (4, 4, "not_met")
    assert overdue("2016Q2", "2016-05-16") == (4, 7, "not_met")
    assert figures(oregon.result("repended", "2016Q1")) == (1, 2, "50.00", "not_met")
    assert figures(oregon.result("repended", "2016Q2")) == (0, 1, "0.00", "met")

    pend = next(r for r in rows(oregon.result("pends_overdue", "2016Q2")) if r["claim_id"] == "M4")
    deletion = pend_deletions.request_deletion(
        plan=oregon.plan,
        control_number=pend["control_number"],
        reason="Sent in error",
        by=oregon.member("submitter"),
    )
    pend_deletions.decide_deletion(
        deletion=deletion, approve=True, reason="", by=oregon.member("reviewer")
    )
    assert [overdue(period)[0] for period in ("2016Q1", "2016Q2", "2016Q3")] == [4, 4, 3]
    assert overdue("2016Q4", "2016-10-01")[0] == 2

    day = date(2016, 3, 13)
    exclusions.declare_outage(
        first_day=day, last_day=day, reason="Down", by=oregon.member("reviewer")
    )
    assert overdue("2016Q1") == (0, 0, "met")
    open_every_page(oregon, oregon.run("2016Q1"))


def test_a_file_queues_only_its_own_plan_and_the_periods_that_it_touches(oregon):
    keep_only(oregon, "late", "pends_overdue", "duplicates")
    oregon.enroll("M1", span("M2", plan="B"))
    for period in ("2016Q1", "2016Q2", "2016Q3", "2016Q4"):
        oregon.run(period), oregon.run(period, plan="B")
    oregon.finish()

    oregon.submit(dental("M1", "2016-06-05"), received="2016-08-01")

    # It might correct a claim that was first sent in June.
    queued = [job.arguments for job in runs.pending(oregon.plans.values()).order_by("pk")]
    assert queued == [{"plan_id": oregon.plan.pk, "period": f"2016Q{n}"} for n in (2, 3, 4)]


def test_the_table_of_field_checks(oregon):
    keep_only(oregon, "fields.")
    oregon.enroll(*MEMBERS)
    other = "1245319599"
    oregon.load(
        "providers",
        [
            {"npi": NPI, "county": "051", "zip_code": "97201", "taxonomy": "1223G0001X"},
            {"npi": other, "county": "", "zip_code": "00000", "taxonomy": "DENTIST"},
        ],
    )
    born = {"birth_date": "1990-01-01"}
    named = {"member_first_name": "Samantha", "member_last_name": "Ashworth", **born}
    oregon.submit(
        dental("M1", "2016-01-05", member_last_name="Ashworths", **born),
        dental("M2", "2016-01-06", member_first_name="Natalie", billing_npi=other, **born),
        dental("M3", "2016-02-05", code="D0000", member_first_name="", birth_date="2016-02-06"),
        dental("NOBODY", code="99213", billing_npi="1003000126", service_unit_quantity=0, **named),
        visit("M4", lines=[{"service_unit_quantity": 1}, {"service_unit_quantity": 2}], **named),
        received="2016-08-01",
    )

    run = oregon.run("2016")
    found = {r.measure.removeprefix("fields.") + r.stratum: figures(r) for r in run.results.all()}

    assert found["member_id"] == (4, 5, "80.00", "not_met")
    assert found["member_name"] == (4, 5, "80.00", "not_met")
    assert found["long_last_names"] == (1, 5, "20.00", "met")
    assert found["short_first_names"] == (2, 4, "50.00", "met")
    assert found["middle_initial"][3] == "not_applicable"
    assert found["birth_date"] == (1, 5, "20.00", "not_met")
    assert found["plan_id"][3] == "not_applicable"
    assert found["provider_id"] == (4, 5, "80.00", "not_met")
    for check in ("provider_county", "provider_zip", "specialty"):
        assert found[check] == (3, 5, "60.00", "not_met")
    assert found["units"] == (5, 6, "83.33", "not_met")
    assert found["units_of_one"] == (1, 3, "33.33", "met")
    assert found["procedure_present"] == (3, 4, "75.00", "not_met")
    assert found["procedure_valid"] == (2, 3, "66.67", "not_met")
    assert found["procedure_range"] == (3, None, "3", "reporting_only")
    # M3 and NOBODY pended, which leaves two live encounters in January and one in July.
    assert found["service_dates01"] == (2, 3, "66.67", "reporting_only")
    assert found["service_dates02"] == (0, 3, "0.00", "reporting_only")
    open_every_page(oregon, run)


def test_a_check_that_nothing_could_pass_does_not_apply(oregon):
    keep_only(oregon, "fields.provider", "fields.middle")
    oregon.enroll("M1")
    sent = Claim("X1", "dental", "M1", date(2016, 7, 10), [Line("D1110")])
    oregon.upload(files.edi([sent], sent=date(2016, 8, 1)), name="claims.837")

    found = {key[0]: result for key, result in by_key(oregon.run("2016")).items()}

    assert "not loaded its provider file" in found["fields.provider_id"].reason
    assert "no counties" in found["fields.provider_county"].reason
    assert figures(found["fields.middle_initial"]) == (0, 1, "0.00", "reporting_only")


def test_a_dental_code_of_eights_is_filler_but_d9999_is_a_procedure(oregon):
    keep_only(oregon, "fields.procedure_present")
    oregon.enroll("M1")
    oregon.submit(*(dental("M1", code=code) for code in ("D8888", "D8880", "D9999")))

    lines = rows(oregon.result("fields.procedure_present", "2016"))

    assert [line["value"] for line in lines if not line["counts"]] == ["D8888"]
