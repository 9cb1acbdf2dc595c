"""Every page in a browser: axe finds nothing, a phone needs no sideways scroll, the console is quiet.

The pages come from the URL patterns, so a new one is covered. One that only exists at some stage of
a story is checked in that story's own browser test.
"""

import pytest
from django.http import HttpResponse
from django.shortcuts import render
from django.test import Client
from django.urls import path, reverse

from portal import urls
from tests.sanctions.ledger.steps import erasable_ledger  # noqa: F401
from tests.support.needs import ROOT
from tests.support.page_checks import Inspector
from tests.test_every_route import PUBLIC, ask, patterns, routes_of, world_with_examples

pytestmark = [pytest.mark.live, pytest.mark.usefixtures("erasable_ledger")]
ERROR_PAGES = [
    template.name
    for template in sorted((ROOT / "templates").glob("*.html"))
    if template.read_text().startswith('{% extends "error.html" %}')
]
# A page that holds one fault of each kind, to show that the checks can fail.
FAULTY = f"<img src='/static/none.png'><pre>{'wide ' * 200}</pre><script>broken()</script>"
urlpatterns = [
    path("errors/<name>", lambda request, name: render(request, name), name="error"),
    path("faulty/", lambda request: HttpResponse(FAULTY), name="faulty"),
    *urls.urlpatterns,
]


def pages_of(world, examples):
    """Each address that shows a page, with the first of these people who sees it."""
    people = [world.browser(role) for role in ("reviewer", "compliance", "administrator")]
    people += [world.browser(role) for role in ("auditor", "certifier")]
    open_to_all = [p.name for p in patterns() if p.name in PUBLIC and not p.pattern.regex.groups]
    routes = [(url, people) for url, *_ in routes_of(examples) if not url.startswith("/api/")]
    routes += [(reverse(name), [Client(), *people]) for name in open_to_all]
    for url, clients in routes:
        for client in clients:
            status, body, _ = ask(client, "get", url)
            if status == 200 and body.lstrip().startswith(b"<!doctype html>"):
                yield url, client
            if status in (200, 405):
                break
    yield from ((url, people[1]) for url in ("/", "/money/", "/worksheets/"))  # a plan's differ
    yield from ((f"/errors/{name}", people[0]) for name in ERROR_PAGES)
    yield "/no-such-page/", Client()


def test_every_page_is_accessible_fits_a_phone_and_logs_no_error(
    chromium, live_server, clock, settings, unprinted
):
    pages = list(pages_of(*world_with_examples(clock)))
    settings.ROOT_URLCONF = __name__
    inspector, faults = Inspector(chromium, live_server.url), {}

    for url, client in [*pages, ("/faulty/", pages[0][1])]:
        inspector.act_as({name: cookie.value for name, cookie in client.cookies.items()})
        inspector.page.goto(url)
        assert inspector.page.url.endswith(url)
        if found := inspector.faults():
            faults[url] = found

    planted = " ".join(faults.pop("/faulty/"))
    assert all(sign in planted for sign in ("image-alt", "pixels wide", "none.png"))
    assert len(pages) > 100 and len(ERROR_PAGES) >= 8
    assert faults == {}
