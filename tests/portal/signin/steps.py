import re
import time
from base64 import b32decode

from cryptography.hazmat.primitives.hashes import SHA1
from cryptography.hazmat.primitives.twofactor.totp import TOTP
from django.test import Client

from portal.activity.models import AuditEvent
from portal.administration.actions import grant_role
from tests.support.live import PASSWORD

LOGIN, CODE, SET_UP = "/accounts/login/", "/accounts/code/", "/accounts/two-step/set-up/"


def with_password(member):
    member.person.set_password(PASSWORD)
    member.person.save()
    return member


def also(member, world, role="state_reviewer", plan=None):
    """Another role for the same person."""
    email = member.person.email
    return grant_role(email=email, name="", role=role, state=world.state, plan=plan, by=None)


def sign_in(member, password=PASSWORD, address="192.0.2.1", to="/"):
    """The page on which it ends. Its `client` is the browser."""
    email = member if isinstance(member, str) else member.person.email
    form = {"login": email, "password": password, "next": to}
    return Client(REMOTE_ADDR=address).post(LOGIN, form, follow=True)


def at(page):
    return page.request["PATH_INFO"]


def code_of(key, seconds=0):
    """What a phone would show, by another implementation of RFC 6238."""
    phone = TOTP(b32decode(key.replace(" ", "")), 6, SHA1(), 30)
    return phone.generate(time.time() + seconds).decode()


def key_on(page):
    return re.search(r'id="key">([A-Z2-7 ]+)<', page.text)[1]


def codes_on(page):
    return re.findall(r"<code>(\d{8})</code>", page.text)


def enrol(member):
    """Gives the signed-in browser, the app's key and the recovery codes."""
    browser = sign_in(with_password(member)).client
    key = key_on(browser.get(SET_UP))
    return browser, key, codes_on(browser.post(SET_UP, {"code": code_of(key)}, follow=True))


def enter(page, code):
    return page.client.post(CODE, {"code": code}, follow=True)


def link_in(message):
    return re.search(r"/accounts/reset/\S+", message.body)[0]


def choose_password(link, password):
    page = Client().get(link, follow=True)
    return page.client.post(at(page), {"password1": password, "password2": password}, follow=True)


def events(world, *starts):
    trail = AuditEvent.unscoped.filter(state=world.state).order_by("pk")
    return [event for event in trail if event.verb.startswith(starts)]


def verbs(world, *starts):
    return [event.verb for event in events(world, *starts)]
