from datetime import date

import pytest

from measures.actions import finalizing
from portal.activity.models import AuditEvent
from portal.activity.notifications import todos
from portal.submissions import pends
from portal.submissions.actions import pend_deletions
from sanctions.corrective_actions.actions import exceptions
from tests.sanctions.corrective_actions.steps import document
from tests.support.claims import visit
from tests.support.cookbook import cookbook_world

pytestmark = pytest.mark.usefixtures("db", "clock")
JSON = "application/json"


def failing(claim_id, day=1):
    return visit("STRANGER", f"2016-01-{day:02}", id=claim_id)


def corrected(claim_id, day=1):
    return visit("M1", f"2016-01-{day:02}", id=claim_id)


def to_correct(world):
    rows = world.api("submitter").get("/api/v1/pends/?plan=A").json()["results"]
    return {row["claim_id"]: (row["due"], row["days_left"]) for row in rows}


def change_clock(world, action, *numbers, role="reviewer"):
    body = {"plan": "A", "control_numbers": numbers, "action": action, "reason": "Our file."}
    return world.api(role).post("/api/v1/clock-changes/", body, JSON)


def test_rule_13_day_120_is_in_time():
    world = cookbook_world(13)
    world.enroll("M1")
    world.submit(failing("A"), failing("B", 2), failing("C", 3), received="2016-02-01")
    world.submit(corrected("A"), received="2016-05-31")  # 28 + 31 + 30 + 31 = 120 days
    world.submit(corrected("B", 2), received="2016-06-01")

    counts = [world.result("aged_pends", f"2016Q{n}").numerator for n in (1, 2, 3)]

    assert counts == [0, 2, 1]


def test_rule_14_a_held_pend_is_left_out_and_then_has_a_new_120_days(clock):
    world = cookbook_world(14)
    world.enroll("M1")
    sent = world.submit(failing("OURS"), failing("THEIRS", 2), received="2016-02-01")
    ours = sent.control_number(1)
    clock("2016-07-05")
    assert world.result("aged_pends", "2016Q2").numerator == 2
    assert change_clock(world, "hold", ours, role="compliance").status_code == 403
    assert change_clock(world, "undo", ours).status_code == 400

    held = change_clock(world, "hold", ours).json()["changes"]

    assert to_correct(world) == {"OURS": (None, None), "THEIRS": ("2016-05-31", -35)}
    result = world.result("aged_pends", "2016Q2")
    assert (result.numerator, result.run.inputs["clock_changes"]) == (1, [held[0]["id"]])

    clock("2016-08-01")
    assert change_clock(world, "restart", ours).status_code == 201
    world.submit(failing("OURS"), received="2016-08-01")  # pending again changes nothing
    assert to_correct(world)["OURS"] == ("2016-11-29", 120)  # 30 + 30 + 31 + 29 days
    clock("2016-12-01")
    assert world.result("aged_pends", "2016Q4", as_of="2016-11-29").numerator == 1
    assert world.result("aged_pends", "2016Q4", as_of="2016-11-30").numerator == 2

    assert change_clock(world, "undo", ours).status_code == 201
    assert to_correct(world)["OURS"][0] == "2016-05-31"
    verbs = AuditEvent.unscoped.filter(verb__startswith="clocks.").order_by("pk")
    assert [event.verb for event in verbs] == ["clocks.held", "clocks.restarted", "clocks.restored"]


def test_a_clock_is_changed_only_where_the_rulebook_allows():
    assert change_clock(cookbook_world(13), "hold", "EAAAAAAAAAAA0000001").status_code == 409


def test_rule_15_a_challenged_claim_leaves_the_result_before_it_is_final(clock):
    world = cookbook_world(15)
    world.enroll("M1")
    world.submit(failing("A"), failing("B", 2), failing("C", 3), received="2016-02-01")
    clock("2016-07-05")
    assert world.result("aged_pends", "2016Q2").numerator == 3
    for claim_id, decision in (("A", "approve"), ("B", "deny")):
        asked = exceptions.request_exception(
            circumstance="state_reference_data",
            explanation="The member was enrolled.",
            documents=[document()],
            measures=["aged_pends"],
            claim_ids=[claim_id],
            by=world.member("compliance"),
        )
        exceptions.decide_exception(
            exception=asked, decision=decision, reason="Checked.", by=world.member("reviewer")
        )
    world.finish()
    card = world.run("2016Q2").scorecard

    finalizing.finalize(scorecard=card, by=world.member("reviewer"))

    card.refresh_from_db()
    result = card.run.results.get()
    assert (card.is_final, result.numerator, result.outputs.left_out) == (True, 2, 1)


def test_rule_20_a_rejection_has_seven_business_days(clock):
    def with_clock_changes(rules):
        rules["intake"]["clock_changes"] = {"assumption": "For the test."}

    world = cookbook_world(20, change=with_clock_changes)
    world.enroll("M1")
    claims = [failing(name, day) for day, name in enumerate(["A", "B", "C", "HELD", "GONE"], 1)]
    live = [corrected("LIVE", 9), corrected("TWIN", 9)]
    sent = world.submit(*claims, *live, received="2016-06-30")
    clock("2016-07-08")
    world.submit(failing("C", 3))
    assert change_clock(world, "hold", sent.control_number(4)).status_code == 201
    asked = pend_deletions.request_deletion(
        plan=world.plan,
        control_number=sent.control_number(5),
        reason="No member.",
        by=world.member("submitter"),
    )
    pend_deletions.decide_deletion(
        deletion=asked, approve=True, reason="Yes.", by=world.member("reviewer")
    )

    # July 1, 5, 6, 7, 8, 11 and 12 are the seven business days, since July 4 is a holiday.
    assert to_correct(world) == {**dict.fromkeys("ABC", ("2016-07-12", 4)), "HELD": (None, None)}
    pends.refresh(world.plan.pk)
    (todo,) = todos.due_from(world.member("submitter"))
    assert (todo.title, todo.due) == ("Correct 3 claims", date(2016, 7, 12))

    clock("2016-08-01")
    world.submit(corrected("A"), received="2016-07-12")
    world.submit(corrected("B", 2), received="2016-07-13")
    assert to_correct(world) == {"C": ("2016-07-12", -20), "HELD": (None, None)}
    assert world.fraction("rejections_corrected", "2016-07") == (2, 4)  # A and GONE, but not B or C
