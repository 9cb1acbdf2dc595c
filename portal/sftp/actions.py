"""Register and revoke keys. What people do over SFTP itself is in inbox.py and outbox.py."""

from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import IntegrityError, transaction
from django.db.models import QuerySet
from django.urls import reverse
from django.utils import timezone

from portal.accounts.models import Membership
from portal.accounts.roles import Permission
from portal.activity import audit
from portal.activity.notifications import mail
from portal.problems import BadInput, Conflict
from portal.sftp import logins, public_keys
from portal.sftp.models import SftpKey

MOST_KEYS = 20


def require_sender(membership: Membership) -> None:
    membership.require(logins.permission_to_send(membership))


@transaction.atomic
def register_key(*, name: str, public_key: str, by: Membership) -> SftpKey:
    """Let the key sign in as `by`. One that an API token registers lasts as long as that token."""
    require_sender(by)
    if by.acting_token and not logins.opens_sftp(by.acting_token):
        collection = logins.collection_for(by)
        raise PermissionDenied(f"Only a token that opens {collection} can register a key.")
    read = public_keys.read(public_key)
    require_sender(by.locked())  # the role may have just been removed, along with its keys
    own = SftpKey.unscoped.filter(membership=by, revoked_at=None)
    ended = [key.pk for key in own.select_related("token") if not key.usable]
    revoke_all(own.filter(pk__in=ended), reason="its API token ended")
    if own.count() >= MOST_KEYS:
        raise Conflict(f"You already have {MOST_KEYS} keys. Revoke one that is no longer used.")
    # A job that still has a revoked key must never find itself sending to another plan.
    earlier = SftpKey.unscoped.filter(digest=read.digest).select_related("membership")
    if any(key.tenant != (by.state_id, by.plan_id) for key in earlier):
        raise _in_use()
    try:
        with transaction.atomic():
            key = SftpKey.unscoped.create(
                membership=by, name=name, token=by.acting_token, **read._asdict()
            )
    except IntegrityError as error:
        raise _in_use() from error
    audit.record("sftp_key.registered", by=by, about=key)
    text = "If you did not expect this, revoke the key and tell your administrator:"
    mail.tell([by], "An SFTP key was added to your account", reverse("sftp"), text)
    return key


def _in_use() -> BadInput:
    message = "This key has already been registered. Each role needs a key of its own."
    return BadInput.at("public_key", "in_use", message)


@transaction.atomic
def revoke_key(*, key: SftpKey, by: Membership) -> None:
    if key.membership != by:
        by.require(Permission.MANAGE_PEOPLE, key)
    _revoke(key, by)


def revoke_all(keys: QuerySet[SftpKey], *, reason: str) -> None:
    for key in keys.filter(revoked_at=None).order_by("pk"):
        _revoke(key, None, reason=reason)


def _revoke(key: SftpKey, by: Membership | None, **detail: Any) -> None:
    if SftpKey.unscoped.filter(pk=key.pk, revoked_at=None).update(revoked_at=timezone.now()):
        audit.record("sftp_key.revoked", by=by, about=key, **detail)
