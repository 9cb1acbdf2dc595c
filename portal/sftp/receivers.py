"""The signals that the app acts on."""

from typing import Any

from django.dispatch import receiver

from portal import signals
from portal.accounts.models import Membership, Person
from portal.sftp import actions, host_keys
from portal.sftp.models import SftpKey
from portal.signin.credentials import Credential
from portal.signin.secret_encryption import when_the_key_changes


@receiver(signals.credentials_listed)
def list_keys(person: Person, **_: Any) -> list[Credential]:
    keys = SftpKey.unscoped.filter(membership__person=person).order_by("pk")
    return [
        Credential("SFTP key", key.name, key.membership, key.created_at)
        for key in keys.select_related("token", "membership__state", "membership__plan")
        if key.usable
    ]


@receiver(signals.credentials_reset)
def revoke_keys_of_person(person: Person, **_: Any) -> None:
    keys = SftpKey.unscoped.filter(membership__person=person)
    actions.revoke_all(keys, reason="credentials reset")


@receiver(signals.role_removed)
def revoke_keys_of_role(membership: Membership, **_: Any) -> None:
    actions.revoke_all(SftpKey.unscoped.filter(membership=membership), reason="role removed")


when_the_key_changes("sftp.Server", host_keys.reseal)
