"""The server's own keys. They are in the database, so every machine and every restore has the same."""

from contextlib import suppress
from typing import Any

from django.db import transaction

from portal.problems import Conflict
from portal.sftp.models import Server
from portal.sftp.public_keys import digest_of
from portal.signin.secret_encryption import KeyLost, seal, unseal

# Clients in FIPS mode, and many file transfer products, have no Ed25519.
_KINDS: dict[str, dict[str, Any]] = {
    "ssh-ed25519": {},
    "ecdsa-sha2-nistp256": {},
    "ssh-rsa": {"key_size": 3072},
}
_THE_SERVER = 1


def private_keys() -> list[bytes]:
    """Return the keys in OpenSSH's format. The first call makes them."""
    server, _ = Server.objects.get_or_create(pk=_THE_SERVER, defaults={"host_keys": _new_keys})
    try:
        return [unseal(key["private"]).encode() for key in server.host_keys]
    except KeyLost as error:
        raise Conflict(
            "The SFTP host keys were encrypted under another secret key. Add that key to "
            "PLANWATCH_OLD_SECRET_KEYS. If it is lost, run `planwatch sftp --new-host-keys` once, "
            "and tell the plans that the fingerprints have changed."
        ) from error


def replace() -> None:
    Server.objects.update_or_create(pk=_THE_SERVER, defaults={"host_keys": _new_keys()})


def _new_keys() -> list[dict[str, str]]:
    import asyncssh  # slow to load

    keys = [asyncssh.generate_private_key(kind, **options) for kind, options in _KINDS.items()]
    return [
        {
            "public": key.export_public_key().decode().strip(),
            "digest": digest_of(key.public_data),
            "private": seal(key.export_private_key().decode()),
        }
        for key in keys
    ]


@transaction.atomic
def reseal() -> None:
    """Move the keys to the current secret key, so that the old ones can be dropped."""
    for server in Server.objects.select_for_update():
        for key in server.host_keys:
            with suppress(KeyLost):
                key["private"] = seal(unseal(key["private"]))
        server.save()
