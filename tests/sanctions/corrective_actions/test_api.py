import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from tests.sanctions.corrective_actions import steps
from tests.support.world import World

TERMS = {
    "root_cause": "The feed stopped.",
    "actions": [{"action": "Restart it", "owner": "Data manager"}],
    "milestones": [{"title": "Restored", "due": "2017-02-01", "evidence": "Log"}],
    "targets": [
        {"measure": "volume.dental", "stratum": "CFC", "comparison": "at_least", "value": "40.5"}
    ],
    "target_date": "2017-03-31",
}


def post(client, path, status=200, **body):
    json = {} if "documents" in body else {"content_type": "application/json"}
    response = client.post(f"/api/v1/{path}/", body, **json)
    assert response.status_code == status, response.text
    return response.json()


def proof():
    return [SimpleUploadedFile("proof.txt", b"proof")]


def test_every_step_from_a_finding_to_a_met_cap(measured):
    state, plan = measured.api("reviewer"), measured.api("compliance")
    measured.run("2016Q3")
    listed = state.get("/api/v1/findings/?status=open&plan=a").json()["results"]
    found = {each["measure"]: each["id"] for each in listed}
    dismissed = post(state, f"findings/{found['volume.vision']}/dismiss", reason="Ours.")
    assert dismissed["status"] == "dismissed"
    entered = post(state, "findings", 201, plan="A", title="No contact", description="None named.")

    sent = {"area": "Volume", "severity": "high", "recommended_solution": "Send them."}
    notice = post(state, "notices", 201, findings=[found["volume.dental"], entered["id"]], **sent)
    at = f"notices/{notice['id']}"
    assert (notice["due"], notice["cap"]) == ("2017-01-17", None)
    assert post(state, f"{at}/extend", due="2017-01-20", reason="Asked.")["due"] == "2017-01-20"
    plan.put(f"/api/v1/{at}/draft/", {"text": "So far"}, content_type="application/json")
    assert plan.get(f"/api/v1/{at}/draft/").json()["values"] == {"text": "So far"}
    assert state.get(f"/api/v1/{at}/draft/").status_code == 404
    cited = {"kind": "circumstances", "circumstance": "staffing", "text": "Two left."}
    answered = post(plan, f"{at}/answer", documents=proof(), **cited)
    assert answered["answers"][0]["documents"][0]["name"] == "proof.txt"
    post(state, f"{at}/decide", 409, decision="accept", reason="Fine.", turn=notice["turn"])
    escalated = post(
        state, f"{at}/decide", decision="escalate", reason="No.", turn=answered["turn"]
    )

    at = f"caps/{escalated['cap']}"
    partly = {"actions": [{"owner": "Data manager"}], "target_date": "2017-03-31"}
    saved = plan.put(f"/api/v1/{at}/draft/", partly, content_type="application/json")
    assert saved.json()["values"] == partly
    assert 'value="Data manager"' in measured.browser("compliance").get(f"/{at}/versions/new/").text
    post(state, f"{at}/extend", due="2017-01-31", reason="Asked.")
    post(plan, f"{at}/propose", **TERMS)
    post(state, f"{at}/ask-for-changes", reason="Sooner.")
    post(plan, f"{at}/propose", **TERMS | {"target_date": "2017-03-01"})
    cap = post(state, f"{at}/agree", version=2)
    assert (cap["status"], cap["agreed"], cap["on_time"]) == ("active", 2, True)
    assert cap["versions"][0]["terms"] == TERMS
    post(plan, f"{at}/propose", **TERMS)
    assert post(state, f"{at}/keep", reason="No more time.")["agreed"] == 2

    milestone = f"milestones/{cap['milestones'][0]['id']}"
    assert post(plan, f"{milestone}/complete", text="Done.", documents=proof())["done_on"]
    assert not post(state, f"{milestone}/reopen", reason="Wrong log.")["done_on"]
    (reading,) = plan.get(f"/api/v1/{at}/progress/").json()[0]["readings"]
    assert (reading["period"], reading["value"], reading["on_target"]) == ("2016Q3", "0.000", False)
    post(plan, f"{at}/close", 403, outcome="met", reason="We say so.")
    assert post(state, f"{at}/close", outcome="met", reason="Fixed.")["status"] == "met"

    post(plan, f"cases/{cap['case']}/messages", 201, text="Thank you.")
    entries = plan.get(f"/api/v1/case-entries/?case={cap['case']}").json()["results"]
    assert (entries[0]["text"], entries[-1]["event"]) == ("Thank you.", "notice.sent")
    assert plan.get(entries[-1]["letter"]).status_code == 200


def test_work_is_assigned_by_a_reviewers_address(oregon):
    state, colleague = oregon.api("reviewer"), oregon.member("reviewer", number=2)
    notice = steps.answer(oregon, steps.notice(oregon))
    case = state.get(f"/api/v1/cases/{notice.case_id}/").json()
    assert (case["notice"], case["cap"], case["exception"]) == (notice.pk, None, None)
    (work,) = state.get("/api/v1/queue/").json()["results"]

    post(state, f"cases/{notice.case_id}/assign", 400, reviewer="nobody@example.test")
    assigned = post(state, f"queue/{work['id']}/assign", reviewer=colleague.person.email)

    assert assigned["reviewer"] == colleague.person.email
    assert steps.now(notice).case.reviewer == colleague
    assert state.get("/api/v1/todos/").json()["results"] == []
    assert post(state, f"notices/{notice.pk}/withdraw", reason="Ours.")["status"] == "withdrawn"


def test_a_notice_cannot_carry_another_states_finding(oregon):
    theirs = steps.finding(World("oregon", "elsewhere"))
    sent = {"area": "x", "severity": "low", "recommended_solution": "x"}

    problem = post(oregon.api("reviewer"), "notices", 400, findings=[theirs.pk], **sent)

    assert problem["errors"] == {"findings": [f"There is no finding {theirs.pk}."]}


@pytest.mark.parametrize("query", ["case=abc", f"case={10**30}", "case=1.5"])
def test_a_bad_filter_is_no_server_error(oregon, query):
    assert oregon.api("reviewer").get(f"/api/v1/case-entries/?{query}").status_code in (200, 400)
