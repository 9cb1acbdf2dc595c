"""Whom a state's provider may sign in: a person whom that state has already invited."""

from typing import Any

from django.conf import settings
from django.http import HttpRequest

from portal.accounts.models import Membership, Person
from portal.settings.identity_providers import ENTRA, LOGIN_GOV, Provider
from portal.signin import second_factor, trail
from portal.signin.models import Identity


class Refused(Exception):
    """The message is for the person. `reason` is for the operator's log, and names nobody."""

    def __init__(self, message: str = "", reason: str = "") -> None:
        super().__init__(message)
        self.reason = reason


def admit(request: HttpRequest, provider: Provider, claims: dict[str, Any]) -> Person:
    membership, subject = _invited(provider, claims), claims["sub"]
    person = membership.person

    def refusal(reason: str, message: str) -> Refused:
        where = {"only_in": provider.state, "reason": reason}
        trail.record("sign_in.refused", person, request, themselves=False, **where)
        return Refused(message, reason)

    has_second = checked_second_factor(provider, claims) or second_factor.is_set_up(person)
    if settings.MFA_REQUIRED and not (has_second or may_set_up_app(provider, claims, person)):
        raise refusal(
            "no second factor",
            "Planwatch needs two-step sign-in, and your provider did not say that you used it. "
            "Turn it on there, or tell your administrator.",
        )
    known, _ = Identity.objects.get_or_create(
        person=person, state=membership.state, issuer=provider.issuer, defaults={"subject": subject}
    )
    if known.subject != subject:
        raise refusal(
            "another account at the provider",
            f"{person.email} has signed in before from a different account at your provider. "
            "Ask your administrator to remove your roles and invite you again.",
        )
    return person


def _invited(provider: Provider, claims: dict[str, Any]) -> Membership:
    addresses = _confirmed_addresses(provider, claims)
    if not addresses:
        said = ", ".join(f"{n} is {claims.get(n)!r:.20}" for n in ("email_verified", "xms_edov"))
        raise Refused(
            "Your provider did not confirm your e-mail address. Tell your administrator.",
            f"no confirmed address: {said}" if claims.get("email") else "no email claim",
        )
    roles = Membership.unscoped.filter(
        Membership.HELD_OR_OFFERED, state__slug=provider.state, person__is_active=True
    )
    for address in addresses:
        if membership := roles.filter(person__email=address).first():
            return membership
    raise Refused(
        f"{addresses[0]} has no role in this state. Ask your administrator to invite you.",
        "the confirmed address has no role in this state",
    )


def _confirmed_addresses(provider: Provider, claims: dict[str, Any]) -> list[str]:
    """Return the addresses that the provider vouches for. Any denial outweighs every setting."""
    said = [claims[name] for name in ("email_verified", "xms_edov") if claims.get(name) is not None]
    if not all(map(is_confirmation, said)):
        return []
    addresses = [claims.get("email")] if said or provider.trust_email else []
    # Entra's `email` can be anything. A member's sign-in name is in a domain that the tenant owns.
    if provider.kind == ENTRA and not _is_guest(claims):
        addresses.append(claims.get("preferred_username"))
    return [address.lower() for address in addresses if isinstance(address, str) and "@" in address]


def is_confirmation(claim: Any) -> bool:
    """Some providers write a boolean as text or as a number."""
    return str(claim).lower() in ("true", "1")


def _is_guest(claims: dict[str, Any]) -> bool:
    """Entra names the provider that signed a guest in, whose word on the name we do not take."""
    tenant = claims.get("tid")
    own = (claims.get("iss"), f"https://sts.windows.net/{tenant}/")
    return claims.get("idp", own[0]) not in own or str(claims.get("acct", 0)) != "0"


def checked_second_factor(provider: Provider, claims: dict[str, Any]) -> bool:
    """Login.gov sends no `amr`, but has no account without a second factor."""
    methods = claims.get("amr")
    vouched = provider.trust_mfa or provider.kind == LOGIN_GOV
    return vouched or (isinstance(methods, list) and "mfa" in methods)


def may_set_up_app(provider: Provider, claims: dict[str, Any], person: Person) -> bool:
    """By default Entra does not say how someone signed in, so Planwatch supplies the second step.

    The app would guard all of the person's roles, so they must have none in another state.
    """
    if provider.kind != ENTRA or "amr" in claims or provider.trust_mfa:
        return False
    return not person.members.filter(active=True).exclude(state__slug=provider.state).exists()


def forget_if_gone(member: Membership) -> None:
    """Once a person has no role in a state, their address may be given to a successor."""
    if not Membership.unscoped.filter(
        person=member.person, state=member.state, active=True
    ).exists():
        Identity.objects.filter(person=member.person, state=member.state).delete()
