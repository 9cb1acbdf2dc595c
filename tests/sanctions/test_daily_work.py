"""Batches, messages on sanctions, to-dos and step indicators."""

import re

import pytest
from django.urls import reverse

from portal import storage
from portal.activity.models import Todo
from portal.jobs.models import Job
from portal.problems import BadInput, Conflict
from sanctions.corrective_actions.actions.cases import assign_work
from sanctions.corrective_actions.actions.notices import send_notices
from sanctions.corrective_actions.models import Entry, Notice
from sanctions.ledger.actions import disputes, intent
from sanctions.ledger.actions.messages import post_message
from tests.sanctions.corrective_actions import steps as cases
from tests.sanctions.ledger import steps
from tests.support.dialogs import DialogForm, review
from tests.support.world import World

SHARED = {"severity": "low", "recommended_solution": "Resend."}


def post(api, path, body):
    return api.post(f"/api/v1/{path}/", body, content_type="application/json")


def test_a_batch_sends_each_plan_only_its_own_findings(ohio):
    found = [
        cases.finding(ohio, f"Fault of {code}{n}", plan=code) for code, n in ("A1", "B1", "A2")
    ]
    browser = ohio.browser("reviewer")

    page = review(browser, "/notices/new/", SHARED | {"findings": [f.pk for f in found]}).text
    assert "Send 2 notices?" in page and not Notice.unscoped.exists()
    browser.post("/notices/new/", DialogForm(page).fields)

    sent = [(n.number, n.plan.code, n.findings.count()) for n in Notice.unscoped.order_by("pk")]
    assert sent == [(1, "A", 2), (2, "B", 1)]
    to_b = storage.path_of(Entry.unscoped.get(case__plan__code="B").letter_source).read_text()
    assert "Fault of B1" in to_b and "Fault of A" not in to_b


def test_a_batch_with_one_finding_that_is_no_longer_open_sends_nothing(ohio):
    first, second = (cases.finding(ohio, plan=code) for code in "AB")
    cases.notice(ohio, second)

    with pytest.raises(Conflict, match="no longer open"):
        send_notices(findings=[first, second], by=ohio.member("reviewer"), **SHARED)

    sent = post(ohio.api("reviewer"), "notices/batch", SHARED | {"findings": [first.pk]})
    assert (sent.status_code, [n["number"] for n in sent.json()["results"]]) == (201, [2])


def test_notices_of_intent_go_together_or_not_at_all(ohio):
    first, second, third = steps.other(ohio), steps.other(ohio, plan="B"), steps.other(ohio)
    foreign = steps.other(World("ohio", slug="elsewhere"))
    api, browser = ohio.api("reviewer"), ohio.browser("reviewer")
    intent.send_notice_of_intent(sanction=third, by=ohio.member("reviewer"))
    assert "2 proposals are waiting" in browser.get("/sanctions/").text

    for other, status in ((third, 409), (foreign, 400)):
        refused = post(api, "sanctions/send-intents", {"sanctions": [first.pk, other.pk]})
        assert (refused.status_code, steps.now(first).notified_on) == (status, None)

    chosen = [f"{each.pk}:{each.pending_id}" for each in (first, second)]
    browser.post(reverse("sanction-intents"), {"sanctions": chosen})
    assert steps.now(first).notified_on and steps.now(second).notified_on


def test_the_queue_saves_every_changed_row_and_leaves_the_others(ohio):
    one, two = ohio.member("reviewer"), ohio.member("reviewer", number=2)
    for _ in range(4):
        steps.other(ohio)
    a, b, checked, untouched = todos = list(Todo.unscoped.order_by("pk"))
    form = {f"{part}-{todo.pk}": "" for todo in todos for part in ("was", "reviewer")}
    form |= {f"reviewer-{a.pk}": one.pk, f"reviewer-{b.pk}": two.pk}
    form |= {"checked": [checked.pk, 999_999], "checked_to": two.pk}
    assign_work(todo=untouched, reviewer=one, by=two)  # since the page was opened

    page = ohio.browser("reviewer").post(reverse("case-queue-assign"), form, follow=True).text

    assert [todo.assignee for todo in Todo.unscoped.order_by("pk")] == [one, two, two, one]
    assert "You saved 3 assignments" in page and "1 change could not be saved" in page
    post(ohio.api("reviewer"), "queue/assign-all", {"items": [a.pk, b.pk], "reviewer": None})
    assert [todo.assignee for todo in Todo.unscoped.order_by("pk")] == [None, None, two, one]


def test_a_note_on_a_sanction_stays_with_the_state_and_a_message_reaches_the_plan(ohio):
    sanction, reviewer = steps.other(ohio), ohio.member("reviewer")
    plan, api = ohio.browser("compliance"), ohio.api("compliance")
    with pytest.raises(BadInput, match="not been notified"):
        post_message(sanction=sanction, text="Too soon", by=reviewer)
    secret = {"text": "counsel-advises", "documents": [cases.document("counsel-advises.txt")]}
    note = post_message(sanction=sanction, state_only=True, by=reviewer, **secret)
    intent.send_notice_of_intent(sanction=sanction, by=reviewer)

    url = reverse("sanction-message", args=[sanction.pk])
    ohio.browser("reviewer").post(url, {"message-text": "For <both>", "message-state_only": "no"})
    for _ in range(2):
        post(api, f"sanctions/{sanction.pk}/messages", {"text": "Member 12345"})

    page = plan.get(sanction.get_absolute_url()).text
    assert "For &lt;both&gt;" in page and page.count("Member 12345") == 1
    for text in (page, api.get("/api/v1/sanctions/").text, api.get("/api/v1/attachments/").text):
        assert "counsel-advises" not in text
    assert plan.get(note.documents.get().get_absolute_url()).status_code == 404
    hidden = post(api, f"sanctions/{sanction.pk}/messages", {"text": "x", "state_only": True})
    assert hidden.status_code == ohio.browser("auditor").post(url).status_code == 403
    assert steps.now(sanction).pending.responded_on is None
    mail = [job.arguments["subject"] for job in Job.objects.filter(arguments__has_key="subject")]
    assert sum("new message on Sanction 1" in subject for subject in mail) == 2
    assert not any("12345" in subject or "Late reports" in subject for subject in mail)


def test_a_sanctions_to_dos_confirmation_and_step_indicator_follow_it(ohio):
    steps.own_fine(ohio)
    steps.store(ohio, "2016Q3", *steps.emergency(2))
    sanction, browser = steps.propose(ohio, "fine", "2016Q3"), ohio.browser("reviewer", number=2)

    def now():
        page = browser.get(sanction.get_absolute_url()).text
        todos = Todo.unscoped.filter(key__startswith="sanction").exclude(key__endswith="cms")
        return re.findall(r'aria-current="step">\s*<span[^>]*>([^<]+)', page), [
            t.title for t in todos
        ]

    named = "sanction 1: Fine, Q3 2016 ($2,000.00)"
    assert now() == (["Notice of intent"], [f"Send the notice of intent for {named}"])
    sanction = steps.give_notice(ohio, sanction)
    assert now() == (["Approval"], [f"Approve or decline {named}"])
    url = reverse("sanction-step", args=[sanction.pk, "approve"])
    page = browser.post(url, {"proposal": sanction.pending_id}, follow=True).text
    assert "Sanction approved. The plan has until January 30, 2017 to dispute it." in page
    assert now() == (["Dispute period"], [f"Accept or dispute {named}"])
    disputes.accept(sanction=sanction, by=ohio.member("compliance"))
    assert now() == (["Payment"], [])
    steps.decide(ohio, sanction, "waive")
    assert now() == ([], [])


def test_a_statement_sorts_and_filters_and_keeps_its_running_balance(ohio):
    for amount in ("300", "100", "200"):
        steps.approve(ohio, steps.other(ohio, amount))
    browser, url = ohio.browser("compliance"), reverse("statement", args=[ohio.plan.pk])

    rows = browser.get(f"{url}?sort=-amount").context["rows"].page

    assert [(row.entry.amount, row.balance) for row in rows] == [
        (-100, -400),
        (-200, -600),
        (-300, -300),
    ]
    assert browser.get(f"{url}?kind=refund").context["rows"].count == 0
    assert b"Sanction 2: Late reports" in browser.get(f"{url}?export=csv").getvalue()
