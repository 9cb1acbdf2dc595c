"""Who hears of what. No job that sends a message is run here."""

import json

import pytest

from measures.actions import finalizing
from portal import jobs
from portal.accounts.roles import Permission
from portal.activity.notifications import reminders, todos
from portal.reference_data import reference
from portal.reference_data.actions import receive_reference
from portal.web.uploads import Upload
from portal.webhooks import events
from portal.webhooks.models import Endpoint, EventType
from sanctions.ledger.actions import intent
from tests.sanctions.corrective_actions import steps as cases
from tests.sanctions.ledger import steps as money
from tests.support.claims import visit
from tests.support.world import World


@pytest.fixture
def heard(ohio):
    """`heard("A")` gives the messages for plan A since it was last asked."""
    owners = {"state": (ohio.state, None), "A": (ohio.state, ohio.plan)}
    owners |= {
        "B": (ohio.state, ohio.plans["B"]),
        "elsewhere": (World("ohio", "other").state, None),
    }
    endpoints = {
        name: Endpoint.unscoped.create(state=state, plan=plan, events=EventType.values)
        for name, (state, plan) in owners.items()
    }

    def since_last_time(name):
        queued = endpoints[name].deliveries.order_by("pk")
        messages = [json.loads(delivery.body) for delivery in queued]
        queued.delete()
        return messages

    yield since_last_time
    assert since_last_time("B") == since_last_time("elsewhere") == []


def steps(messages):
    return [(message["type"], message["data"].get("step")) for message in messages]


def test_a_judged_file_is_told_without_its_name_or_its_members(ohio, heard):
    sent = ohio.submit(visit("DOE123"), name="jane-doe.csv", by=ohio.member("submitter"))
    upload, by = Upload.of("jane-doe.csv", b"member\nDOE123\n"), ohio.member("administrator")
    receive_reference(state=ohio.state, kind="enrollment", upload=upload, by=by)
    jobs.finish(lanes=[reference.lane_of(ohio.state.pk)])

    (own,), of_state = heard("A"), heard("state")

    assert own["type"] == "submission.judged" and own["timestamp"].startswith("2016-12-31T18:0")
    expected = {"id": sent.pk, "plan": "A", "status": "processed", "accepted": 0, "rejected": 1}
    assert expected.items() <= own["data"].items()
    assert [each["type"] for each in of_state] == ["submission.judged", "reference_file.judged"]
    assert of_state[1]["data"]["status"] == "refused"
    assert "doe" not in json.dumps(of_state).lower()


def test_a_scorecard_is_told_only_when_a_result_moves_or_it_is_made_final(ohio, heard):
    told = []
    for missed in (1, 1, 2):
        run = money.store(ohio, "2016Q3", *money.emergency(missed), final=False)
        told.append([each["type"] for each in heard("A")])
    finalizing.finalize(scorecard=run.scorecard, by=ohio.member("reviewer"))

    assert told == [["scorecard.changed"], [], ["scorecard.changed"]]
    (final,) = heard("A")
    assert final["type"] == "scorecard.finalized"
    assert (final["data"]["period"], final["data"]["final_version"]) == ("2016Q3", 1)


def test_a_notice_is_told_and_a_finding_is_not(ohio, heard):
    found = cases.finding(ohio, title="Jane Doe's claims are missing")
    assert heard("A") == []

    notice = cases.answer(ohio, cases.notice(ohio, found))

    messages = heard("A")
    assert steps(messages) == [("notice.sent", "sent"), ("notice.changed", "answered")]
    assert messages[0]["data"]["id"] == notice.pk and "Doe" not in json.dumps(messages)


def test_a_plan_hears_nothing_of_a_sanction_until_the_state_tells_it(ohio, heard):
    sanction = money.other(ohio)
    assert (steps(heard("state")), heard("A")) == ([("sanction.changed", "proposed")], [])

    intent.send_notice_of_intent(sanction=sanction, by=ohio.member("reviewer"))
    assert steps(heard("A")) == [("sanction.intent_sent", "intent_sent")]
    intent.respond(sanction=sanction, response="No objection.", by=ohio.member("compliance"))
    money.approve(ohio, sanction)

    assert steps(heard("A")) == [
        ("sanction.changed", "responded"),
        ("sanction.assessed", "assessed"),
    ]


def test_a_plan_hears_only_of_its_own_deadlines(ohio, heard, clock):
    due = ohio.state.today().replace(2017, 1, 10)
    for key, to in (("ours", Permission.ANSWER_NOTICES), ("theirs", Permission.REVIEW_CASES)):
        todos.assign(key, plan=ohio.plan, to=to, title="Answer", url="/", due=due)

    for day in (2, 3, 3, 4, 7, 10, 11, 12):
        clock(f"2017-01-{day:02}")
        reminders.remind(ohio.state.pk)

    told = [(each["type"], each["data"]["days_left"]) for each in heard("A")]
    assert told == [*(("deadline.approaching", n) for n in (7, 3, 0)), ("deadline.missed", -1)]
    assert len(heard("state")) == 8


def test_an_event_that_nobody_asked_for_costs_one_query(ohio, django_assert_num_queries):
    event, own = EventType.NOTICE_SENT, {"state": ohio.state, "plan": ohio.plan}
    Endpoint.unscoped.create(**own, events=["sanction.assessed"])
    Endpoint.unscoped.create(**own, events=[event], enabled=False)

    with django_assert_num_queries(1):
        assert events.publish(event, events.listeners(event, ohio.plan), plan=None, page="/") == []
