"""Lists of claims, whose rows are in the warehouse and whose searches stay out of URLs."""

import csv
import io
import re

from portal.activity.models import AuditEvent
from tests.support.claims import dental

SECRET = "O'NEIL-7"


def claims_on(response):
    return re.findall(r">(claim-\w+)<", response.text)


def exported(response):
    return list(csv.DictReader(io.StringIO(response.getvalue().decode())))


def test_encounters_failures_and_pends_sort_filter_and_export(oregon, clock, monkeypatch):
    monkeypatch.setattr("portal.web.responses.PAGE_ROWS", 2)
    oregon.enroll("M1")
    file = oregon.submit(
        dental(id="claim-a", paid_amount="9"),
        dental(SECRET, id="claim-b", code="D0120", paid_amount="100.50"),
        dental(SECRET, id="claim-c", code="D0140"),
        dental(SECRET, id="claim-d", code="D0150", paid_amount="20"),
        received="2016-08-01",
    )
    oregon.submit(dental(id="claim-e", served="2016-09-01"), received="2016-08-02")
    clock("2016-10-04")  # day 64 for the first file's pends, day 63 for the second's
    plan = oregon.browser("submitter")
    encounters, pends = (f"/plans/{oregon.plan.pk}/{part}/" for part in ("encounters", "pends"))

    assert claims_on(plan.get(encounters, {"sort": "-paid"})) == ["claim-b", "claim-d"]
    assert claims_on(plan.get(encounters, {"sort": "paid"})) == ["claim-a", "claim-d"]
    assert claims_on(plan.get(encounters, {"standing": "live"})) == ["claim-a"]
    assert claims_on(plan.get(encounters, {"identifier": "M1"})) == ["claim-e", "claim-d"]

    search = {"identifier": SECRET, "sort": "-paid"}
    found = plan.post(encounters, search)
    assert claims_on(found) == ["claim-b", "claim-d"]
    assert "NEIL" not in "".join(re.findall(r'(?:href|action)="[^"]*"', found.text))
    assert claims_on(plan.post(encounters, search | {"page": 2})) == ["claim-c"]
    rows = exported(plan.post(encounters, search | {"export": "csv"}))
    assert [(row["Claim"], row["Paid"], row["Standing"]) for row in rows] == [
        ("claim-b", "100.50", "Pended"),
        ("claim-d", "20.00", "Pended"),
        ("claim-c", "", "Pended"),
    ]
    assert AuditEvent.unscoped.get(verb="list.exported").detail["member_level"]
    assert "NEIL" not in str(list(AuditEvent.unscoped.values()))

    assert claims_on(plan.get(pends, {"deadline": "ahead"})) == ["claim-e"]
    late = exported(plan.get(pends, {"deadline": "past", "sort": "-claim", "export": "csv"}))
    assert [(row["Claim"], row["Correct by"]) for row in late] == [
        (f"claim-{letter}", "2016-10-03") for letter in "dcb"
    ]
    assert claims_on(plan.get(pends, {"edit": "service_after_receipt"})) == ["claim-e"]

    failures = plan.post(file.get_absolute_url(), {"listing": "", "identifier": "claim-c"})
    assert set(claims_on(failures)) == {"claim-c"}
    assert not failures.context["form"].is_bound
