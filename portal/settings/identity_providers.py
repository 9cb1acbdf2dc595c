"""States' own OpenID Connect providers. The server calls them, so only its operator names them."""

import re
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import urlsplit

import environ
from django.core.exceptions import ImproperlyConfigured

_ISSUER = re.compile(r"PLANWATCH_OIDC_(\w+)_ISSUER")
ENTRA, LOGIN_GOV, STANDARD = "entra", "login.gov", "standard"
_KIND_AT = {
    "login.microsoftonline.com": ENTRA,
    "login.microsoftonline.us": ENTRA,
    "secure.login.gov": LOGIN_GOV,
    "idp.int.identitysandbox.gov": LOGIN_GOV,
}
# No proof of identity, and a second factor within the last 12 hours.
_LOGIN_GOV_LEVEL = "urn:acr.login.gov:auth-only http://idmanagement.gov/ns/assurance/aal/2"
_TEXTS = ("ISSUER", "CLIENT_ID", "SECRET", "NAME", "KIND", "ACR_VALUES", "KEY_FILE", "KEY_ID")
_FEWEST_KEY_BITS = 2048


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
    # Entra and Login.gov each depart from the standard.
    kind: str = STANDARD
    acr_values: str = ""
    # In PEM. With it, a signed assertion takes the place of the secret.
    private_key: str = field(default="", repr=False)
    key_id: str = ""


def providers_in(env: environ.Env) -> dict[str, Provider]:
    named = [match[1] for name in env.ENVIRON if (match := _ISSUER.fullmatch(name))]
    found = [_provider(env, state) for state in sorted(named)]
    return {provider.state: provider for provider in found if provider}


def _provider(env: environ.Env, state: str) -> Provider | None:
    prefix, slug = f"PLANWATCH_OIDC_{state}_", state.lower().replace("_", "-")
    # Read as they are: django-environ takes a value that starts with $ for another's name.
    given = {n: env.ENVIRON.get(prefix + n, "") for n in _TEXTS}
    if not given["ISSUER"]:
        return None
    if not is_private(given["ISSUER"]):
        raise ImproperlyConfigured(f"{prefix}ISSUER must be an address that starts with https://.")
    kind = given["KIND"].lower() or _KIND_AT.get(urlsplit(given["ISSUER"]).hostname or "", STANDARD)
    if kind not in (ENTRA, LOGIN_GOV, STANDARD):
        raise ImproperlyConfigured(f"{prefix}KIND must be {ENTRA}, {LOGIN_GOV} or {STANDARD}.")
    if kind == LOGIN_GOV and not (given["KEY_FILE"] or given["SECRET"]):
        raise ImproperlyConfigured(f"{prefix}KEY_FILE is not set. Login.gov takes no secret.")
    for name in ["CLIENT_ID"] if given["KEY_FILE"] else ["CLIENT_ID", "SECRET"]:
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
        kind=kind,
        acr_values=given["ACR_VALUES"] or (_LOGIN_GOV_LEVEL if kind == LOGIN_GOV else ""),
        private_key=given["KEY_FILE"] and _private_key(f"{prefix}KEY_FILE", given["KEY_FILE"]),
        key_id=given["KEY_ID"],
    )


def _private_key(variable: str, path: str) -> str:
    # Slow to load, and every command loads the settings.
    from cryptography.hazmat.primitives.asymmetric.rsa import RSAPrivateKey
    from cryptography.hazmat.primitives.serialization import load_pem_private_key

    wanted = f"an RSA private key of {_FEWEST_KEY_BITS} bits or more, in PEM with no passphrase"
    try:
        pem = Path(path).read_text()
        key = load_pem_private_key(pem.encode(), password=None)
    except OSError as error:
        raise ImproperlyConfigured(f"{variable}: {path}: {error.strerror}.") from error
    except (ValueError, TypeError) as error:
        raise ImproperlyConfigured(f"{variable}: {path} must hold {wanted}.") from error
    if not isinstance(key, RSAPrivateKey) or key.key_size < _FEWEST_KEY_BITS:
        raise ImproperlyConfigured(f"{variable}: {path} must hold {wanted}.")
    return pem


def is_private(url: str) -> bool:
    """Whether what is sent there is hidden from the network."""
    address = urlsplit(url)
    local = address.scheme == "http" and address.hostname in ("localhost", "127.0.0.1")
    return local or (address.scheme == "https" and bool(address.hostname))
