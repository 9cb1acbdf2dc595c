"""States' own OpenID Connect providers. The server calls them, so only its operator names them."""

import re
from dataclasses import dataclass, field
from urllib.parse import urlsplit

import environ
from django.core.exceptions import ImproperlyConfigured

_ISSUER = re.compile(r"PLANWATCH_OIDC_(\w+)_ISSUER")


@dataclass(frozen=True)
class Provider:
    # The slug of the one state whose roles it opens.
    state: str
    name: str
    issuer: str
    client_id: str
    secret: str = field(repr=False)
    # The operator vouches for what the provider's tokens do not say.
    trust_email: bool = False
    trust_mfa: bool = False
    # A password does not open the roles of the state's own staff.
    required: bool = False


def providers_in(env: environ.Env) -> dict[str, Provider]:
    named = [match[1] for name in env.ENVIRON if (match := _ISSUER.fullmatch(name))]
    found = [_provider(env, state) for state in sorted(named)]
    return {provider.state: provider for provider in found if provider}


def _provider(env: environ.Env, state: str) -> Provider | None:
    prefix, slug = f"PLANWATCH_OIDC_{state}_", state.lower().replace("_", "-")
    # Read as they are: django-environ takes a value that starts with $ for another's name.
    given = {n: env.ENVIRON.get(prefix + n, "") for n in ("ISSUER", "CLIENT_ID", "SECRET", "NAME")}
    if not given["ISSUER"]:
        return None
    if not is_private(given["ISSUER"]):
        raise ImproperlyConfigured(f"{prefix}ISSUER must be an address that starts with https://.")
    for name in ("CLIENT_ID", "SECRET"):
        if not given[name]:
            raise ImproperlyConfigured(f"{prefix}{name} is not set. The provider gives it to you.")
    return Provider(
        state=slug,
        name=given["NAME"] or f"your {slug.replace('-', ' ').title()} account",
        issuer=given["ISSUER"],
        client_id=given["CLIENT_ID"],
        secret=given["SECRET"],
        trust_email=env.bool(f"{prefix}TRUST_EMAIL", False),
        trust_mfa=env.bool(f"{prefix}TRUST_MFA", False),
        required=env.bool(f"{prefix}REQUIRED", False),
    )


def is_private(url: str) -> bool:
    """Whether what is sent there is hidden from the network."""
    address = urlsplit(url)
    local = address.scheme == "http" and address.hostname in ("localhost", "127.0.0.1")
    return local or (address.scheme == "https" and bool(address.hostname))
