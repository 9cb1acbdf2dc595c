import hashlib
import io
from datetime import date

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from pypdf import PdfReader

from measures.studies import actions, deadlines
from measures.studies.actions import records, results
from measures.studies.assessment import Entry
from portal import jobs, signals
from portal.activity.notifications import todos
from portal.periods import Period
from portal.problems import BadInput, Conflict
from tests.support.claims import NPI, dental, replacing, visit, voiding
from tests.support.world import span

JSON = "application/json"
PARTS = ("omission", "missing_records", "accuracy")


def begin(world, **options):
    study = actions.begin_study(
        plan=world.plan,
        key="record_review",
        period=Period.parse("2016"),
        by=world.member("auditor"),
        **options,
    )
    jobs.finish(lanes=[study.lane])
    study.refresh_from_db()
    return study


def provide(world, study, *members, answer="on_site"):
    numbers = study.records.filter(member_id__in=members).values_list("number", flat=True)
    documents = dict.fromkeys(numbers, ())
    records.answer_records(
        study=study, documents=documents, answer=answer, by=world.member("submitter")
    )


def review(world, study, member, change=lambda services: services):
    """`change` turns the reported services into those that the record shows."""
    record = study.records.get(member_id=member)
    services = change([line for each in record.reported for line in each["lines"]])
    records.review_record(record=record, entry=Entry(services=services), by=world.member("auditor"))


def unreported(day):
    return {"date": day, "provider": NPI, "procedure": "D0140"}


@pytest.fixture
def wake(oregon, clock):
    def on(day):
        clock(day)
        deadlines.follow_deadlines(state=oregon.state, today=oregon.state.today())

    return on


def standing(study):
    return {r.member_id: (r.status, str(r.due)) for r in study.records.all()}


def test_anyone_with_the_seed_draws_the_same_sample(oregon, rows_at):
    members = [f"M{number}" for number in range(30)]
    oregon.enroll(*members, span("GONE", "2015-01-01", "2015-12-31"), span("THEIRS", plan="B"))
    oregon.submit(
        *(dental(member, id=f"C-{member}") for member in members[:20]),
        dental("GONE", "2015-12-31"),
        visit("M1", member_first_name="Pat", member_last_name="Sample"),
        dental("M2", "2016-01-02", id="VOIDED"),
        dental("M2", "2016-01-02", **voiding("VOIDED")),
        dental("M3", "2016-01-03", "D2140"),  # pends: it has no tooth
    )

    study = begin(oregon, seed="abc", member_sample=5, encounter_sample=4)

    def lowest(count, ids):
        return set(
            sorted(ids, key=lambda id: hashlib.sha256(f"abc:{id}".encode()).digest())[:count]
        )

    sample = list(study.records.all())
    assert {r.member_id for r in sample if r.for_omission} == lowest(5, members)
    assert {
        f"{r.member_id}:{each['claim_id']}"
        for r in sample
        for each in r.reported
        if each["for_accuracy"]
    } == lowest(4, [f"{member}:C-{member}" for member in members[:20]])
    assert study.population == {"enrolled": 30, "reported": 21, "accepted": 20}

    oregon.submit(dental("M25"))
    frame = rows_at(oregon.browser("compliance"), f"/studies/{study.pk}/downloads/frame/")
    assert [row["Drawn"] for row in frame] == ["Yes"] * 5 + ["No"] * 25 + ["Yes"] * 4 + ["No"] * 16

    extra = next(r for r in sample if not r.for_omission).member_id
    provide(oregon, study, extra)
    with pytest.raises(BadInput, match="not in the omission sample"):
        review(oregon, study, extra, lambda services: [*services, unreported("2016-02-02")])


def test_the_clocks_run_by_themselves(oregon, clock, wake):
    oregon.enroll("DAY30", "DAY61", "NEVER")
    study = begin(oregon)

    wake("2017-01-30")
    provide(oregon, study, "DAY30")
    assert standing(study)["NEVER"] == ("awaited", "2017-01-30")

    clock("2017-01-31")
    signals.new_day.send(None, state=oregon.state, today=date(2017, 1, 31))
    wake("2017-02-01")
    notice = study.steps.get(kind="second_notice")
    assert (notice.records, notice.due) == ([2, 3], date(2017, 3, 2))
    (todo,) = todos.due_from(oregon.member("submitter"))
    assert (todo.title, todo.due) == ("Send 2 records: Record review, 2016", date(2017, 3, 2))

    wake("2017-03-02")
    provide(oregon, study, "DAY61")
    clock("2017-03-03T07:59:00+00:00")  # still March 2 in Oregon
    provide(oregon, study, "DAY61")
    clock("2017-03-03T08:00:00+00:00")
    with pytest.raises(Conflict, match="has ended"):
        provide(oregon, study, "NEVER")
    wake("2017-03-03")
    assert [status for status, _ in standing(study).values()] == ["received", "received", "missing"]
    assert not todos.due_from(oregon.member("submitter"))

    letter = oregon.browser("compliance").get(f"/studies/{study.pk}/letters/{notice.pk}/")
    text = PdfReader(io.BytesIO(letter.content)).pages[0].extract_text()
    assert "March 2, 2017" in text and "NEVER" in text and "DAY30" not in text


def test_an_incomplete_record_gets_one_second_notice_of_its_own(oregon, wake):
    oregon.amend(lambda rules: rules["studies"]["record_review"]["second_notice"].update(days=10))
    oregon.enroll("M1")
    study = begin(oregon)

    def provide_and_return(provided, returned):
        wake(provided)
        provide(oregon, study, "M1")
        wake(returned)
        records.return_record(
            record=study.records.get(), reason="No chart", by=oregon.member("auditor")
        )
        return standing(study)["M1"]

    assert provide_and_return("2017-01-02", "2017-01-03") == ("awaited", "2017-01-30")
    assert provide_and_return("2017-01-04", "2017-04-01") == ("awaited", "2017-04-11")
    assert provide_and_return("2017-04-11", "2017-04-12") == ("missing", "2017-04-11")
    review(oregon, study, "M1")  # the auditor can think again
    assert standing(study)["M1"][0] == "reviewed"


def test_results_at_and_past_each_standard(oregon, wake, rows_at):
    oregon.enroll("MANY", "PENDED", "UNSEEN", "NO-CARE")
    oregon.submit(
        *(dental("MANY", f"2016-03-{day:02}", id=f"C{day}") for day in range(1, 21)),
        dental("MANY", "2016-03-20", "D0120", **replacing("C20")),
        *(dental("PENDED", f"2016-04-{day:02}", "D2140") for day in range(1, 8)),
    )
    study, auditor = begin(oregon), oregon.member("auditor")
    oregon.submit(dental("UNSEEN", "2016-05-01", "D0140"))  # too late: the sample is drawn
    with pytest.raises(BadInput, match="must have a record"):
        provide(oregon, study, "MANY", answer="no_care")
    provide(oregon, study, "MANY", "PENDED", "UNSEEN")
    provide(oregon, study, "NO-CARE", answer="no_care")
    with pytest.raises(Conflict, match="Still open: 4"):
        results.complete_review(study=study, by=auditor)

    def finish(errors, omissions):
        wrong = {"procedure": "D0150", "units": "2"}
        review(oregon, study, "MANY", lambda s: [x | wrong for x in s[:errors]] + s[errors:])
        review(
            oregon,
            study,
            "UNSEEN",
            lambda _: [unreported(f"2016-05-0{n + 1}") for n in range(omissions)],
        )
        results.complete_review(study=study, by=auditor)
        found = {r.measure: r for r in oregon.run("2016").results.all()}
        return [found[part] for part in PARTS]

    review(oregon, study, "PENDED")
    review(oregon, study, "NO-CARE")
    wake("2017-01-15")
    at = finish(errors=1, omissions=3)
    assert [(r.numerator, r.denominator, r.status) for r in at] == [
        (3, 30, "met"),
        (0, 4, "met"),
        (1, 20, "met"),
    ]
    assert [r.extra["estimate"] for r in at] == [3, 0, 0]  # 10% of 27, and (5% - 5%) of 20

    actions.reopen_study(study=study, reason="A page was overlooked.", by=auditor)
    past = finish(errors=2, omissions=4)
    assert [(r.value, r.status) for r in past[::2]] == [("12.90", "not_met"), ("10.00", "not_met")]
    assert past[2].extra["estimate"] == 1  # (10% - 5%) of 20

    officer = oregon.browser("compliance")
    first_time = officer.get(at[2].get_absolute_url()).text
    assert first_time.count("the record shows D0150") == 1 and "less the 5% tolerance" in first_time
    listed = rows_at(officer, f"/studies/{study.pk}/downloads/omission/")
    assert [row["Error"] for row in listed] == ["Yes"] * 4 + ["No"] * 27


def test_a_missing_record_misses_its_standard_and_leaves_the_other_rates(oregon, wake):
    oregon.enroll(*(f"M{number}" for number in range(8)))
    oregon.submit(*(dental(f"M{number}") for number in range(8)))
    study = begin(oregon, member_sample=8, encounter_sample=8)
    provided = [f"M{number}" for number in range(6)]
    provide(oregon, study, *provided)
    for member in provided:
        review(oregon, study, member, lambda services, m=member: services * (m != "M0"))
    wake("2017-01-31")
    wake("2017-03-03")

    results.complete_review(study=study, by=oregon.member("auditor"))

    found = {r.measure: r for r in oregon.run("2016").results.all()}
    assert [(found[part].numerator, found[part].denominator) for part in PARTS] == [
        (0, 5),
        (2, 8),
        (1, 6),
    ]
    assert found["missing_records"].status == "not_met"


def test_without_a_review_the_measures_say_why_they_do_not_apply(oregon):
    found = oregon.run("2016").results.filter(measure__in=PARTS)

    assert [(r.status, r.reason) for r in found] == [
        ("not_applicable", "No record review has been done for 2016.")
    ] * 3
    with pytest.raises(Conflict, match="No enrollment"):
        begin(oregon)
    oregon.enroll(span("M1", "2014-01-01", "2014-12-31"))
    assert begin(oregon).status == "canceled"


def test_the_whole_review_in_the_api(oregon):
    oregon.enroll("M1")
    oregon.submit(dental("M1"))
    auditor, plan = oregon.api("auditor"), oregon.api("submitter")
    begun = {"plan": "A", "key": "record_review", "period": "2016"}
    study = auditor.post("/api/v1/studies/", begun, JSON).json()["id"]
    jobs.finish(lanes=[f"studies:{oregon.plan.pk}"])
    (record,) = plan.get(f"/api/v1/sampled-records/?study={study}").json()["results"]
    url = f"/api/v1/sampled-records/{record['id']}/"
    entry = {
        "services": [unreported("2016-07-10") | {"procedure": "D1110"}, unreported("2016-08-01")]
    }

    assert auditor.post(f"{url}review/", entry, JSON).status_code == 409
    assert plan.post(f"{url}provide/").status_code == 400
    chart = {"documents": SimpleUploadedFile("chart.pdf", b"%PDF-1.4")}
    assert plan.post(f"{url}provide/", chart).json()["documents"][0]["name"] == "chart.pdf"
    assert plan.post(f"{url}review/", entry, JSON).status_code == 403
    for wrong in (unreported("2017-01-01"), unreported("2016-08-01") | {"control_number": "E1"}):
        assert auditor.post(f"{url}review/", {"services": [wrong]}, JSON).status_code == 400
    found = auditor.post(f"{url}review/", entry, JSON).json()["review"]
    assert (found["differences"], found["omitted"]) == ({}, 1)
    assert plan.get(url).json()["review"] is None
    assert (
        "What the review found"
        not in oregon.browser("submitter").get(url.removeprefix("/api/v1")).text
    )

    done = auditor.post(f"/api/v1/studies/{study}/complete/").json()

    assert done["results"]["omission"]["rate"] == "50.00"
    assert plan.get(url).json()["review"] == found
    assert plan.post(f"{url}provide/", {"answer": "on_site"}).status_code == 409


def test_a_misnamed_file_stops_a_batch_and_queries_do_not_grow_with_records(oregon):
    oregon.enroll(*(f"M{number}" for number in range(12)))
    study, officer, api = begin(oregon), oregon.browser("compliance"), oregon.api("compliance")

    def send(*names):
        starts = {"pdf": b"%PDF-1.4", "png": b"\x89PNG\r\n\x1a\n"}
        documents = [SimpleUploadedFile(name, starts[name[-3:]]) for name in names]
        return officer.post(study.get_absolute_url(), {"documents": documents})

    assert "R013.pdf: Start its name with" in send("R001.pdf", "R013.pdf").text
    assert not study.records.filter(status="received")
    send("R001.pdf", "r1 x-ray.png", "R012_chart.pdf")
    assert {r.number: r.documents.count() for r in study.records.filter(status="received")} == {
        1: 2,
        12: 1,
    }

    for client, url in ((officer, study.get_absolute_url()), (api, "/api/v1/sampled-records/")):
        counts = []
        client.get(url)  # the first page also clears the last message
        for status in ("received", "awaited"):
            with CaptureQueriesContext(connection) as queries:
                client.get(url, {"status": status})
            counts.append(len(queries))
        assert counts[0] == counts[1]
