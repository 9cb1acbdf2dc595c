import csv
import io

from portal.activity.models import AuditEvent
from portal.rejections.models import ExcerptFile
from tests.support import edi
from tests.support.claims import visit

MARKUP = "<b>=1+1</b>"


def counts(row):
    return row["claims"], row["rejected"], row["rate"]


def test_failures_add_up_by_cause_month_and_plan_and_show_their_rows(ohio, monkeypatch):
    ohio.enroll("M1")
    ohio.submit(
        visit(), visit("X1"), visit("X2"), visit(served="2016-07-11"), received="2016-10-31"
    )
    later = ohio.submit(visit("X3"), visit(served=MARKUP), received="2016-11-01")
    ohio.submit(visit("X4"), plan="B", received="2016-11-02")
    ohio.submit(visit("X5"), dry_run=True)
    ohio.upload(b"nothing that can be read", received="2016-11-03")

    own = ohio.api("vendor").get("/api/v1/rejections/summary/?months=3").json()
    assert counts(own["total"]) == (6, 4, "66.7") and own["total"]["refused_files"] == 1
    assert [(row["month"], *counts(row)) for row in own["months"]] == [
        ("2016-10", 4, 2, "50.0"),
        ("2016-11", 2, 2, "100.0"),
        ("2016-12", 0, 0, None),
    ]
    first = own["causes"][0]
    assert (first["edit"], first["claims"], first["rate"]) == ("not_enrolled", 3, "50.0")
    assert [month["claims"] for month in first["months"]] == [2, 1]
    assert ohio.api("vendor").get("/api/v1/rejections/summary/?plan=B").status_code == 400
    state = ohio.api("reviewer").get("/api/v1/rejections/summary/?months=2").json()
    assert [(row["plan"], row["rejected"]) for row in state["plans"]] == [("A", 2), ("B", 1)]

    officer, reviewer = ohio.browser("compliance"), ohio.browser("reviewer")
    assert "Plan B" in reviewer.get("/rejections/").text
    assert "Plan B" not in officer.get(f"/rejections/?plan={ohio.plans['B'].pk}").text
    link = f"{later.get_absolute_url()}?edit=not_enrolled#claims"
    assert link in officer.get("/rejections/?edit=not_enrolled").text
    exported = reviewer.get("/rejections/?causes-export=csv").getvalue().decode("utf-8-sig")
    assert next(csv.DictReader(io.StringIO(exported)))["Claims"] == "4"

    page = officer.get(later.get_absolute_url()).text
    assert "claim_start_date:</span> &lt;b&gt;=1+1&lt;/b&gt;</mark>" in page and MARKUP not in page

    # A large file is read once, by a job, and gives the same excerpts.
    errors, program = f"/api/v1/submissions/{later.pk}/errors/", ohio.api("submitter")
    small = program.get(errors).json()
    assert {"heading": "member_id", "text": "X3"} in small["results"][0]["excerpt"]
    monkeypatch.setattr("portal.rejections.excerpts.SMALL_BYTES", 10)
    assert program.get(errors).json()["excerpts_pending"]
    assert "are being looked up" in officer.get(later.get_absolute_url()).text
    ohio.finish()
    monkeypatch.delattr("portal.rejections.excerpts.excerpts_in")
    assert program.get(errors).json() == small and ExcerptFile.unscoped.count() == 1
    looks = AuditEvent.unscoped.filter(verb="submission.claims_viewed", by=ohio.member("submitter"))
    assert looks.count() == 3


def test_an_error_in_an_837_is_shown_beside_its_segment(ohio):
    ohio.enroll("M1")
    claims = edi.office_visit("C1"), edi.office_visit("C2", day="20161341")
    sent = ohio.upload(edi.x837(*claims).encode(), name="july.837")

    browser = ohio.browser("reviewer")
    claim = f"/plans/{ohio.plan.pk}/encounters/{sent.control_number(2)}/"
    for address in (sent.get_absolute_url(), claim):
        assert "<mark>DTP*472*D8*20161341~</mark>" in browser.get(address).text
