"""Walk every URL pattern as nobody, as another plan and as another state.

A route that takes arguments must have an example in some `route_examples.py` under tests/, or this
fails. `examples(world)` gets an Ohio world with member M1 enrolled in plan A, and returns each
route's arguments. `shared_with` marks the few objects that are not one plan's own.
"""

from importlib import import_module
from pathlib import Path

import pytest
from django.apps import apps
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, resolve, reverse

from portal.accounts.scoping import MissingTenant, Scoped
from tests.portal.signin.steps import with_password
from tests.support.needs import ROOT
from tests.support.set_ups import built_once
from tests.support.world import ROLES, World

PUBLIC = {
    "health",
    "ready",
    "metrics",
    "api-schema",
    "api-docs",
    "demo-sign-in",
    "first-run",
    "calendar-feed",
    "session",
    "provider",
    "provider-return",
    "mfa_authenticate",
    "account_login",
    "account_logout",
    "account_signup",
    "account_inactive",
    "account_reset_password",
    "account_reset_password_done",
    "account_reset_password_from_key",
    "account_reset_password_from_key_done",
}
STATE_STAFF = {"administrator", "reviewer", "auditor"}
METHODS = ("get", "post", "put", "patch", "delete")


def patterns(resolver=None):
    for entry in (resolver or get_resolver()).url_patterns:
        yield from patterns(entry) if isinstance(entry, URLResolver) else [entry]


def examples_in(world):
    examples = {}
    for path in sorted(Path(__file__).parent.rglob("route_examples.py")):
        module = ".".join(path.relative_to(ROOT).with_suffix("").parts)
        examples |= import_module(module).examples(world)
    return examples


@built_once
def world_with_examples(clock):
    """Return an Ohio world that has an object for every route, and each route's arguments."""
    world = World("ohio")
    world.enroll("M1")
    return world, examples_in(world)


def routes_of(examples):
    routes = []
    for pattern in (p for p in patterns() if p.name not in PUBLIC):
        assert pattern.name, f"{pattern} needs a name"
        arguments = dict(examples.get(pattern.name, {}))
        shared_with = arguments.pop("shared_with", None)
        assert arguments or not pattern.pattern.regex.groups, f"{pattern.name} needs an example"
        routes.append((reverse(pattern.name, kwargs=arguments), bool(arguments), shared_with))
    return routes


def ask(client, method, url):
    """The status and the body, leaving the database as it was."""
    with transaction.atomic():
        response = getattr(client, method)(url)
        body = b"".join(response.streaming_content) if response.streaming else response.content
        transaction.set_rollback(True)
    return response.status_code, body, response.get("Location", "")


def clients(world, roles, plan="A"):
    """Return each role's client, for the API and for pages."""
    return {
        api: {role: (world.api if api else world.browser)(role, plan) for role in roles}
        for api in (True, False)
    }


def first_to_reach(url, owners, methods):
    for role, owner in owners.items():
        for method in methods:
            if ask(owner, method, url)[0] not in (403, 404, 405):
                return role
    return None


def test_no_route_is_open_to_another_tenant_or_to_nobody(db, clock, subtests, unprinted):
    ohio, examples = world_with_examples(clock)
    with_password(ohio.member("auditor"))  # one page asks for it again
    owners = clients(ohio, dict.fromkeys(["reviewer", "administrator", "compliance", *ROLES]))
    other_plan = clients(ohio, ROLES.keys() - STATE_STAFF, "B")
    other_state = clients(World("ohio", slug="elsewhere"), ROLES)
    nobody = Client()
    secret = ohio.plan.name.encode()

    def check(url, has_object, shared_with):
        api = url.startswith("/api/")
        actions = getattr(resolve(url).func, "actions", ["get", "post"])
        methods = [method for method in METHODS if method in actions]
        role = first_to_reach(url, owners[api], methods)
        assert role or url in ("/api/", reverse("switch-role")), f"nobody reaches {url}"
        # A stranger must get a 404 even where the role falls short, so one of each kind is enough:
        # the role that reached the route, or the widest of that kind.
        strangers = {
            "the state's plans": [other_state[api][role if role in STATE_STAFF else "reviewer"]]
        }
        strangers[None] = [
            other_plan[api].get(role, other_plan[api]["compliance"]),
            *strangers["the state's plans"],
        ]
        if shared_with:
            strangers["the state's plans"].append(other_state[api]["compliance"])
        for method in methods:
            status, _, location = ask(nobody, method, url)
            assert status == 401 if api else location.startswith("/accounts/login/"), (method, url)
            for stranger in strangers.get(shared_with, []):
                status, body, _ = ask(stranger, method, url)
                assert status < 500 and secret not in body, (method, url)
                assert not has_object or status in (404, 405), (method, url, status)

    for url, *about in routes_of(examples):
        with subtests.test(url):
            check(url, *about)


def test_a_session_does_not_open_the_api_nor_a_token_the_pages(ohio):
    assert ohio.browser("reviewer").get("/api/v1/plans/").status_code == 401
    assert ohio.api("reviewer").get("/plans/").status_code == 302


@pytest.mark.parametrize("model", [m for m in apps.get_models() if issubclass(m, Scoped)])
def test_a_query_for_nobody_is_an_error(model):
    with pytest.raises(MissingTenant):
        model.visible_to(None)
    assert not hasattr(model, "objects")


def test_pages_and_the_api_never_go_around_scoping():
    sources = [
        path
        for package in ("portal", "measures", "sanctions", "demo")
        for path in (ROOT / package).rglob("*.py")
        if {"views", "api", "forms", "templatetags"} & {path.stem, path.parent.name}
    ]

    assert sources
    assert [path for path in sources if ".unscoped" in path.read_text()] == []
