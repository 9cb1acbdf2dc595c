"""Accepted encounters that the state orders corrected (Oregon, II.D and III.A.8)."""

from datetime import date

import pytest
from django.core.exceptions import PermissionDenied

from portal import jobs
from portal.activity.notifications import todos
from portal.problems import BadInput, Conflict
from portal.submissions.actions import correction_orders
from portal.submissions.models import CorrectionOrder
from tests.support.claims import dental, replacing, visit, voiding
from tests.support.world import span

NAMES = ("IGNORED", "ON_TIME", "LATE", "VOIDED", "UNCHANGED", "PENDS", "WITHDRAWN")


def order(world, *numbers, by="reviewer"):
    return correction_orders.order_corrections(
        plan=world.plan, control_numbers=numbers, reason="The code is wrong.", by=world.member(by)
    )


@pytest.fixture
def ordered(oregon, clock):
    """Seven encounters ordered corrected on August 1, so that day 63 is October 3."""
    clock("2016-08-01")
    oregon.enroll(*(span(name, population="") for name in NAMES))
    sent = oregon.submit(*(dental(name, id=name) for name in NAMES))
    order(oregon, *map(sent.control_number, range(1, 8)))
    clock("2016-10-03")
    oregon.submit(
        dental("ON_TIME", code="D0120", id="A", **replacing("ON_TIME")),
        dental("VOIDED", id="B", **voiding("VOIDED")),
        dental("UNCHANGED", id="C", **replacing("UNCHANGED")),
        dental("PENDS", id="D", charge_amount="", **replacing("PENDS")),
    )
    clock("2016-10-04")
    oregon.submit(dental("LATE", id="E", charge_amount="70", **replacing("LATE")))
    correction_orders.withdraw_orders(
        plan=oregon.plan,
        control_numbers=[sent.control_number(7)],
        reason="Our mistake.",
        by=oregon.member("reviewer"),
    )
    return oregon


def test_an_order_is_open_until_a_void_or_a_changed_replacement_is_accepted(ordered):
    rows = ordered.stored("SELECT claim_id, resolved_on FROM ordered_corrections")
    listed = ordered.api("submitter").get("/api/v1/pends/").json()["results"]
    jobs.finish(lanes=[f"pends:{ordered.plan.pk}"])

    assert {row["claim_id"]: row["resolved_on"] for row in rows} == {
        "IGNORED": None,
        "ON_TIME": date(2016, 10, 3),
        "LATE": date(2016, 10, 4),
        "VOIDED": date(2016, 10, 3),
        "UNCHANGED": None,
        "PENDS": None,
    }
    assert [(row["claim_id"], row["ordered"], row["due"]) for row in listed] == [
        (name, True, "2016-10-03") for name in ("IGNORED", "UNCHANGED", "PENDS")
    ]
    assert [(todo.title, todo.due) for todo in todos.due_from(ordered.member("submitter"))] == [
        ("Correct 3 claims", date(2016, 10, 3))
    ]


def test_orders_that_are_not_met_in_63_days_are_overdue_pends(ordered, clock):
    clock("2017-01-02")

    assert ordered.result("pends_overdue", "2016Q3").numerator == 0
    # IGNORED, LATE, UNCHANGED, and PENDS once although its replacement is overdue too.
    assert ordered.result("pends_overdue", "2016Q4").numerator == 4


def test_an_order_is_refused_whole_if_one_claim_cannot_take_it(oregon):
    oregon.enroll(span(population=""))
    sent = oregon.submit(dental(), dental(code="D0120"), dental("X"))
    live, taken, pended = map(sent.control_number, (1, 2, 3))
    order(oregon, taken)

    with pytest.raises(BadInput) as refused:
        order(oregon, live.lower(), taken, pended, "NONSENSE")
    with pytest.raises(PermissionDenied):
        order(oregon, live, by="compliance")

    assert [problem.message for problem in refused.value.problems] == [
        f'"{taken}" is already under an order to correct it.',
        f'"{pended}" is not a live encounter (pended).',
        '"NONSENSE" is not the control number of a claim of this plan.',
    ]
    assert CorrectionOrder.unscoped.count() == 1


def test_a_rulebook_without_the_rule_takes_no_orders(ohio):
    with pytest.raises(Conflict, match="does not provide"):
        order(ohio, ohio.submit(visit()).control_number(1))


def test_the_api_orders_lists_and_withdraws(oregon):
    oregon.enroll(span(population=""))
    number, url = oregon.submit(dental()).control_number(1), "/api/v1/correction-orders/"
    fields = {"plan": "A", "control_numbers": [number], "reason": "The code is wrong."}

    def post(role, to):
        return oregon.api(role).post(to, fields, content_type="application/json")

    assert post("compliance", url).status_code == 403
    assert post("reviewer", url).json()["orders"][0]["ordered_on"] == "2016-12-31"
    shown = oregon.api("submitter").get(f"/api/v1/encounters/{number}/").json()
    assert shown["orders"][0]["due"] == "2017-03-04"
    assert oregon.api("submitter", "B").get(url).json()["results"] == []
    assert post("reviewer", f"{url}withdraw/").json()["orders"][0]["withdrawn_on"] == "2016-12-31"
    assert post("reviewer", f"{url}withdraw/").status_code == 400
