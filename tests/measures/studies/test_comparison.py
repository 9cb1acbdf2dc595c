import io
from datetime import date

import openpyxl
import pytest
from django.core import mail
from django.core.files.uploadedfile import SimpleUploadedFile

from demo.synthetic import files
from demo.synthetic.claims import Claim, Line
from measures.studies.models import Study
from portal import jobs
from portal.activity.models import AuditEvent
from portal.activity.notifications import todos
from portal.problems import BadInput
from tests.support.claims import NPI, OTHER_NPI, prescription, replacing, visit, voiding

JSON = "application/json"
STUDY = {"plan": "a", "key": "accuracy_study", "period": "2016Q3"}


def paid(id, day, amount="50.00", member="M1", **columns):
    served = day if isinstance(day, str) else f"2016-07-{day:02}"
    return visit(member, served, id=id, paid_amount=amount, **{"rendering_npi": NPI} | columns)


def begin(world):
    answer = world.api("auditor").post("/api/v1/studies/", STUDY, JSON)
    assert answer.status_code == 201, answer.json()
    return f"/api/v1/studies/{answer.json()['id']}/"


def send(world, url, *claims, content=None, name="extract.csv"):
    content = content or files.table(row for rows in claims for row in rows)
    plan = world.api("submitter")
    answer = plan.post(f"{url}extract/", {"file": SimpleUploadedFile(name, content)})
    assert answer.status_code == 202, answer.json()
    jobs.finish(lanes=[f"studies:{world.plan.pk}"])
    return plan.get(url).json()


def test_every_claim_lands_where_it_belongs(ohio, rows_at):
    ohio.enroll("M1", "M2")
    drug = prescription(id="DRUG", paid_amount="9.00")
    ohio.submit(
        paid("SAME", 1),
        paid("0042", 2),
        paid("VENDOR-9", 3),
        paid("OLD", 4, "10.00"),
        paid("NEW", 4, "50.00", **replacing("OLD")),
        paid("FIRST-DAY", "2016-06-30"),
        paid("CENT", 5, "50.01"),
        paid("BILLER", 6, billing_npi=OTHER_NPI),
        paid("BOTH", 7, "40.00", rendering_npi=OTHER_NPI),
        paid("VOIDED", 8),
        paid("V", 8, **voiding("VOIDED")),
        paid("REJECTED", 9, member="STRANGER"),
        paid("EXTRA", "2016-09-30", "70.00"),
        paid("OTHER-MEMBER", 11, member="M2"),
        paid("NEXT-QUARTER", "2016-10-01"),
        paid("ADJUSTED", 13, "30.00"),
        drug,
    )
    url = begin(ohio)

    study = send(
        ohio,
        url,
        paid("SAME", 1, "25.00", lines=[{}, {}]),
        paid("42", 2, "1.00"),
        paid("42", 2, **voiding("42")),
        paid("42", 2),
        paid("OURS-9", 3),
        paid("OLD", 4),
        paid("FIRST-DAY", 1),
        paid("CENT", 5),
        paid("BILLER", 6),
        paid("BOTH", 7),
        paid("VOIDED", 8),
        paid("REJECTED", 9, member="STRANGER"),
        paid("=NEVER", 10, "12.50"),
        paid("OTHER-MEMBER", 11),
        paid("LAST-QUARTER", "2016-06-29"),
        paid("ADJUSTED", 13, "99.00"),
        paid("ADJUSTED", 13, "30.00", **replacing("ADJUSTED")),
        paid("UNDONE", 14),
        paid("UNDONE-2", 14, **replacing("UNDONE")),
        paid("U", 14, **voiding("UNDONE")),
        drug,
    )

    def listed(part, column="Claim"):
        return {
            r["Claim"]: r[column] for r in rows_at(ohio.api("compliance"), study["downloads"][part])
        }

    assert listed("omissions", "At the state") == {
        "VOIDED": "Voided",
        "REJECTED": "Rejected",
        "'=NEVER": "Not in any file that counts",
        "OTHER-MEMBER": "Not in any file that counts",
    }
    assert set(listed("surplus")) == {"EXTRA", "OTHER-MEMBER"}
    assert listed("payment", "Difference") == {"CENT": "0.01", "BOTH": "-10.00"}
    assert set(listed("provider")) == {"BILLER", "BOTH"}
    assert listed("agreeing", "Matched by") == {
        **dict.fromkeys(["SAME", "42", "OLD", "FIRST-DAY", "ADJUSTED", "DRUG"], "Claim id"),
        "OURS-9": "Member, date and codes",
    }
    total = study["results"]["total"]
    assert (total["omission_rate"], total["surplus_rate"]) == ("28.57", "16.67")  # 4/14, 2/12
    assert (total["omissions_paid"], total["net_difference"]) == ("162.50", "-9.99")
    assert [note["code"] for note in study["problems"]] == ["outside_study"]

    result = ohio.result("payment_accuracy", "2016Q3")
    assert (result.numerator, result.denominator, result.value) == (7, 16, "43.75")
    assert (result.status, result.extra["payment_difference_rate"]) == ("reporting_only", "20.00")
    officer = ohio.browser("compliance")
    assert "Not in any file that counts" in officer.get(result.get_absolute_url()).text
    number = listed("surplus", "Encounter")["EXTRA"]
    assert "EXTRA" in officer.get(f"/plans/{ohio.plan.pk}/encounters/{number}/").text
    assert number in officer.get(f"/studies/{study['id']}/rows/surplus/").text
    verbs = set(AuditEvent.unscoped.values_list("verb", flat=True))
    assert {"study.rows_viewed", "study.downloaded", "study.compared"} <= verbs


def test_the_template_can_be_filled_in_and_sent(ohio):
    book = openpyxl.load_workbook(
        io.BytesIO(ohio.browser("submitter").get("/templates/claims-extract/").content)
    )
    (row,) = paid("A", 1)
    book.active.append([row.get(cell.value) for cell in book.active[1]])
    book.save(filled := io.BytesIO())

    study = send(ohio, begin(ohio), content=filled.getvalue(), name="extract.xlsx")

    assert study["results"]["total"]["omissions_paid"] == "50.00"


def test_blank_amounts_and_mangled_npis_are_pointed_out(ohio):
    study = send(ohio, begin(ohio), paid("A", 1, ""), paid("B", 2, billing_npi="123456789"))

    assert [note["message"] for note in study["problems"]] == [
        "Claims with no amount paid, which is compared as $0.00: 1.",
        "Claims with a billing NPI that is not ten digits: 1.",
    ]


def test_the_rulebook_sets_the_tolerance_the_providers_and_the_days(ohio):
    changes = {"payment_tolerance": "1.00", "providers": ["billing"]}
    changes["answer_within"] = {"days": 10, "source": "Letter"}
    ohio.amend(lambda rules: rules["studies"]["accuracy_study"].update(changes))
    ohio.enroll("M1")
    ohio.submit(paid("A", 1, "51.00", rendering_npi=OTHER_NPI), paid("B", 2, "51.01"))
    url = begin(ohio)
    assert Study.unscoped.get().due == date(2017, 1, 10)

    total = send(ohio, url, paid("A", 1), paid("B", 2))["results"]["total"]

    assert (total["payment_differences"], total["provider_differences"]) == (1, 0)


def test_an_unusable_extract_goes_back_with_its_place_and_cause(ohio, subtests):
    url = begin(ohio)
    for claims, where, cause in [
        ([paid("A", 1, "fifty")], "row 2, paid_amount", '"fifty" is not an amount'),
        ([paid("A", 1), paid("A", 1)], "row 3, claim_id", "in the extract twice"),
        ([visit(paid_amount="5")], "extract.csv", "no rendering_npi column"),
        ([paid("A", "2016-10-01")], "extract.csv", "date of service in Q3 2016"),
        ([[{"npi": NPI, "entity_type": "group"}]], "extract.csv", "not a list of claims"),
    ]:
        with subtests.test(cause):
            study = send(ohio, url, *claims)

            (problem,) = study["problems"]
            assert (study["status"], study["results"]) == ("waiting", None)
            assert where in problem["where"] and cause in problem["message"]
    (todo,) = todos.due_from(ohio.member("submitter"))
    assert todo.title == "Correct your claims extract: Accuracy study, Q3 2016"


def test_the_scorecard_follows_the_study_through_its_life(ohio):
    def standing():
        ohio.finish()
        result = ohio.plan.scorecard_set.get(period="2016Q3").run.results.get(
            measure="payment_accuracy"
        )
        return result.value or result.reason

    ohio.enroll("M1")
    ohio.submit(paid("A", 1), received="2016-07-20")
    assert standing() == "No accuracy study has been done for Q3 2016."
    url, auditor = begin(ohio), ohio.api("auditor")
    assert standing() == "The accuracy study for Q3 2016 is under way."
    assert auditor.post("/api/v1/studies/", STUDY, JSON).status_code == 409

    send(ohio, url, paid("A", 1), paid("B", 2))
    assert standing() == "50.00"
    assert ohio.result("payment_accuracy", "2016Q3", plan="B").status == "not_applicable"

    auditor.post(f"{url}reopen/", {"reason": "It came from the wrong system."}, JSON)
    assert standing() == "50.00"
    line = Line("99213", paid=50)
    as_837 = files.edi(
        [Claim("A", "professional", "M1", date(2016, 7, 1), [line], paid_on=date(2016, 7, 9))],
        sent=date(2016, 12, 31),
    )
    send(ohio, url, content=as_837, name="extract.837")
    assert standing() == "100.00"

    assert auditor.post(f"{url}cancel/", {"reason": "Wrong plan."}, JSON).json()["results"] is None
    assert standing() == "No accuracy study has been done for Q3 2016."
    assert begin(ohio) != url


def test_both_sides_hear_once_that_the_extract_is_overdue(ohio, clock):
    ohio.member("submitter")
    url, heard = begin(ohio), []
    for day in ("2017-01-30", "2017-01-31", "2017-02-01"):
        clock(day)
        ohio.new_day()
        heard.append(sum("extract is overdue" in message.subject for message in mail.outbox))

    assert heard == [0, 2, 2]
    assert send(ohio, url, paid("A", 1))["status"] == "complete"


@pytest.mark.parametrize(("today", "status"), [("2016-12-29", 400), ("2016-12-30", 201)])
def test_a_study_waits_until_its_claims_are_due(ohio, clock, today, status):
    clock(today)

    answer = ohio.api("auditor").post("/api/v1/studies/", STUDY, JSON)

    assert answer.status_code == status
    assert ("This study can begin on" in answer.text) is (status == 400)


def test_without_a_run_out_a_study_waits_for_the_last_day_of_its_period(ohio, clock):
    ohio.amend(lambda rules: rules["studies"]["accuracy_study"].pop("run_out_days"))

    def begin_on(day):
        clock(day)
        return ohio.api("auditor").post("/api/v1/studies/", STUDY, JSON)

    assert "has not ended" in begin_on("2016-09-29").text
    assert begin_on("2016-09-30").status_code == 201


def test_each_step_takes_its_role_and_sound_input(ohio):
    for role in ("compliance", "administrator"):
        assert ohio.api(role).post("/api/v1/studies/", STUDY, JSON).status_code == 403
    for wrong in (
        {"period": "2016"},
        {"period": "2017Q1"},
        {"period": "x"},
        {"key": "x"},
        {"plan": "x"},
    ):
        assert ohio.api("auditor").post("/api/v1/studies/", STUDY | wrong, JSON).status_code == 400
    url = begin(ohio)
    for role in ("auditor", "certifier"):
        file = SimpleUploadedFile("extract.csv", b"x")
        assert ohio.api(role).post(f"{url}extract/", {"file": file}).status_code == 403
    assert ohio.api("compliance").post(f"{url}cancel/", {"reason": "x"}, JSON).status_code == 403
    assert ohio.api("auditor").post(f"{url}complete/").status_code == 409


@pytest.mark.parametrize(
    ("part", "key", "change", "complaint"),
    [
        (
            "studies",
            "accuracy_study",
            {"payment_tolerance": "-1"},
            "accuracy_study.payment_tolerance",
        ),
        ("studies", "accuracy_study", {"kind": "poll"}, "must be one of"),
        ("studies", "accuracy_study", {"period": "year"}, "measures.payment_accuracy must too"),
        ("measures", "payment_accuracy", {"study": "none"}, '"none" is not a'),
    ],
)
def test_a_faulty_study_is_refused_with_its_place(ohio, part, key, change, complaint):
    with pytest.raises(BadInput, match=complaint):
        ohio.amend(lambda rules: rules[part][key].update(change))
