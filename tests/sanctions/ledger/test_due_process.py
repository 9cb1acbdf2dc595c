"""The notice of intent (42 CFR 438.710), the notice to CMS (438.724), and letters as sent."""

from datetime import date

import pytest

from portal.activity.notifications import todos
from portal.problems import BadInput, Conflict
from portal.rulebooks import letters
from sanctions.ledger.actions import assessing, intent, settling
from sanctions.ledger.models import Event, Sanction
from sanctions.ledger.refresh import refresh
from tests.sanctions.ledger import steps


@pytest.fixture
def noticed(ohio, clock):
    """Sent on Monday, February 27, 2017, so the tenth business day is March 13."""
    clock("2017-02-27")
    sanction = steps.other(ohio)
    intent.send_notice_of_intent(sanction=sanction, by=ohio.member("reviewer"))
    return sanction


def approve(world, sanction):
    assessing.approve(sanction=sanction, by=world.member("reviewer", number=2))
    return steps.now(sanction)


def due_from(world, role):
    due = todos.due_from(world.member(role)).filter(key__startswith="sanction")
    return {todo.key.rpartition(":")[2]: todo.due for todo in due}


def download(world, role, sanction, verb):
    event = sanction.events.filter(verb=verb).last()
    return world.browser(role).get(f"/sanction-letters/{event.pk}/")


def test_nothing_is_approved_without_a_notice_of_intent(ohio):
    with pytest.raises(Conflict, match="must first be sent a notice of intent"):
        approve(ohio, steps.other(ohio))


def test_without_the_deadlines_a_sanction_is_approved_at_once_and_cms_is_not_tracked(ohio):
    def drop(rules):
        del rules["deadlines"]["respond_to_intent"], rules["deadlines"]["notify_cms"]

    ohio.amend(drop)

    assert approve(ohio, steps.other(ohio)).amount == -1000 and due_from(ohio, "reviewer") == {}


def test_the_plan_has_until_midnight_of_its_last_day(ohio, noticed, clock):
    assert due_from(ohio, "compliance") == {"respond": date(2017, 3, 13)}
    clock("2017-03-14T03:59:00+00:00")
    with pytest.raises(Conflict, match="through Mar 13, 2017"):
        approve(ohio, noticed)
    clock("2017-03-14T04:00:00+00:00")
    ohio.new_day()

    assert (due_from(ohio, "compliance"), due_from(ohio, "reviewer")) == ({}, {"approve": None})
    assert approve(ohio, noticed).amount == -1000


def test_a_response_ends_the_wait_and_keeps_the_right_to_dispute(ohio, noticed):
    respond = {"sanction": noticed, "response": "We object.", "by": ohio.member("compliance")}
    intent.respond(**respond)
    with pytest.raises(Conflict, match="already responded"):
        intent.respond(**respond)

    assert approve(ohio, noticed).dispute_by == date(2017, 3, 29)


def test_the_plan_is_told_of_a_withdrawn_notice_but_not_the_reviewers_reason(ohio, noticed):
    assessing.decline(sanction=noticed, reason="Our case is weak.", by=ohio.member("reviewer"))

    page = ohio.browser("compliance").get(noticed.get_absolute_url()).text
    assert "Notice of intent withdrawn" in page and "weak" not in page
    assert due_from(ohio, "compliance") == {}
    assert not Sanction.visible_to(ohio.member("compliance", "B"))


def test_an_increase_needs_its_own_notice_and_a_decrease_does_not(ohio):
    steps.own_fine(ohio)
    steps.store(ohio, "2016Q3", *steps.emergency(2))
    fine = steps.assess(ohio, "fine", "2016Q3")

    def restated(missed):
        steps.store(ohio, "2016Q3", *steps.emergency(missed))
        refresh(ohio.plan.pk)
        return fine

    assert approve(ohio, restated(1)).amount == -1000
    with pytest.raises(Conflict, match="notice of intent"):
        approve(ohio, restated(3))
    assert ohio.api("compliance").get(f"/api/v1/sanctions/{fine.pk}/").json()["proposal"] is None


def test_cms_is_owed_a_notice_within_30_days_of_imposing_and_of_lifting(ohio, clock):
    sanction, by = steps.approve(ohio, steps.other(ohio)), ohio.member("reviewer")
    assert due_from(ohio, "reviewer") == {"cms": date(2017, 1, 30)}
    clock("2017-02-01")
    settling.record_cms_notice(sanction=sanction, sent_on=date(2017, 1, 31), by=by)
    assert due_from(ohio, "reviewer") == {}
    assert sanction.events.last().title.endswith("after its deadline")

    steps.decide(ohio, sanction, "waive")

    assert due_from(ohio, "reviewer") == {"cms": date(2017, 3, 3)}


@pytest.mark.parametrize(
    "given",
    [
        {},
        {"sent_on": date(2016, 12, 30)},
        {"sent_on": date(2017, 1, 1)},
        {"sent_on": date(2016, 12, 31), "not_required": "Both."},
    ],
)
def test_a_notice_to_cms_needs_one_possible_date_or_a_reason(ohio, given):
    sanction = steps.approve(ohio, steps.other(ohio))

    with pytest.raises(BadInput):
        settling.record_cms_notice(sanction=sanction, by=ohio.member("reviewer"), **given)


def test_both_notices_say_what_the_regulations_require(ohio, noticed, clock, printer):
    clock("2017-03-20")
    approve(ohio, noticed)

    to_plan = printer(download(ohio, "compliance", noticed, "intent_sent").content)
    to_cms = printer(download(ohio, "reviewer", noticed, "cms_notice_drafted").content)

    for part in ("Section 7", "Three reports were late", "$1,000.00", "March 13, 2017", "dispute"):
        assert part in to_plan
    for part in (ohio.plan.name, "Type of sanction", "Three reports were late", "March 20, 2017"):
        assert part in to_cms
    assert download(ohio, "compliance", noticed, "cms_notice_drafted").status_code == 404
    assert len(ohio.api("compliance").get("/api/v1/attachments/").json()["results"]) == 1


@pytest.mark.parametrize("printed_by_a_worker", [True, False])
def test_a_letter_is_printed_once(ohio, noticed, monkeypatch, printed_by_a_worker):
    """A letter from an earlier release has its words, and no worker has printed it."""
    if printed_by_a_worker:
        ohio.finish()
    assert Event.unscoped.exclude(pdf=None).exists() == printed_by_a_worker
    first = download(ohio, "compliance", noticed, "intent_sent").content

    monkeypatch.setattr(letters, "as_pdf", lambda html: b"Printed another way")

    assert b"438.710" in first
    assert download(ohio, "reviewer", noticed, "intent_sent").content == first
