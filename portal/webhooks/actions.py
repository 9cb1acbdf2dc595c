"""What a state's administrator or a plan's compliance officer does with webhooks."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from portal.accounts.models import Membership
from portal.accounts.roles import Permission
from portal.accounts.scoping import Scoped
from portal.activity import audit
from portal.activity.notifications import mail
from portal.problems import BadInput, Conflict
from portal.signin.secret_encryption import KeyLost, seal, unseal
from portal.webhooks import addresses, deliveries, signatures
from portal.webhooks.events import publish
from portal.webhooks.models import Delivery, Endpoint, EventType

MOST_ENDPOINTS = 10
OLD_SECRET_SIGNS_FOR = timedelta(hours=24)


def require_manager(membership: Membership, about: Scoped | None = None) -> None:
    """Whoever decides which people have access also decides which systems hear of events."""
    membership.require(Permission.MANAGE_PEOPLE, about)


def _check_url(url: str) -> None:
    """A name that is not found yet is let through. Every delivery checks the address again."""
    try:
        with suppress(addresses.NotFound):
            addresses.check(url, settings.WEBHOOK_ORIGINS, addresses.look_up)
    except addresses.NotAllowed as error:
        raise BadInput.at("url", "not_allowed", str(error)) from error


def _checked_events(events: Sequence[str], by: Membership) -> list[str]:
    offered = [event.value for event in EventType.offered_to(by)]
    if not events or not set(events) <= set(offered):
        raise BadInput.at("events", "unknown", f"Choose one or more of: {', '.join(offered)}.")
    return [event for event in offered if event in events]


def add_endpoint(
    *, name: str, url: str, events: Sequence[str], by: Membership
) -> tuple[Endpoint, str]:
    """Return the endpoint and its signing secret, which is never shown again."""
    require_manager(by)
    _check_url(url)  # outside the transaction, since a look-up can be slow
    secret = signatures.new_secret()
    with transaction.atomic():
        (by.plan or by.state).locked()
        if Endpoint.visible_to(by).count() >= MOST_ENDPOINTS:
            raise Conflict(f"There are already {MOST_ENDPOINTS} webhooks. Remove one first.")
        endpoint = Endpoint.unscoped.create(
            state=by.state,
            plan=by.plan,
            name=name,
            url=url,
            events=_checked_events(events, by),
            secret=seal(secret),
        )
        audit.record("webhook.added", by=by, about=endpoint, host=endpoint.host)
        _tell_of_address(endpoint, "was added", by)
    return endpoint, secret


def _tell_of_address(endpoint: Endpoint, news: str, by: Membership) -> None:
    """A webhook outlasts the person or the token that set it up, so none is set up unseen."""
    told = [each for each in deliveries.managers_of(endpoint) if by.acting_token or each != by]
    mail.tell(told, f"{endpoint} {news}", endpoint.get_absolute_url())


def _held(endpoint: Endpoint, by: Membership) -> Endpoint:
    require_manager(by, endpoint)
    endpoint = endpoint.locked()
    if endpoint.removed:
        raise Conflict("Someone has removed this webhook.")
    return endpoint


def change_endpoint(*, endpoint: Endpoint, by: Membership, **changes: Any) -> None:
    """Change any of `name`, `url`, `events` and `enabled`."""
    require_manager(by, endpoint)
    if is_moved := changes.get("url", endpoint.url) != endpoint.url:
        _check_url(changes["url"])
    if "events" in changes:
        changes["events"] = _checked_events(changes["events"], by)
    with transaction.atomic():
        endpoint = _held(endpoint, by)
        for field in changes.keys() & {"name", "url", "events", "enabled"}:
            setattr(endpoint, field, changes[field])
        if endpoint.enabled:
            endpoint.disabled_reason = ""
        else:
            deliveries.give_up_pending(endpoint)
        endpoint.save()
        detail = {"host": endpoint.host, "enabled": endpoint.enabled}
        audit.record("webhook.changed", by=by, about=endpoint, **detail)
        if is_moved:
            _tell_of_address(endpoint, "has a new address", by)


@transaction.atomic
def remove_endpoint(*, endpoint: Endpoint, by: Membership) -> None:
    endpoint = _held(endpoint, by)
    audit.record("webhook.removed", by=by, about=endpoint, host=endpoint.host)
    endpoint.deliveries.all().delete()
    endpoint.removed, endpoint.enabled = True, False
    endpoint.url = endpoint.secret = endpoint.old_secret = ""
    endpoint.save()


@transaction.atomic
def replace_secret(*, endpoint: Endpoint, by: Membership) -> str:
    """Return a new secret. Messages carry a signature by the old one too, for a day."""
    endpoint, secret = _held(endpoint, by), signatures.new_secret()
    endpoint.old_secret = ""
    with suppress(KeyLost):
        endpoint.old_secret = seal(unseal(endpoint.secret))
    endpoint.old_secret_until = timezone.now() + OLD_SECRET_SIGNS_FOR
    endpoint.secret = seal(secret)
    endpoint.save()
    audit.record("webhook.secret_replaced", by=by, about=endpoint)
    return secret


def _enabled(endpoint: Endpoint, by: Membership) -> Endpoint:
    endpoint = _held(endpoint, by)
    if not endpoint.enabled:
        raise Conflict("This webhook is turned off. Turn it on first.")
    return endpoint


@transaction.atomic
def send_test(*, endpoint: Endpoint, by: Membership) -> Delivery:
    endpoint = _enabled(endpoint, by)
    if endpoint.deliveries.filter(event=EventType.TEST, status=Delivery.Status.PENDING).exists():
        raise Conflict("A test event is already waiting to be sent.")
    audit.record("webhook.tested", by=by, about=endpoint)
    page = endpoint.get_absolute_url()
    return publish(EventType.TEST, [endpoint], plan=endpoint.plan, page=page, id=endpoint.pk)[0]


@transaction.atomic
def send_again(*, delivery: Delivery, by: Membership) -> None:
    """Try a delivery now, under its first id. One that was pending keeps its later retries."""
    endpoint = _enabled(delivery.endpoint, by)
    _make_due(endpoint.deliveries.filter(pk=delivery.pk))
    deliveries.queue(endpoint)
    audit.record("webhook.delivery_repeated", by=by, about=delivery)


@transaction.atomic
def send_failed_again(*, endpoint: Endpoint, by: Membership) -> int:
    """Try every failed delivery in the log once more, and return how many there are."""
    endpoint = _enabled(endpoint, by)
    failed = endpoint.deliveries.filter(status=Delivery.Status.FAILED).exclude(event=EventType.TEST)
    count = _make_due(failed)
    deliveries.queue(endpoint)
    audit.record("webhook.failures_repeated", by=by, about=endpoint, deliveries=count)
    return count


def _make_due(chosen: QuerySet[Delivery]) -> int:
    chosen.exclude(status=Delivery.Status.PENDING).update(retries_left=0)
    return chosen.update(status=Delivery.Status.PENDING, next_try_at=timezone.now())


@transaction.atomic
def reseal_secrets() -> None:
    """Move every secret to the current secret key, so that the old ones can be dropped."""
    for endpoint in Endpoint.unscoped.filter(removed=False).select_for_update(no_key=True):
        with suppress(KeyLost):
            endpoint.secret = seal(unseal(endpoint.secret))
            endpoint.old_secret = endpoint.old_secret and seal(unseal(endpoint.old_secret))
        endpoint.save(update_fields=["secret", "old_secret"])
