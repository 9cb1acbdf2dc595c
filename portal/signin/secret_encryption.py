"""Encrypt the secrets that Planwatch must read back, under the secret key, which is not in the database."""

from base64 import urlsafe_b64encode
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from django.apps import AppConfig, apps
from django.conf import settings
from django.db import connection
from django.db.models.signals import post_migrate
from django.utils.crypto import salted_hmac

if TYPE_CHECKING:
    from cryptography.fernet import MultiFernet

FORMAT = "1:"


class KeyLost(Exception):
    """It was sealed under a key that the installation no longer has."""


def seal(text: str) -> str:
    return FORMAT + _cipher().encrypt(text.encode()).decode()


def unseal(sealed: str) -> str:
    from cryptography.fernet import InvalidToken

    try:
        return _cipher().decrypt(sealed.removeprefix(FORMAT)).decode()
    except InvalidToken as error:
        raise KeyLost from error


def when_the_key_changes(model: str, reseal: Callable[[], None]) -> None:
    """Have `reseal` move a model's secrets to the current key whenever the database is migrated."""

    def after_migrating(sender: AppConfig, **_: Any) -> None:
        options = apps.get_model(model)._meta
        is_owed = settings.SECRET_KEY_FALLBACKS and sender.label == options.app_label
        # Restoring an older backup first migrates to a time before the model.
        if is_owed and options.db_table in connection.introspection.table_names():
            reseal()

    post_migrate.connect(after_migrating, weak=False)


def _cipher() -> "MultiFernet":
    from cryptography.fernet import Fernet, MultiFernet  # most commands never need it

    keys = [
        salted_hmac("planwatch.second-factor", "", secret, algorithm="sha256").digest()
        for secret in (settings.SECRET_KEY, *settings.SECRET_KEY_FALLBACKS)
    ]
    return MultiFernet([Fernet(urlsafe_b64encode(key)) for key in keys])
