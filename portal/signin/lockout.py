"""Stop the guessing of passwords and codes. The count is in the database, where every process sees it."""

import ipaddress
import logging
from collections.abc import Callable
from datetime import timedelta
from math import ceil
from typing import Literal, TypeVar

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import F
from django.http import HttpRequest
from django.utils import timezone
from django.utils.crypto import salted_hmac

from portal.accounts.models import Person
from portal.signin import trail
from portal.signin.models import Tries
from portal.wording import counted

log = logging.getLogger("planwatch.signin")
# Counted apart, so that knowing the password buys no more guesses at the code.
Step = Literal["password", "code"]
Found = TypeVar("Found")


def guarded(
    request: HttpRequest, step: Step, email: str, check: Callable[[], Found | None]
) -> Found | None:
    """Run a check that gives None for a wrong answer, unless there have been too many of those.

    An address that has no account is locked like any other, so a lock reveals nothing.
    """
    address = _key("address", _network_of(trail.address_of(request)))
    # Counted before the check, or many guesses sent at once would all be checked.
    last_from_address = _count(address, settings.LOCKOUT_TRIES_FROM_AN_ADDRESS, "from your network")
    last_for_account = _count(_key(step, email), settings.LOCKOUT_TRIES, "for this account")
    if found := check():
        Tries.objects.filter(key=address, count__gt=0).update(count=F("count") - 1)
        lift(email, step)
        return found
    if last_from_address:
        log.warning("Sign-in is locked for the address %s.", trail.address_of(request))
    if person := Person.objects.filter(email=email.lower()).first():
        with transaction.atomic():
            trail.record("sign_in.failed", person, request, themselves=False, wrong=step)
            if last_from_address:
                trail.record("address.locked", person, request, themselves=False)
            if last_for_account:
                trail.record("account.locked", person, request, themselves=False, wrong=step)
                trail.warn(person, f"Your account is locked for a while, after wrong {step}s")
    return None


def guarded_by_address(address: str, check: Callable[[], Found | None]) -> Found | None:
    """Do as `guarded` does for a secret that names no account, such as a token over SFTP."""
    key = _key("address", _network_of(address))
    is_last = _count(key, settings.LOCKOUT_TRIES_FROM_AN_ADDRESS, "from your network")
    if found := check():
        Tries.objects.filter(key=key, count__gt=0).update(count=F("count") - 1)
    elif is_last:
        log.warning("Sign-in is locked for the address %s.", address)
    return found


def lift(email: str, *steps: Step) -> None:
    Tries.objects.filter(key__in=[_key(step, email) for step in steps]).delete()


def _count(key: str, most: int, whose: str) -> bool:
    """Count one try. True if it is the last that is allowed."""
    now = timezone.now()
    until = now + timedelta(minutes=settings.LOCKOUT_MINUTES)
    Tries.objects.filter(until__lte=now).delete()
    with transaction.atomic():
        tries, _ = Tries.objects.select_for_update().get_or_create(
            key=key, defaults={"until": until}
        )
        if tries.count >= most:
            minutes = ceil((tries.until - now).total_seconds() / 60)
            wait = counted(minutes, "minute")
            raise ValidationError(
                f"Too many failed attempts {whose}. Try again in {wait}.", "locked"
            )
        tries.count += 1
        if tries.count in (1, most):
            tries.until = until
        tries.save()
    return tries.count == most


def _key(kind: str, name: str) -> str:
    return salted_hmac(__name__, ascii((kind, name.lower())), algorithm="sha256").hexdigest()


def _network_of(address: str) -> str:
    """One IPv6 subscriber has a whole /64 to send from."""
    try:
        parsed = ipaddress.IPv6Address(address)
    except ValueError:
        return address
    return str(parsed.ipv4_mapped or ipaddress.IPv6Network((int(parsed), 64), strict=False))
