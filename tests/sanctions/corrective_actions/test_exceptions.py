from datetime import date

import pytest
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile

from measures.models import Exclusion
from portal.problems import BadInput, Conflict
from sanctions.corrective_actions.actions import exceptions
from sanctions.corrective_actions.models import ExceptionRequest, Finding
from tests.sanctions.corrective_actions import steps
from tests.sanctions.corrective_actions.steps import audited, due_from, now
from tests.support.claims import dental
from tests.support.world import span

JANUARY = {"served_from": date(2016, 1, 1), "served_to": date(2016, 1, 31)}


def ask(world, **given):
    asked = {
        "circumstance": "system_changes",
        "explanation": "A new claims system.",
        "documents": [steps.document()],
        "measures": ["late"],
    }
    return exceptions.request_exception(by=world.member("compliance"), **asked | given)


def decide(world, asked, decision, role="reviewer"):
    exceptions.decide_exception(
        exception=asked, decision=decision, reason="Reviewed.", by=world.member(role)
    )


def test_an_approved_exception_takes_its_claims_out_of_the_measure(oregon):
    oregon.enroll(span(population=""))
    days = ("2016-01-31", "2016-02-01", *(f"2016-08-{day:02}" for day in range(1, 10)))
    oregon.submit(*(dental(served=day) for day in days), received="2016-09-01")
    asked = ask(oregon, **JANUARY)
    assert due_from(oregon, "reviewer") == [
        (f"Decide on exception request 1: {asked.case.title}", "2017-01-30")
    ]
    assert oregon.fraction("late", "2016Q3") == (2, 11)

    decide(oregon, asked, "approve")

    assert oregon.fraction("late", "2016Q3") == (1, 10)
    assert Finding.unscoped.get(measure="late").status == "cleared"
    assert audited(asked) == ["exception.requested", "exception.approved"]
    with pytest.raises(Conflict):
        decide(oregon, asked, "approve")
    assert Exclusion.unscoped.get().label == str(asked)


def test_neither_a_denial_nor_the_states_silence_leaves_anything_out(oregon, clock):
    asked = ask(oregon, **JANUARY)
    clock("2017-03-01")
    oregon.new_day()
    assert now(asked).status == "pending"
    with pytest.raises(PermissionDenied):
        decide(oregon, asked, "approve", "compliance")

    decide(oregon, asked, "deny")

    assert not Exclusion.unscoped.exists() and due_from(oregon, "reviewer") == []


def test_a_request_is_bounded_documented_and_made_once(oregon, subtests):
    for where, given in [
        ("served_from", {}),
        ("served_to", {"served_from": date(2016, 1, 1)}),
        ("served_to", JANUARY | {"served_to": date(2015, 12, 31)}),
        ("received_from", {"received_to": date(2016, 1, 1)}),
        ("measures", JANUARY | {"measures": []}),
        ("measures", JANUARY | {"measures": ["late", "nonesuch"]}),
        ("circumstance", JANUARY | {"circumstance": "weather"}),
        ("documents", JANUARY | {"documents": []}),
        ("claim_ids", {"claim_ids": list(map(str, range(5001)))}),
    ]:
        with subtests.test(f"{where}: {given}"):
            with pytest.raises(BadInput) as refusal:
                ask(oregon, **given)
            assert refusal.value.problems[0].where == where

    ask(oregon, **JANUARY)
    with pytest.raises(Conflict, match="already covers the same claims"):
        ask(oregon, **JANUARY)


@pytest.mark.parametrize("by_api", [False, True])
def test_a_plan_asks_for_listed_claims_and_the_state_decides(oregon, by_api):
    client = oregon.api if by_api else oregon.browser
    form = {"circumstance": "staffing", "explanation": "Two left.", "measures": ["late"]}
    form["documents"] = SimpleUploadedFile("roster.txt", b"roster")
    form["claim_ids"] = ["C1", "C 2"] if by_api else "C1\r\n C 2,C1\n"

    client("compliance").post("/api/v1/exceptions/" if by_api else "/exceptions/new/", form)
    asked = ExceptionRequest.unscoped.get()
    url = f"/api/v1/exceptions/{asked.pk}/" if by_api else asked.get_absolute_url()
    assert "C 2" in client("reviewer").get(url).text
    assert audited(asked)[-1] == "exception.claims_viewed"
    client("reviewer").post(url + "decide/" * by_api, {"decision": "approve", "reason": "Fair."})

    assert Exclusion.unscoped.get().claim_ids == ["C1", "C 2"]


def test_a_plan_can_withdraw_its_request(oregon):
    asked = ask(oregon, **JANUARY)

    oregon.browser("compliance").post(f"{asked.get_absolute_url()}withdraw/", {"reason": "Fixed."})

    assert now(asked).status == "withdrawn" and due_from(oregon, "reviewer") == []
