"""Encounters, pends and member lists."""

from django.test import Client

from demo.synthetic import files
from portal.accounts import tokens
from portal.activity.models import AuditEvent
from portal.submissions import pends
from tests.rest.calls import Caller
from tests.support.claims import dental
from tests.support.world import span


def audited(world):
    return list(AuditEvent.visible_to(world.member("reviewer")).values_list("verb", flat=True))


def test_a_plan_finds_its_claims_and_the_state_consents_to_deleting_a_pend(oregon, clock):
    oregon.enroll("M1")
    claims = [dental(id="GOOD", paid_amount="48"), dental("X1", id="P1"), dental("X2", id="P2")]
    sent = oregon.submit(*claims, received="2016-08-01")
    plan, state = Caller(oregon, "submitter"), Caller(oregon, "reviewer")
    rival = Caller(oregon, "submitter", "B")

    first = plan.post("encounters/search/?limit=2")
    second = plan.post(first["next"])
    assert [[row["claim_id"] for row in page["results"]] for page in (first, second)] == [
        ["P2", "P1"],
        ["GOOD"],
    ]
    assert second["next"] is plan.post("encounters/search/?limit=3")["next"] is None
    (found,) = state.post("encounters/search/", plan="a", identifier="M1")["results"]
    assert (found["standing"], found["paid"], found["submission"]) == ("live", "48.00", sent.pk)
    assert state.post("encounters/search/", 400)["errors"] == {
        "plan": ["Give the code of one plan."]
    }
    rival.post("encounters/search/", 400, plan="A")
    assert rival.post("encounters/search/")["results"] == []
    _, secret = tokens.issue(oregon.member("submitter"), "reader", 1, read_only=True)
    reader = Client(headers={"Authorization": f"Bearer {secret}"})
    assert reader.post("/api/v1/encounters/search/").status_code == 200
    assert reader.post("/api/v1/pend-deletions/").status_code == 403

    number = sent.control_number(2)
    whole = state.get(f"encounters/{number}/")
    assert (whole["plan"], whole["member_id"], whole["lines"][0]["hcpcs"]) == ("A", "X1", "D1110")
    assert whole["edits"][0]["critical"] and whole["history"][0]["standing"] == "pended"
    plan.get(f"encounters/{sent.control_number(4)}/", 404)
    rival.get(f"encounters/{number}/?plan=B", 404)

    clock("2016-10-03")  # day 63
    assert plan.rows("pends/?overdue=false", "due") == ["2016-10-03"] * 2
    clock("2016-10-04")
    assert state.rows("pends/?plan=A&overdue=true", "claim_id") == ["P1", "P2"]
    asked = plan.post("pend-deletions/", 201, control_number=number, reason="Not ours")
    plan.post(f"pend-deletions/{asked['id']}/decide/", 403, approve=True, reason="Agreed")
    state.post(f"pend-deletions/{asked['id']}/decide/", approve=True, reason="Agreed")
    assert plan.rows("pends/", "claim_id") == ["P2"]
    pends.refresh(oregon.plan.pk)
    (notice,) = plan.rows("pend-notices/")
    assert b"P2,X2" in plan.get(f"pend-notices/{notice}/download/")
    reads = {"encounters.searched", "encounter.viewed", "pends.viewed", "pend_notice.downloaded"}
    assert reads <= set(audited(oregon))


def test_a_checked_file_is_sent_with_no_second_upload(ohio):
    plan = Caller(ohio, "submitter")
    check = plan.upload("submissions/", 201, file=("a.csv", b"claim_id"), dry_run=True)

    sent = plan.post(f"submissions/{check['id']}/send/", 201)

    assert (sent["sha256"], sent["dry_run"]) == (check["sha256"], False)
    assert plan.post(f"submissions/{check['id']}/send/")["id"] == sent["id"]


def test_a_member_list_is_sent_answered_and_resolved(ohio):
    ohio.enroll("M1", "M2", span("M3", plan="B"))
    plan, state = Caller(ohio, "submitter"), Caller(ohio, "reviewer")
    state.post("member-lists/", 400, plan="A", period="2016")
    own, other = (state.post("member-lists/", 201, plan=code, period="2016Q3") for code in "AB")
    url = f"member-lists/{own['id']}"

    assert b"M2" in plan.get(f"{url}/download/")
    plan.upload(f"{url}/answer/", 202, file=("ours.csv", files.table([span("M1")])))
    ohio.finish()
    (difference,) = state.get(f"{url}/differences/")["results"]
    assert (difference["member_id"], difference["plan_says"]) == ("M2", "Not enrolled")
    state.post(f"{url}/resolve/", resolution="state", differences=[difference["id"]])
    Caller(ohio, "submitter", "B").post(f"member-lists/{other['id']}/agree/")
    ohio.finish()

    assert state.rows("member-lists/", "status") == ["agreed", "agreed"]
    (source,) = state.rows("reference-files/?status=loaded&kind=enrollment")
    assert b"M3" in state.get(f"reference-files/{source}/download/")
    reads = {"member_list.viewed", "member_list.downloaded", "reference_file.downloaded"}
    assert reads <= set(audited(ohio))
