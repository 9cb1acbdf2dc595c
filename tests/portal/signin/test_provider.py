"""Against a real OpenID Connect provider on this machine's loopback address."""

import socket
import time
from dataclasses import replace
from urllib.parse import parse_qs, urlsplit

import environ
import jwt
import pytest
import requests
from cryptography.hazmat.primitives.asymmetric import ec
from django.core.exceptions import ImproperlyConfigured
from django.test import Client
from oidc_provider_mock import run_server_in_thread

from portal.administration import actions
from portal.settings.identity_providers import Provider, providers_in
from portal.signin import openid
from tests.portal.signin.steps import (
    CODE,
    LOGIN,
    SET_UP,
    also,
    at,
    code_of,
    enrol,
    enter,
    events,
    sign_in,
    verbs,
    with_password,
)
from tests.support.world import World

# The mock provider uses parts of Authlib that are on their way out.
pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning:authlib")


@pytest.fixture(scope="module")
def issuer():
    with run_server_in_thread(require_client_registration=True, require_nonce=True) as server:
        yield f"http://localhost:{server.server_port}"


@pytest.fixture
def configure(issuer, settings, monkeypatch):
    """Registers Planwatch with the provider as Ohio's. Call it to change Ohio's options."""
    monkeypatch.setenv("no_proxy", "localhost,127.0.0.1")
    back = [f"{settings.PUBLIC_URL}/accounts/oidc/ohio/callback/"]
    given = requests.post(f"{issuer}/oauth2/clients", json={"redirect_uris": back}).json()
    provider = Provider("ohio", "State ID", issuer, given["client_id"], given["client_secret"])

    def change(**options):
        settings.IDENTITY_PROVIDERS = {"ohio": replace(provider, **options)}

    change()
    return change


def way_back(browser, email, sub="first", **claims):
    """Sign in at the provider. Gives the address to which it sends the browser."""
    there = browser.get("/accounts/oidc/ohio/?next=/plans/").url
    claims = {"email": email, "email_verified": True} | claims
    requests.put(f"{there.partition('/oauth2')[0]}/users/{sub}", json=claims).raise_for_status()
    back = urlsplit(requests.post(there, {"sub": sub}, allow_redirects=False).headers["Location"])
    return f"{back.path}?{back.query}"


def through(member, **claims):
    browser, email = Client(), member if isinstance(member, str) else member.person.email.upper()
    return browser.get(way_back(browser, email, **claims), follow=True)


def test_it_opens_only_its_own_states_roles_and_no_way_to_the_others(ohio, configure):
    oregon = World("oregon")
    theirs = oregon.member("administrator")
    assert "has no role in this state" in through(theirs).text
    assert "has no role in this state" in through("stranger@a.test").text
    also(theirs, ohio)

    assert "Sign in with State ID" in Client().get(LOGIN).text
    page = through(theirs)
    browser = page.client
    assert at(page) == "/plans/" and ohio.plan.name in page.text
    assert browser.post("/accounts/switch/", {"member": theirs.pk}).status_code == 404
    assert browser.get(oregon.plan.get_absolute_url()).status_code == 404
    assert oregon.state.agency not in browser.get("/account/").text
    new = dict.fromkeys(("password1", "password2"), "known to the provider")
    for url in (
        "/accounts/password/set/",
        "/accounts/password/",
        SET_UP,
        "/accounts/two-step/remove/",
    ):
        assert browser.post(url, new).status_code == 403
    assert (verbs(ohio, "sign_in"), verbs(oregon, "sign_in")) == (["sign_in.succeeded"], [])


def test_it_takes_a_confirmed_address_and_then_the_same_account(ohio, configure):
    reviewer = ohio.member("reviewer")
    assert "did not confirm" in through(reviewer, email_verified=None).text
    configure(trust_email=True)
    assert "did not confirm" in through(reviewer, email_verified=False).text
    assert at(through(reviewer, email_verified=None)) == "/plans/"

    assert "from a different account" in through(reviewer, sub="successor").text
    assert len(events(ohio, "sign_in.refused")) == 1
    actions.remove_role(member=reviewer, by=ohio.member("administrator"))
    assert "has no role" in through(reviewer).text
    also(reviewer, ohio)
    assert at(through(reviewer, sub="successor")) == "/plans/"


def test_it_is_no_way_round_the_second_factor(ohio, configure, settings):
    reviewer, oregon = ohio.member("reviewer"), World("oregon")
    also(reviewer, oregon)
    settings.MFA_REQUIRED = True
    assert "needs two-step sign-in" in through(reviewer, amr=["pwd"]).text
    assert at(through(reviewer, amr=["pwd", "mfa"])) == "/plans/"

    _, key, _ = enrol(reviewer)
    page = through(reviewer)
    assert at(page) == CODE
    assert at(enter(page, code_of(key))) == "/plans/"
    assert oregon.state.agency not in page.client.get("/account/").text
    configure(trust_mfa=True)
    assert at(through(reviewer)) == "/plans/"


def test_an_old_sign_in_at_the_provider_does_not_undo_the_idle_time_out(ohio, configure, settings):
    reviewer, settings.IDLE_MINUTES = ohio.member("reviewer"), 15

    # Two minutes are allowed for the provider's clock.
    assert "too long ago" in through(reviewer, auth_time=int(time.time()) - 18 * 60).text
    assert at(through(reviewer, auth_time=int(time.time()) - 16 * 60)) == "/plans/"


def test_a_state_can_close_its_staffs_roles_to_passwords(ohio, configure):
    configure(required=True)
    reviewer, auditor, submitter = (
        with_password(ohio.member(role)) for role in ("reviewer", "auditor", "submitter")
    )

    assert "A password does not open your role" in sign_in(reviewer).text
    assert sign_in(auditor).status_code == sign_in(submitter).status_code == 200
    assert through(reviewer).status_code == 200


def test_an_answer_is_good_once_in_its_own_browser_and_failures_are_explained(ohio, configure):
    browser, email = Client(), ohio.member("reviewer").person.email
    back, other = way_back(browser, email), Client()
    asked = parse_qs(urlsplit(other.get("/accounts/oidc/ohio/").url).query)
    assert asked["code_challenge_method"] == ["S256"]
    assert "not begun in this browser" in other.get(back).text
    assert browser.get(back).url == "/plans/"
    assert browser.get(back).status_code == 403
    assert other.get("/accounts/oidc/oregon/").status_code == 404

    configure(secret="mistyped")
    assert through(email).status_code == 502
    with socket.socket() as unanswered:
        unanswered.bind(("127.0.0.1", 0))
        configure(issuer=f"http://127.0.0.1:{unanswered.getsockname()[1]}")
        assert "could not be reached" in other.get("/accounts/oidc/ohio/").text


def test_a_token_must_be_the_providers_fresh_and_for_this_sign_in():
    provider = Provider("ohio", "", "https://id.example", "planwatch", "s" * 32)
    key, another = (ec.generate_private_key(ec.SECP256R1()) for _ in range(2))
    keys = {"keys": [jwt.algorithms.ECAlgorithm.to_jwk(key.public_key(), as_dict=True)]}
    now = int(time.time())
    good = {"iss": provider.issuer, "aud": "planwatch", "sub": "1", "nonce": "n"}
    good |= {"iat": now - 600, "exp": now + 600}

    assert openid.verified(jwt.encode(good, key, "ES256"), keys, provider, "n") == good
    changes = [
        {"iss": "https://b.example"},
        {"aud": "b"},
        {"azp": "b"},
        {"nonce": "m"},
        {"exp": now - 300},
    ]
    for token in (
        *(jwt.encode(good | change, key, "ES256") for change in changes),
        jwt.encode(good, another, "ES256"),
        jwt.encode(good, provider.secret, "HS256"),
        jwt.encode(good, None, "none"),
        "None",
    ):
        with pytest.raises(openid.ProviderFailed):
            openid.verified(token, keys, provider, "n")


def test_the_operators_settings_are_read_or_refused(monkeypatch):
    def read(**variables):
        for name, value in variables.items():
            monkeypatch.setenv(f"PLANWATCH_OIDC_NEW_YORK_{name}", value)
        return providers_in(environ.Env())

    with pytest.raises(ImproperlyConfigured, match="NEW_YORK_ISSUER must be"):
        read(ISSUER="http://id.example")
    with pytest.raises(ImproperlyConfigured, match="NEW_YORK_SECRET is not set"):
        read(ISSUER="https://id.example", CLIENT_ID="c")
    expected = Provider("new-york", "your New York account", "https://id.example", "c", "$s")
    assert read(SECRET="$s", REQUIRED="true") == {"new-york": replace(expected, required=True)}
