"""OpenID Connect's authorization code flow, with PKCE and a nonce."""

import hashlib
import secrets
from base64 import urlsafe_b64encode
from typing import Any
from urllib.parse import quote, urlencode

import jwt
import requests
from django.conf import settings
from django.urls import reverse

from portal.settings.identity_providers import Provider, is_private

# Never HS256 or none, with which a token proves nothing about who made it.
ALGORITHMS = ["RS256", "RS384", "RS512", "PS256", "PS384", "PS512", "ES256", "ES384", "ES512"]
TIMEOUT_SECONDS, CLOCK_SKEW_SECONDS = 10, 120


class ProviderFailed(Exception):
    """The message is for the operator's log. It holds no token and no claim."""


def new_attempt() -> dict[str, str]:
    return {name: secrets.token_urlsafe(48) for name in ("state", "nonce", "verifier")}


def authorization_url(provider: Provider, attempt: dict[str, str]) -> str:
    challenge = urlsafe_b64encode(hashlib.sha256(attempt["verifier"].encode()).digest())
    query = {
        "response_type": "code",
        "scope": "openid email",
        "client_id": provider.client_id,
        "redirect_uri": _return_address(provider),
        "state": attempt["state"],
        "nonce": attempt["nonce"],
        "code_challenge": challenge.rstrip(b"="),
        "code_challenge_method": "S256",
        # Or one click at an unattended desk would undo the idle time-out.
        "max_age": settings.IDLE_MINUTES * 60,
    }
    endpoint = _endpoint(_configuration(provider), "authorization_endpoint")
    return f"{endpoint}{'&' if '?' in endpoint else '?'}{urlencode(query)}"


def claims_for(provider: Provider, attempt: dict[str, str], code: str) -> dict[str, Any]:
    configuration = _configuration(provider)
    tokens = _redeem(provider, configuration, code, attempt["verifier"])
    keys = _ask("GET", _endpoint(configuration, "jwks_uri"))
    claims = verified(str(tokens.get("id_token")), keys, provider, attempt["nonce"])
    if not {"email", "email_verified"} <= claims.keys() and "userinfo_endpoint" in configuration:
        bearer = {"Authorization": f"Bearer {tokens.get('access_token')}"}
        more = _ask("GET", _endpoint(configuration, "userinfo_endpoint"), headers=bearer)
        if more.get("sub") != claims["sub"]:
            raise ProviderFailed("its user information is about someone else")
        if "email" in more:
            claims |= {name: more.get(name) for name in ("email", "email_verified")}
    return claims


def is_stale(claims: dict[str, Any], asked_at: float) -> bool:
    """`max_age` passes through the browser, so whoever is at the desk can strike it out."""
    signed_in = claims.get("auth_time")
    earliest = asked_at - settings.IDLE_MINUTES * 60 - CLOCK_SKEW_SECONDS
    return isinstance(signed_in, int | float) and signed_in < earliest


def verified(token: str, keys: dict[str, Any], provider: Provider, nonce: str) -> dict[str, Any]:
    try:
        named = jwt.get_unverified_header(token).get("kid")
        key = next(k for k in jwt.PyJWKSet.from_dict(keys).keys if named in (None, k.key_id))
        claims = jwt.decode(
            token,
            key.key,
            ALGORITHMS,
            audience=provider.client_id,
            issuer=provider.issuer,
            leeway=CLOCK_SKEW_SECONDS,
            options={"require": ["sub", "exp", "iat"]},
        )
    except (jwt.PyJWTError, StopIteration, TypeError) as error:
        raise ProviderFailed(f"its ID token is not valid ({type(error).__name__})") from error
    if claims.get("nonce") != nonce or claims.get("azp", provider.client_id) != provider.client_id:
        raise ProviderFailed("its ID token was made for another sign-in")
    return claims


def _redeem(
    provider: Provider, configuration: dict[str, Any], code: str, verifier: str
) -> dict[str, Any]:
    form = {
        "grant_type": "authorization_code",
        "code": code,
        "code_verifier": verifier,
        "redirect_uri": _return_address(provider),
    }
    endpoint = _endpoint(configuration, "token_endpoint")
    methods = configuration.get("token_endpoint_auth_methods_supported")
    if methods and "client_secret_basic" not in methods:
        form |= {"client_id": provider.client_id, "client_secret": provider.secret}
        return _ask("POST", endpoint, data=form)
    basic = quote(provider.client_id, safe=""), quote(provider.secret, safe="")
    return _ask("POST", endpoint, data=form, auth=basic)


def _return_address(provider: Provider) -> str:
    return settings.PUBLIC_URL + reverse("provider-return", args=[provider.state])


def _configuration(provider: Provider) -> dict[str, Any]:
    found = _ask("GET", f"{provider.issuer.rstrip('/')}/.well-known/openid-configuration")
    if found.get("issuer") != provider.issuer:
        raise ProviderFailed(f"it gives its issuer as {found.get('issuer')!r}")
    return found


def _endpoint(configuration: dict[str, Any], name: str) -> str:
    url = str(configuration.get(name))
    # Only a provider that is itself on this machine may send us to plain HTTP.
    if not (is_private(url) and url.startswith(("https:", configuration["issuer"]))):
        raise ProviderFailed(f"its {name} is missing, or is not an https address")
    return url


def _ask(method: str, url: str, **options: Any) -> dict[str, Any]:
    try:
        response = requests.request(
            method, url, timeout=TIMEOUT_SECONDS, allow_redirects=False, **options
        )
        answer = response.json() if response.status_code == 200 else None
    except requests.RequestException as error:
        raise ProviderFailed(f"{url} gave no usable answer ({type(error).__name__})") from error
    if not isinstance(answer, dict):
        raise ProviderFailed(f"{url} answered with status {response.status_code}")
    return answer
