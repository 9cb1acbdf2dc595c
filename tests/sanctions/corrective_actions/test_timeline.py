"""Messages, notes, letters, e-mail and assignment."""

import pytest
from django.core.exceptions import PermissionDenied
from django.urls import reverse

from portal.activity.models import AuditEvent, Todo
from portal.attachments.models import Attachment
from portal.problems import BadInput
from portal.rulebooks.actions.agency_settings import set_letterhead
from sanctions.corrective_actions.actions import cases
from sanctions.corrective_actions.models import Entry
from tests.sanctions.corrective_actions import steps
from tests.sanctions.corrective_actions.steps import due_from, raised
from tests.support.world import World

SECRET = "counsel-advises"


def body_of(response):
    return b"".join(response.streaming_content) if response.streaming else response.content


def say(world, matter, role, text, **options):
    return cases.post_message(case=matter.case, text=text, by=world.member(role), **options)


def test_a_state_only_note_reaches_the_plan_by_no_page_export_api_or_mail(
    oregon, printer, mailoutbox
):
    cap = steps.requested_cap(oregon)
    browser, api = oregon.browser("compliance"), oregon.api("compliance")
    case, file = cap.case_id, steps.document(f"{SECRET}.txt")
    before = api.get(f"/api/v1/cases/{case}/").json()
    note = say(oregon, cap, "reviewer", SECRET, state_only=True, documents=[file])
    say(oregon, cap, "reviewer", "for-both-sides")
    oregon.finish()

    assert SECRET in oregon.browser("auditor").get(cap.get_absolute_url()).text
    for url in ("/", "/cases/", cap.get_absolute_url(), cap.case.notice.get_absolute_url()):
        assert SECRET not in browser.get(url).text
    assert "for-both-sides" in browser.get(cap.get_absolute_url()).text
    for name in ("case-entries", "cases", "caps", "notices", "attachments", "todos", "queue"):
        listed = api.get(f"/api/v1/{name}/")
        assert listed.status_code == 200 and SECRET not in listed.text
    assert api.get(f"/api/v1/cases/{case}/").json() == before
    assert api.get(f"/api/v1/case-entries/{note.pk}/").status_code == 404
    assert browser.get(note.documents.get().get_absolute_url()).status_code == 404
    for exporter in (browser, oregon.browser("reviewer")):
        exported = printer(exporter.get(reverse("case-file", args=[case])).content)
        assert "for-both-sides" in exported and SECRET not in exported
    assert sum("new message" in message.subject for message in mailoutbox) == 1


def test_what_people_type_stays_out_of_mail_and_the_audit_trail(oregon, mailoutbox):
    oregon.member("compliance")
    notice = steps.notice(oregon, steps.finding(oregon, "Member 12345 is missing"))
    say(oregon, notice, "compliance", "Member 12345", documents=[steps.document("12345.txt")])
    steps.answer(oregon, notice, text="Member 12345")
    oregon.finish()

    assert any("Answer notice 1" in message.subject for message in mailoutbox)
    assert not any("12345" in message.subject + message.body for message in mailoutbox)
    assert not any("12345" in f"{e.about}{e.detail}" for e in AuditEvent.unscoped.all())


def test_a_message_sent_twice_by_a_double_click_is_there_once(oregon, clock):
    notice = steps.notice(oregon)
    first = say(oregon, notice, "compliance", "Any news?")

    assert say(oregon, notice, "compliance", "Any news?") == first
    clock("2017-01-03")
    assert say(oregon, notice, "compliance", "Any news?") != first
    with pytest.raises(PermissionDenied):
        say(oregon, notice, "compliance", "Hidden", state_only=True)


def test_a_letter_is_kept_as_it_was_sent(measured, printer, clock):
    administrator = measured.member("administrator")
    set_letterhead(address="1 <Old> Street", closing="Call the help desk.", by=administrator)
    measured.run("2016Q3")
    steps.notice(measured, raised("dental"))
    clock("2017-01-05")
    set_letterhead(address="2 New Street", closing="", by=administrator)
    url = reverse("case-letter", args=[Entry.unscoped.get().pk])

    pdf = body_of(measured.browser("compliance").get(url))

    for words in (
        measured.state.agency,
        "1 <Old> Street",
        "December 31, 2016",
        "Severity Moderate",
        "0.000 visits per 1,000 member months, against a standard of at least 45.236",
        "Send what is missing.",
        "by the end of January 17, 2017",
        "Call the help desk.",
    ):
        assert words in printer(pdf)
    measured.finish()
    assert body_of(measured.browser("reviewer").get(url)) == pdf
    assert Attachment.unscoped.count() == 1


def test_a_case_stays_with_its_reviewer_through_each_hand_over(oregon, mailoutbox):
    first, second = oregon.member("reviewer"), oregon.member("reviewer", number=2)
    notice = steps.notice(oregon)
    cases.assign_case(case=notice.case, reviewer=second, by=first)
    steps.answer(oregon, notice)
    oregon.finish()

    assert (len(due_from(oregon, "reviewer")), len(due_from(oregon, "reviewer", 2))) == (0, 1)
    assert [m.to for m in mailoutbox if "Decide" in m.subject] == [[second.person.email]]

    second.active = False
    second.save()
    assert len(due_from(oregon, "reviewer")) == 1


def test_the_queue_assigns_any_work_to_the_states_own_reviewers(oregon):
    first, second = oregon.member("reviewer"), oregon.member("reviewer", number=2)
    steps.finding(oregon)
    browser, todo = oregon.browser("reviewer"), Todo.unscoped.get()

    browser.post(reverse("case-queue-assign"), {"todo": todo.pk, "reviewer": second.pk})
    steps.finding(oregon, "Another")

    assert due_from(oregon, "reviewer") == []
    assert "for 2 findings" in browser.get("/cases/queue/").text
    assert "for 2 findings" not in browser.get("/cases/queue/?show=nobody").text
    assert oregon.browser("compliance").get("/cases/queue/").status_code == 403
    for unfit in (oregon.member("auditor"), World("oregon", "elsewhere").member("reviewer")):
        with pytest.raises(BadInput):
            cases.assign_work(todo=todo, reviewer=unfit, by=first)
