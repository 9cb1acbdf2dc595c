"""Signing, sending and retrying, against the test's own receiver."""

import base64
import hmac
import json
import re
import ssl
import subprocess
import time
from contextlib import suppress
from datetime import timedelta

import pytest
from django.core.management.sql import emit_post_migrate_signal
from django.utils import timezone

from portal import jobs
from portal.jobs import schedule
from portal.jobs.models import Job
from portal.webhooks import actions, deliveries, events, signatures, transport
from portal.webhooks.models import Delivery, Endpoint, EventType
from tests.portal.webhooks.conftest import receiving
from tests.support import needs

HOOKS = "/api/v1/webhooks/"


@pytest.fixture
def hook(ohio, receiver):
    officer = ohio.member("compliance")
    endpoint, secret = actions.add_endpoint(
        name="Tickets", url=f"{receiver.url}/in?a=1", events=["notice.sent"], by=officer
    )
    endpoint.officer, endpoint.plain_secret = officer, secret
    return endpoint


def happen(hook):
    return events.publish(EventType.NOTICE_SENT, [hook], plan=hook.plan, page="/", id=1)[0]


def send_due():
    deliveries.queue_due()
    jobs.finish(lanes=Job.objects.filter(name="webhooks.deliver").values_list("lane", flat=True))


def now(row):
    return type(row).unscoped.get(pk=row.pk)


def is_signed_by(secret, heard):
    _, headers, body = heard
    content = f"{headers['webhook-id']}.{headers['webhook-timestamp']}.".encode() + body
    digest = hmac.new(base64.b64decode(secret[6:]), content, "sha256").digest()
    return f"v1,{base64.b64encode(digest).decode()}" in headers["webhook-signature"].split()


def test_the_signature_is_the_one_in_the_standard_webhooks_example():
    secret = "whsec_" + "MfKQ9r8GKYqrTwjUPD8ILPZIo2LaLaSw"
    message = "msg_p5jXN8AQM9LWM0D4loKWxJek", 1614265330, b'{"test": 2432232314}'

    signed = signatures.signed_headers([secret], *message)

    assert signed["webhook-signature"] == "v1,g0hM9SsE+OTPJTGt/tmIKtSyZlE3uFJELVlNIOLJ1OE="


def test_an_officer_adds_a_webhook_and_tests_it_in_the_portal(ohio, receiver):
    browser = ohio.browser("compliance")
    form = {"name": "Tickets", "url": "https://10.0.0.1/", "events": ["notice.sent"]}
    assert "not on the public internet" in browser.post("/webhooks/new/", form).text

    page = browser.post("/webhooks/new/", form | {"url": receiver.url}).text
    secret, endpoint = re.search(r"whsec_[^<]+", page)[0], Endpoint.unscoped.get()
    browser.post(f"/webhooks/{endpoint.pk}/test/")
    send_due()

    (heard,) = receiver.heard
    assert is_signed_by(secret, heard) and json.loads(heard[2])["type"] == "webhook.test"
    log = browser.get(endpoint.get_absolute_url()).text
    assert "HTTP 204" in log and secret not in log and secret[6:] not in endpoint.secret
    assert ohio.browser("submitter").get(endpoint.get_absolute_url()).status_code == 403
    assert ohio.browser("administrator").get(endpoint.get_absolute_url()).status_code == 404
    assert ohio.api("reviewer").get(HOOKS).status_code == 403


def test_an_administrator_manages_a_webhook_in_the_api(ohio, receiver, names):
    api, names["inside.example.com"] = ohio.api("administrator"), ["10.0.0.1"]

    made = api.post(HOOKS, {"url": receiver.url}, "application/json").json()
    own = f"{HOOKS}{made['id']}/"
    assert (made["plan"], len(made["events"]), "secret" in api.get(own).json()) == (None, 11, False)
    moved = api.patch(own, {"url": "https://inside.example.com/"}, "application/json")
    assert moved.status_code == 400

    receiver.answers = [(500, {})]
    queued = api.post(f"{own}test/").json()
    send_due()
    (logged,) = api.get(f"/api/v1/webhook-deliveries/?webhook={made['id']}").json()["results"]
    assert (logged["status"], [each["status"] for each in logged["tries"]]) == ("failed", [500])
    api.post(f"/api/v1/webhook-deliveries/{queued['id']}/send-again/")
    send_due()
    assert [headers["webhook-id"] for _, headers, _ in receiver.heard] == [queued["message_id"]] * 2

    assert api.patch(own, {"enabled": False}, "application/json").json()["enabled"] is False
    assert api.post(f"{own}test/").status_code == 409
    assert (api.post(f"{own}remove/").status_code, api.get(own).status_code) == (204, 404)


def test_a_failure_is_retried_for_three_days_and_then_turns_the_webhook_off(hook, receiver, clock):
    receiver.answers = [(500, {})] * 10
    delivery, waits = happen(hook), []

    send_due()
    while due := now(delivery).next_try_at:
        waits.append((due - timezone.now()).total_seconds())
        assert not jobs.unfinished().filter(name="webhooks.deliver").exists()
        clock((due - timedelta(seconds=2)).isoformat())
        send_due()
        assert len(receiver.heard) == len(waits)
        clock(due.isoformat())
        send_due()

    hours = [2, 5, 10, 14, 20, 24]
    for wait, least in zip(waits, [5, 300, 1800, *(3600 * h for h in hours)], strict=True):
        assert least - 2 <= wait <= least * 1.1
    assert len({headers["webhook-id"] for _, headers, _ in receiver.heard}) == 1
    assert len({headers["webhook-timestamp"] for _, headers, _ in receiver.heard}) == 10
    assert (now(delivery).status, now(hook).enabled) == ("failed", False)
    assert Job.objects.filter(arguments__subject=f"Webhook {hook.pk} was turned off").exists()

    actions.change_endpoint(endpoint=hook, by=hook.officer, enabled=True)
    assert actions.send_failed_again(endpoint=hook, by=hook.officer) == 1
    send_due()
    assert now(delivery).status == "delivered"


def test_a_failed_delivery_holds_up_no_other_and_the_schedule_sends_it(hook, receiver, clock):
    receiver.answers = [(400, {"Retry-After": "600"})]
    first, second = happen(hook), happen(hook)

    send_due()
    assert (now(first).status, now(second).status) == ("pending", "delivered")

    for moment, is_queued in (("18:09", False), ("18:11", True)):
        clock(f"2016-12-31T{moment}:00+00:00")
        schedule.tick()
        assert jobs.unfinished().filter(name="webhooks.deliver").exists() == is_queued


def test_an_endpoint_that_is_gone_is_turned_off(hook, receiver):
    receiver.answers = [(410, {})]
    happen(hook), happen(hook)

    send_due()

    assert (len(receiver.heard), now(hook).enabled) == (1, False)
    assert {delivery.status for delivery in Delivery.unscoped.all()} == {"failed"}


def test_the_old_secret_signs_for_a_day_and_both_follow_a_new_key(hook, receiver, clock, settings):
    secrets = hook.plain_secret, actions.replace_secret(endpoint=hook, by=hook.officer)
    settings.SECRET_KEY, settings.SECRET_KEY_FALLBACKS = "another key", [settings.SECRET_KEY]
    emit_post_migrate_signal(0, False, "default")
    settings.SECRET_KEY_FALLBACKS = []

    for moment in ("17:59", "18:01"):
        clock(f"2017-01-01T{moment}:00+00:00")
        happen(hook)
        send_due()

    signed = [[is_signed_by(secret, heard) for secret in secrets] for heard in receiver.heard]
    assert signed == [[True, True], [False, True]]


def test_the_address_is_checked_again_at_each_delivery(hook, receiver, settings):
    settings.WEBHOOK_ORIGINS = []
    delivery = happen(hook)

    send_due()

    assert (receiver.heard, now(delivery).last_answer) == (
        [],
        "The address must start with https://.",
    )


def test_no_redirect_is_followed_and_no_proxy_is_used(receiver, monkeypatch):
    with receiving() as other:
        elsewhere = f"http://127.0.0.1:{other.server_port}"
        for name in ("http_proxy", "HTTP_PROXY", "all_proxy"):
            monkeypatch.setenv(name, elsewhere)
        monkeypatch.setenv("no_proxy", "")
        receiver.answers = [(307, {"Location": elsewhere})]

        answer = transport.post(receiver.url, {}, b"{}")

    assert (answer.status, answer.is_success, len(receiver.heard), other.heard) == (
        307,
        False,
        1,
        [],
    )


def test_an_answer_that_trickles_in_is_cut_off(receiver, monkeypatch):
    def trickle(line):
        with suppress(OSError):
            line.write(b"HTTP/1.1 200 OK\r\nSlow: ")
            for _ in range(200):
                line.write(b"x")
                time.sleep(0.05)

    monkeypatch.setattr(transport, "TIMEOUT_SECONDS", 0.2)
    receiver.answers = [trickle]

    assert (
        transport.post(receiver.url, {}, b"{}").error == "There was no answer within 0.2 seconds."
    )


def test_tls_checks_the_name_and_goes_to_the_address_that_was_checked(
    tmp_path, settings, names, monkeypatch
):
    certificate, key = tmp_path / "certificate.pem", tmp_path / "key.pem"
    request = "req -x509 -newkey ed25519 -nodes -subj /CN=a -addext subjectAltName=DNS:hooks.test"
    openssl = [needs.program("openssl"), *request.split(), "-keyout", key, "-out", certificate]
    subprocess.run(openssl, check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(certificate, key)
    names["hooks.test"] = names["other.test"] = ["127.0.0.1"]

    with receiving(tls) as server:
        right, wrong = (f"https://{name}:{server.server_port}" for name in names)
        assert "public internet" in transport.post(right, {}, b"{}").error
        settings.WEBHOOK_ORIGINS = [right, wrong]
        assert "certificate" in transport.post(right, {}, b"{}").error
        monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
        assert "certificate" in transport.post(wrong, {}, b"{}").error
        assert transport.post(right, {}, b"{}").status == 204

    assert [headers["Host"] for _, headers, _ in server.heard] == [right.removeprefix("https://")]
