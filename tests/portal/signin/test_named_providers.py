"""Entra ID, Login.gov and Okta, each played in this process as its documentation describes it."""

import hashlib
import io
import json
import time
from base64 import b64decode, urlsafe_b64encode
from urllib.parse import parse_qsl, unquote, urlsplit

import environ
import jwt
import pytest
import requests
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from django.core.exceptions import ImproperlyConfigured
from django.test import Client

from portal.administration import actions
from portal.settings.identity_providers import providers_in
from portal.signin.models import Identity
from tests.portal.signin.steps import CODE, SET_UP, also, at, code_of, enter, key_on
from tests.support.world import World

TENANT = "11111111-2222-3333-4444-555555555555"
ENTRA = f"https://login.microsoftonline.com/{TENANT}/v2.0"
LOGIN_GOV, OKTA = "https://secure.login.gov/", "https://state.okta.example"
EMAIL, SECRET = "reviewer1@state.ohio.test", "a+secret/with~signs"
PROVIDER_KEY, CLIENT_KEY = (rsa.generate_private_key(65537, 2048) for _ in range(2))


class Played:
    """It answers in place of the transport, so no request leaves the process."""

    def __init__(self, issuer):
        self.issuer, self.base = issuer, issuer.rstrip("/")
        self.claims, self.user_info, self.refusal = {}, {}, None

    def sign_in(self, **claims):
        browser, self.claims = Client(), claims
        self.asked = dict(
            parse_qsl(urlsplit(browser.get("/accounts/oidc/ohio/?next=/plans/").url).query)
        )
        back = {"code": "the-code", "state": self.asked["state"]}
        return browser.get("/accounts/oidc/ohio/callback/", back, follow=True)

    def send(self, request, **options):
        answer = {
            ".well-known/openid-configuration": self.discovery,
            "keys": self.keys,
            "token": self.token,
            "userinfo": lambda request: {"sub": "subject"} | self.user_info,
        }[request.url.removeprefix(f"{self.base}/")](request)
        response = requests.Response()
        response.status_code, response.request = 400 if "error" in answer else 200, request
        response.raw = io.BytesIO(json.dumps(answer).encode())
        return response

    def discovery(self, request):
        paths = {"authorization_endpoint": "authorize", "token_endpoint": "token"}
        paths |= {"jwks_uri": "keys", "userinfo_endpoint": "userinfo"}
        return {"issuer": self.issuer} | {
            name: f"{self.base}/{path}" for name, path in paths.items()
        }

    def keys(self, request):
        key = jwt.algorithms.RSAAlgorithm.to_jwk(PROVIDER_KEY.public_key(), as_dict=True)
        return {"keys": [{"kty": "unheard of"}, key | {"kid": "one"}]}

    def token(self, request):
        self.form, now = dict(parse_qsl(request.body)), int(time.time())
        self.authorization = request.headers.get("Authorization")
        claims = {"iss": self.issuer, "aud": "planwatch", "sub": "subject", "iat": now}
        claims |= {"exp": now + 600, "nonce": self.asked["nonce"], **self.claims}
        signed = jwt.encode(claims, PROVIDER_KEY, "RS256", {"kid": "one", "x5t": "one"})
        return self.refusal or {"id_token": signed, "access_token": "a", "token_type": "Bearer"}


@pytest.fixture
def key_file(tmp_path):
    encoding = serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8
    pem = CLIENT_KEY.private_bytes(*encoding, serialization.NoEncryption())
    (tmp_path / "client.pem").write_bytes(pem)
    return str(tmp_path / "client.pem")


@pytest.fixture
def read_settings(monkeypatch):
    def read(**variables):
        for name, value in {"CLIENT_ID": "planwatch", **variables}.items():
            monkeypatch.setenv(f"PLANWATCH_OIDC_OHIO_{name}", value)
        return providers_in(environ.Env())

    return read


@pytest.fixture
def play(ohio, settings, monkeypatch, read_settings):
    def configure(issuer, **variables):
        secret = {} if "KEY_FILE" in variables else {"SECRET": SECRET}
        settings.IDENTITY_PROVIDERS = read_settings(ISSUER=issuer, **secret, **variables)
        played = Played(issuer)
        monkeypatch.setattr(requests.Session, "get_adapter", lambda self, url: played)
        return played

    ohio.member("reviewer")
    return configure


MEMBER = {"tid": TENANT, "ver": "2.0", "email": EMAIL, "preferred_username": EMAIL.upper()}
GUEST = MEMBER | {"idp": "https://sts.windows.net/another-tenant/"}
RENAMED = MEMBER | {"preferred_username": "10442@id.ohio.test"}


@pytest.mark.parametrize(
    ("claims", "trust_email", "admitted"),
    [
        (MEMBER, "false", True),
        (MEMBER | {"email": None}, "false", True),
        (MEMBER | {"idp": f"https://sts.windows.net/{TENANT}/", "acct": 0}, "false", True),
        (RENAMED, "false", False),
        (RENAMED, "true", True),
        (RENAMED | {"xms_edov": True}, "false", True),
        (GUEST, "false", False),
        (MEMBER | {"acct": 1}, "false", False),
        (GUEST | {"xms_edov": True}, "false", True),
        (MEMBER | {"xms_edov": False}, "true", False),
        (MEMBER | {"xms_edov": "0"}, "true", False),
        (MEMBER | {"xms_edov": False, "email_verified": True}, "false", False),
    ],
)
def test_entra_admits_only_an_address_that_the_tenant_owns(play, claims, trust_email, admitted):
    entra = play(ENTRA, TRUST_EMAIL=trust_email)

    assert (at(entra.sign_in(**claims)) == "/plans/") == admitted
    assert entra.asked["scope"] == "openid email profile"


def test_an_unverified_domain_is_refused_from_any_provider(play, caplog):
    other = play(OKTA, TRUST_EMAIL="true")

    assert "did not confirm" in other.sign_in(email=EMAIL, xms_edov=False).text
    assert "xms_edov is False" in caplog.text and EMAIL not in caplog.text


def test_user_information_does_not_undo_the_tokens_denial(play):
    other = play(OKTA, TRUST_EMAIL="true")
    other.user_info = {"email": EMAIL}

    assert "did not confirm" in other.sign_in(email_verified=False).text


def test_with_entras_defaults_planwatch_supplies_the_second_step(play, ohio, settings):
    settings.MFA_REQUIRED, entra = True, play(ENTRA)
    assert "needs two-step sign-in" in entra.sign_in(**MEMBER, amr=["pwd"]).text
    assert at(entra.sign_in(**MEMBER, amr=["pwd", "mfa"])) == "/plans/"

    page = entra.sign_in(**MEMBER)
    browser, key = page.client, key_on(page)
    assert browser.get("/plans/").url == SET_UP
    assert browser.get("/accounts/password/set/").url == SET_UP
    assert 'href="/plans/"' in browser.post(SET_UP, {"code": code_of(key)}, follow=True).text
    assert browser.get("/plans/").status_code == 200
    assert browser.post("/accounts/two-step/recovery-codes/").status_code == 403

    page = entra.sign_in(**MEMBER)
    assert at(page) == CODE and at(enter(page, code_of(key, 30))) == "/plans/"


def test_entra_sets_up_no_app_that_would_guard_another_states_role(play, ohio, settings):
    settings.MFA_REQUIRED = True
    also(ohio.member("reviewer"), World("oregon"))

    assert "needs two-step sign-in" in play(ENTRA).sign_in(**MEMBER).text


def test_an_identity_that_was_linked_before_still_holds(play, ohio):
    person, entra = ohio.member("reviewer").person, play(ENTRA, TRUST_EMAIL="true")
    Identity.objects.create(person=person, state=ohio.state, issuer=ENTRA, subject="subject")

    assert at(entra.sign_in(email=EMAIL)) == "/plans/"
    assert "from a different account" in entra.sign_in(**MEMBER, sub="another").text


def test_login_gov_gets_its_levels_and_a_signed_assertion(play, key_file, settings):
    settings.MFA_REQUIRED, gov = True, play(LOGIN_GOV, KEY_FILE=key_file)

    page = gov.sign_in(email=EMAIL, email_verified=True, acr="urn:acr.login.gov:auth-only")

    assert at(page) == "/plans/"
    assert gov.asked["acr_values"].split() == [
        "urn:acr.login.gov:auth-only",
        "http://idmanagement.gov/ns/assurance/aal/2",
    ]
    assert min(len(gov.asked["state"]), len(gov.asked["nonce"])) >= 22
    assert gov.form["client_assertion_type"].endswith(":client-assertion-type:jwt-bearer")
    assertion = jwt.decode(
        gov.form["client_assertion"],
        CLIENT_KEY.public_key(),
        ["RS256"],
        audience="https://secure.login.gov/token",
        issuer="planwatch",
        subject="planwatch",
        options={"require": ["jti", "exp", "sub"]},
    )
    assert assertion["exp"] <= time.time() + 300
    assert not gov.authorization and not {"client_secret", "code_verifier"} & gov.form.keys()


@pytest.mark.parametrize(("level", "admitted"), [("verified", True), ("auth-only", False)])
def test_a_level_that_was_struck_out_of_the_request_is_noticed(play, key_file, level, admitted):
    gov = play(LOGIN_GOV, KEY_FILE=key_file, ACR_VALUES="urn:acr.login.gov:verified")

    page = gov.sign_in(email=EMAIL, email_verified=True, acr=f"urn:acr.login.gov:{level}")

    assert (at(page) == "/plans/") == admitted


def test_okta_confirms_the_address_in_its_user_information(play, settings):
    settings.MFA_REQUIRED, okta = True, play(OKTA, ACR_VALUES="urn:okta:loa:2fa:any")
    okta.user_info = {"email": EMAIL, "email_verified": True}

    page = okta.sign_in(email=EMAIL, amr=["mfa", "otp", "pwd"], acr="urn:okta:loa:2fa:any")

    assert at(page) == "/plans/"
    challenge = urlsafe_b64encode(hashlib.sha256(okta.form["code_verifier"].encode()).digest())
    assert okta.asked["code_challenge"] == challenge.decode().rstrip("=")
    basic = b64decode(okta.authorization.removeprefix("Basic ")).decode()
    assert unquote(basic) == f"planwatch:{SECRET}" and "+" not in basic


def test_a_provider_signs_in_someone_who_has_only_an_invitation(play, ohio):
    okta, theirs = play(OKTA), World("oregon").member("reviewer")
    asked = {"email": theirs.person.email, "name": "R", "role": "state_reviewer", "plan": None}
    invited = actions.invite(by=ohio.member("administrator"), **asked)

    page = okta.sign_in(email=theirs.person.email, email_verified=True)

    assert at(page) == "/invitations/"
    assert page.client.post("/invitations/", {"accept": invited.pk}, follow=True).status_code == 200


def test_a_providers_reasons_are_logged_on_one_line_without_the_secret(play, caplog):
    entra, browser = play(ENTRA), Client()
    entra.refusal = {"error": "invalid_client", "error_description": f"AADSTS7000215:\r\n{SECRET}"}
    state = dict(parse_qsl(urlsplit(browser.get("/accounts/oidc/ohio/").url).query))["state"]
    declined = {"state": state, "error": "access_denied", "error_description": "AADSTS50105: no"}

    assert entra.sign_in(**MEMBER).status_code == 502
    assert "AADSTS" not in browser.get("/accounts/oidc/ohio/callback/", declined).text
    browser.get("/accounts/oidc/ohio/callback/", declined | {"error": "forged"})

    assert "(invalid_client: AADSTS7000215: ...)" in caplog.text
    assert "access_denied: AADSTS50105: no" in caplog.text
    assert SECRET not in caplog.text and "forged" not in caplog.text


@pytest.mark.parametrize(
    ("variables", "message"),
    [
        ({}, "KEY_FILE is not set"),
        ({"KEY_FILE": "/no/such.pem"}, "No such file"),
        ({"KEY_FILE": __file__}, "must hold an RSA private key"),
        ({"KIND": "google"}, "KIND must be"),
    ],
)
def test_a_wrong_setting_is_named(read_settings, variables, message):
    with pytest.raises(ImproperlyConfigured, match=message):
        read_settings(ISSUER=LOGIN_GOV, **variables)
