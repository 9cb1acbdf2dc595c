import pytest
from django.core import mail as django_mail
from django.urls import reverse

from portal.activity import topics
from portal.activity.models import InboxMessage
from portal.activity.notifications import daily_digest, mail
from portal.activity.templatetags.inbox import unread_count
from portal.jobs.models import Job

FILE, NOTICE = "/submissions/1/", reverse("notice", args=[1])
NO_SERVER = "django.core.mail.backends.filebased.EmailBackend"


def mailed(world):
    django_mail.outbox.clear()
    world.finish()
    return list(django_mail.outbox)


def choose(world, role, **choices):
    body = {"topics": [{"topic": topic, "delivery": how} for topic, how in choices.items()]}
    return world.api(role).post("/api/v1/inbox/preferences/", body, "application/json")


@pytest.mark.parametrize(
    ("route", "for_state", "topic"),
    [
        ("submission", False, "files"),
        ("notice", False, "legal"),
        ("pends", False, "legal"),
        ("scorecard", False, "legal"),
        ("a-page-added-later", False, "legal"),
        ("worksheet", True, "cases"),
        ("work", True, "files"),
        ("scorecard-versions", True, "results"),
        ("account_reset_password", True, "security"),
        ("people", False, "security"),
    ],
)
def test_a_message_takes_the_topic_of_its_page(route, for_state, topic):
    assert topics.topic_of(route, for_state=for_state) == topic


def test_a_message_is_unread_until_its_own_reader_opens_it(ohio, django_assert_num_queries):
    officer, browser = ohio.member("compliance"), ohio.browser("compliance")
    mail.tell([officer], "Answer notice 1", NOTICE)
    mail.tell([officer], "Submission 1 was processed", FILE)
    notice, file = InboxMessage.visible_to(officer).order_by("pk")
    with django_assert_num_queries(1):
        assert unread_count(officer) == "2"

    address = reverse("inbox-open", args=[notice.pk])
    for other in (ohio.browser("compliance", number=2), ohio.browser("reviewer")):
        assert other.get(address).status_code == 404
    assert browser.get(address).url == NOTICE
    page = browser.get("/inbox/?status=unread").text
    assert "Submission 1 was processed" in page and "Answer notice 1" not in page

    mail.tell([officer], "Submission 2 was processed", FILE)
    browser.post("/inbox/", {"through": file.pk})
    browser.post(reverse("inbox-mark", args=[notice.pk]), {"unread": ""})
    left = ohio.api("compliance").get("/api/v1/inbox/?unread=true").json()["results"]
    assert [each["subject"] for each in left] == ["Submission 2 was processed", "Answer notice 1"]


def test_preferences_hold_back_mail_but_never_a_legal_notice(ohio):
    people = [ohio.member(role) for role in ("compliance", "submitter", "certifier")]
    assert choose(ohio, "compliance", legal="inbox").status_code == 400
    assert choose(ohio, "compliance", security="digest").status_code == 400
    assert choose(ohio, "compliance", files="inbox").status_code == 200
    form = {"files": "digest", "reminders": "at_once", "legal": "inbox"}
    ohio.browser("submitter").post("/inbox/preferences/", form)

    for number in (1, 2, 3):
        mail.tell(people[:2], f"Submission {number} was processed", FILE)
    mail.tell(people, "Answer notice 1", NOTICE)
    assert [each.subject for each in mailed(ohio)] == ["Planwatch: Answer notice 1"] * 3

    first = InboxMessage.visible_to(people[1]).earliest("pk")
    ohio.api("submitter").post(f"/api/v1/inbox/{first.pk}/read/")
    daily_digest.queue_digests(ohio.state)
    (digest,) = mailed(ohio)
    daily_digest.queue_digests(ohio.state)
    assert mailed(ohio) == []
    assert digest.to == [people[1].person.email] and "2 messages" in digest.subject
    assert [f"Submission {n}" in digest.body for n in (1, 2, 3)] == [False, True, True]
    assert unread_count(people[0]) == "4"


def test_a_password_link_is_mailed_and_kept_out_of_the_inbox(ohio, client):
    officer = ohio.member("compliance")
    client.post(reverse("account_reset_password"), {"email": officer.person.email})

    assert "/accounts/reset/" in mailed(ohio)[0].body
    (message,) = InboxMessage.visible_to(officer).values()
    assert message["topic"] == "security" and "/reset/" not in str(message)


def test_a_password_link_leaves_the_job_table_once_it_is_mailed(ohio, client):
    client.post(
        reverse("account_reset_password"), {"email": ohio.member("compliance").person.email}
    )
    queued = Job.objects.get(arguments__subject="Choose a new password")
    failed_before = {"lane": queued.lane, "name": queued.name, "arguments": queued.arguments}
    Job.objects.create(status="failed", **failed_before)

    assert "/accounts/reset/" in mailed(ohio)[0].body
    kept = Job.objects.filter(arguments__subject="Choose a new password")
    assert [(job.status, job.arguments["body"]) for job in kept] == [("done", "")] * 2


@pytest.mark.parametrize(
    "route",
    [
        "account_reset_password",
        "account_reset_password_done",
        "inbox",
        "mail-preferences",
        "people",
    ],
)
def test_with_no_mail_server_a_page_says_so(ohio, settings, route):
    browser, said = ohio.browser("administrator"), "This server sends no e-mail"
    assert said not in browser.get(reverse(route)).text
    settings.EMAIL_BACKEND = NO_SERVER
    assert said in browser.get(reverse(route)).text
