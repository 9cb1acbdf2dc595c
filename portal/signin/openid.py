"""OpenID Connect's authorization code flow, through Authlib."""

import secrets
import time
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any
from urllib.parse import quote

import requests
from authlib.common.errors import AuthlibBaseError
from authlib.integrations.requests_client import OAuth2Session
from authlib.oauth2.rfc7523 import PrivateKeyJWT
from authlib.oidc.core import CodeIDToken
from django.conf import settings
from django.urls import reverse
from joserfc import jwk, jws, jwt
from joserfc.errors import JoseError

from portal.settings.identity_providers import ENTRA, LOGIN_GOV, Provider, is_private
from portal.signin.identities import is_confirmation

# Never HS256 or none, with which a token proves nothing about who made it.
ALGORITHMS = ["RS256", "RS384", "RS512", "PS256", "PS384", "PS512", "ES256", "ES384", "ES512"]
TIMEOUT_SECONDS, CLOCK_SKEW_SECONDS = 10, 120
_ASSERTION_SECONDS, _LONGEST_REASON = 300, 500
_NO_REDIRECTS: dict[str, Any] = {"allow_redirects": False, "timeout": TIMEOUT_SECONDS}
# Login.gov's names for an account whose holder has not proven their identity.
_UNVERIFIED = {"urn:acr.login.gov:auth-only", "http://idmanagement.gov/ns/assurance/ial/1"}


class ProviderFailed(Exception):
    """The message is for the operator's log. It holds no token and no claim."""


def new_attempt() -> dict[str, str]:
    return {name: secrets.token_urlsafe(48) for name in ("state", "nonce", "verifier")}


def authorization_url(provider: Provider, attempt: dict[str, str]) -> str:
    endpoint = _endpoint(_configuration(provider), "authorization_endpoint")
    with _client(provider) as client:
        url, _ = client.create_authorization_url(
            endpoint,
            state=attempt["state"],
            nonce=attempt["nonce"],
            code_verifier=_verifier(provider, attempt),
            # Or one click at an unattended desk would undo the idle time-out.
            max_age=str(settings.IDLE_MINUTES * 60),
            acr_values=provider.acr_values or None,
            prompt="select_account" if provider.kind == LOGIN_GOV else None,
        )
    return url


def claims_for(provider: Provider, attempt: dict[str, str], code: str) -> dict[str, Any]:
    configuration = _configuration(provider)
    tokens = _redeem(provider, configuration, code, _verifier(provider, attempt))
    keys = _get(_endpoint(configuration, "jwks_uri"))
    claims = verified(str(tokens.get("id_token")), keys, provider, attempt["nonce"])
    # Okta confirms the address only in its user information. Entra's has no confirmation.
    says_all = "email" in claims and claims.keys() & {"email_verified", "xms_edov"}
    if not says_all and provider.kind != ENTRA and "userinfo_endpoint" in configuration:
        bearer = {"Authorization": f"Bearer {tokens.get('access_token')}"}
        more = _get(_endpoint(configuration, "userinfo_endpoint"), headers=bearer)
        if more.get("sub") != claims["sub"]:
            raise ProviderFailed("its user information is about someone else")
        if "email" in more:
            # A confirmation is of the address that came with it. A denial in either place stands.
            for name in ("email_verified", "xms_edov"):
                if is_confirmation(claims.get(name)) or claims.get(name) is None:
                    claims[name] = more.get(name)
            claims["email"] = more["email"]
    return claims


def is_stale(claims: dict[str, Any], asked_at: float) -> bool:
    """`max_age` passes through the browser, so whoever is at the desk can strike it out."""
    signed_in = claims.get("auth_time")
    earliest = asked_at - settings.IDLE_MINUTES * 60 - CLOCK_SKEW_SECONDS
    return isinstance(signed_in, int | float) and signed_in < earliest


def has_level_asked(provider: Provider, claims: dict[str, Any]) -> bool:
    """`acr_values` passes through the browser too, so the token must confirm one of them."""
    asked = provider.acr_values.split()
    if provider.kind == LOGIN_GOV and _UNVERIFIED.intersection(asked):
        return True  # every account has this level, under one name or another
    return not asked or claims.get("acr") in asked


def verified(token: str, keys: dict[str, Any], provider: Provider, nonce: str) -> dict[str, Any]:
    """Return an ID token's claims, if the provider signed it for this very sign-in."""
    expected = {"iss": provider.issuer, "aud": provider.client_id}
    try:
        signed = _decoded(token, keys)
        claims = CodeIDToken(
            signed.claims,
            signed.header,
            {name: {"essential": True, "value": value} for name, value in expected.items()},
            {"nonce": nonce, "client_id": provider.client_id},
        )
        claims.validate(leeway=CLOCK_SKEW_SECONDS)
    except (JoseError, ValueError, TypeError) as error:
        reason = error if isinstance(error, JoseError) else type(error).__name__
        raise ProviderFailed(f"its ID token is not valid ({reason})") from error
    return dict(claims)


def reason_in(answer: Mapping[str, Any]) -> str:
    """Return the error that a provider gave (RFC 6749, 4.1.2.1 and 5.2), as one line for the log."""
    text = ": ".join(
        str(answer[name]) for name in ("error", "error_description") if answer.get(name)
    )
    printable = "".join(character if character.isprintable() else " " for character in text)
    return " ".join(printable.split())[:_LONGEST_REASON] or "it gave no reason"


def _decoded(token: str, keys: dict[str, Any]) -> jwt.Token:
    """A token need not name its key, and a provider may list keys of kinds that are not for us."""
    registry = jws.JWSRegistry(algorithms=ALGORITHMS, strict_check_header=False)
    named = jws.extract_compact(token.encode(), registry=registry).headers().get("kid")
    for key in keys.get("keys", []):
        if isinstance(key, dict) and named in (None, key.get("kid")):
            with suppress(JoseError, ValueError):
                return jwt.decode(token, jwk.import_key(key), registry=registry)
    raise ProviderFailed("its ID token is not signed with one of its published keys")


def _client(provider: Provider) -> OAuth2Session:
    return OAuth2Session(
        provider.client_id,
        provider.private_key or provider.secret,
        # Entra gives the sign-in name only with the profile.
        scope="openid email profile" if provider.kind == ENTRA else "openid email",
        redirect_uri=settings.PUBLIC_URL + reverse("provider-return", args=[provider.state]),
        code_challenge_method="S256",
    )


def _verifier(provider: Provider, attempt: dict[str, str]) -> str | None:
    """Login.gov takes PKCE or a client assertion, and is given the assertion."""
    return None if provider.kind == LOGIN_GOV else attempt["verifier"]


def _redeem(
    provider: Provider, configuration: dict[str, Any], code: str, verifier: str | None
) -> dict[str, Any]:
    endpoint = _endpoint(configuration, "token_endpoint")
    methods = configuration.get("token_endpoint_auth_methods_supported")
    with _client(provider) as client, _asking(endpoint):
        if provider.private_key:
            claims = {"exp": int(time.time()) + _ASSERTION_SECONDS}
            headers = {"kid": provider.key_id} if provider.key_id else None
            auth = client.client_auth(PrivateKeyJWT(endpoint, claims, headers))
        elif methods and "client_secret_basic" not in methods:
            auth = client.client_auth("client_secret_post")
        else:
            # RFC 6749, 2.3.1 has them encoded, which Authlib leaves out.
            auth = quote(provider.client_id, safe=""), quote(provider.secret, safe="")
        try:
            return client.fetch_token(
                endpoint,
                grant_type="authorization_code",
                code=code,
                code_verifier=verifier,
                auth=auth,
                **_NO_REDIRECTS,
            )
        except AuthlibBaseError as error:
            said = {"error": error.error, "error_description": error.description}
            for secret in filter(None, (provider.secret, code)):
                said = {name: str(text or "").replace(secret, "...") for name, text in said.items()}
            raise ProviderFailed(f"{endpoint} refused the code ({reason_in(said)})") from error


def _configuration(provider: Provider) -> dict[str, Any]:
    found = _get(f"{provider.issuer.rstrip('/')}/.well-known/openid-configuration")
    if found.get("issuer") != provider.issuer:
        raise ProviderFailed(f"it gives its issuer as {found.get('issuer')!r}")
    return found


def _endpoint(configuration: dict[str, Any], name: str) -> str:
    url = str(configuration.get(name))
    # Only a provider that is itself on this machine may send us to plain HTTP.
    if not (is_private(url) and url.startswith(("https:", configuration["issuer"]))):
        raise ProviderFailed(f"its {name} is missing, or is not an https address")
    return url


def _get(url: str, **options: Any) -> dict[str, Any]:
    with _asking(url):
        response, answer = requests.get(url, **_NO_REDIRECTS, **options), None
    with suppress(ValueError):
        answer = response.json()
    if response.status_code == 200 and isinstance(answer, dict):
        return answer
    said = (
        answer if isinstance(answer, dict) else {"error": response.headers.get("WWW-Authenticate")}
    )
    raise ProviderFailed(f"{url} answered with status {response.status_code} ({reason_in(said)})")


@contextmanager
def _asking(url: str) -> Iterator[None]:
    try:
        yield
    except requests.HTTPError as error:
        status = getattr(error.response, "status_code", None)
        raise ProviderFailed(f"{url} answered with status {status}") from error
    except (requests.RequestException, ValueError) as error:
        raise ProviderFailed(f"{url} gave no usable answer ({type(error).__name__})") from error
