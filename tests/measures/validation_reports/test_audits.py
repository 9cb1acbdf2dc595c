"""When the independent audit is due, and the state's reminder of it."""

from datetime import date

import pytest

from measures.validation_reports import audits
from measures.validation_reports.models import EncounterAudit
from portal.accounts.models import Plan
from portal.activity.models import Todo

AUDIT = {
    "auditor": "An Invented Firm",
    "completed_on": "2014-06-30",
    "covers_from": "2013-01-01",
    "covers_to": "2013-12-31",
}


@pytest.mark.parametrize(
    ("began", "audited", "due"),
    [
        (None, date(2016, 2, 29), date(2019, 2, 28)),
        (date(2014, 1, 1), None, date(2017, 1, 1)),
        (date(2013, 12, 31), None, None),
        (None, None, None),
        (date(2016, 1, 1), date(2012, 5, 1), date(2015, 5, 1)),
    ],
)
def test_an_audit_is_due_three_years_after_the_last_or_after_a_new_plan_began(began, audited, due):
    last = audited and EncounterAudit(completed_on=audited)

    assert audits.AuditSchedule(Plan(start_date=began), last, date(2017, 1, 1)).due_on == due


def reminders(world, today):
    audits.remind_of_audits(world.state, date.fromisoformat(today))
    return list(
        Todo.unscoped.filter(key__startswith="encounter-audit").values_list("plan__code", "due")
    )


def test_the_state_is_reminded_180_days_ahead_until_it_records_the_next_audit(ohio):
    ohio.browser("reviewer").post("/reports/audits/", AUDIT | {"plan": ohio.plan.pk})

    assert reminders(ohio, "2016-12-31") == []
    assert reminders(ohio, "2017-01-01") == [("A", date(2017, 6, 30))]

    state, plan = ohio.api("administrator"), ohio.api("compliance")
    newer = AUDIT | {"plan": "A", "completed_on": "2016-01-15"}
    assert plan.post("/api/v1/encounter-audits/", newer).status_code == 403
    future = newer | {"completed_on": "2099-01-01"}
    assert state.post("/api/v1/encounter-audits/", future).status_code == 400
    url = f"/api/v1/encounter-audits/{state.post('/api/v1/encounter-audits/', newer).json()['id']}/"
    assert reminders(ohio, "2017-01-01") == []
    due = plan.get("/api/v1/encounter-audits/due/").json()["results"]
    assert [(each["plan"], each["due_on"]) for each in due] == [("A", "2019-01-15")]
    assert ohio.api("compliance", "B").get(url).status_code == 404

    assert state.post(f"{url}posted/", {"posted_at": "javascript:alert(1)"}).status_code == 400
    assert (
        state.post(f"{url}posted/", {"posted_at": "https://state.example/audit"}).status_code == 200
    )
    assert (
        b"https://state.example/audit" in ohio.browser("compliance").get("/reports/audits/").content
    )
    assert state.post(f"{url}withdraw/").status_code == 200
    assert reminders(ohio, "2017-01-01") == [("A", date(2017, 6, 30))]


def test_an_older_plan_with_no_audit_on_record_gets_a_reminder_with_no_date(ohio):
    Plan.unscoped.filter(code="B").update(start_date=date(2010, 1, 1))

    assert reminders(ohio, "2017-01-01") == [("B", None)]
