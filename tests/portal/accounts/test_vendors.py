"""A vendor reaches a plan's files and nothing else, by any door."""

import re
from datetime import date

import pytest
from django.apps import apps
from django.test import Client
from django.urls import URLResolver, get_resolver, resolve, reverse
from django.urls.converters import IntConverter
from django.utils.regex_helper import normalize

from portal.accounts import files_only
from portal.accounts.roles import Permission
from portal.accounts.scoping import Scoped
from portal.activity.actions import issue_key
from portal.activity.notifications import mail, todos
from portal.reference_data.models import ContractTerm
from portal.submissions import actions
from portal.web.uploads import Upload

CLAIMS = (
    b"claim_id,claim_line_number,claim_type,member_id,claim_start_date,hcpcs_code,charge_amount\n"
    b"C1,1,professional,NOBODY,2016-07-01,99213,10.00\n"
)


def patterns(resolver=None):
    for entry in (resolver or get_resolver()).url_patterns:
        yield from patterns(entry) if isinstance(entry, URLResolver) else [entry]


def any_url(pattern):
    """The refusal comes before any look-up, so the arguments need name nothing."""
    _, names = normalize(pattern.pattern.regex.pattern)[0]
    for value in ("1", "a", "2016", "csv", "pdf", "00000000-0000-0000-0000-000000000000"):
        converters = getattr(pattern.pattern, "converters", {})
        numbers = {n for n in names if n == "pk" or isinstance(converters.get(n), IntConverter)}
        arguments = {name: "1" if name in numbers else value for name in names}
        if pattern.pattern.regex.search(normalize(pattern.pattern.regex.pattern)[0][0] % arguments):
            return reverse(pattern.name, kwargs=arguments)
    raise AssertionError(f"No arguments fit {pattern.name}.")


def test_every_route_that_is_not_listed_refuses_a_vendor(ohio):
    browser, api = ohio.browser("vendor"), ohio.api("vendor")
    let_in = []

    for pattern in patterns():
        if pattern.name in files_only.ROUTES or pattern.name == "home":
            continue
        if pattern.name.startswith("api-"):
            response = api.get(any_url(pattern))
        elif getattr(pattern.callback, "login_required", True):
            response = browser.get(any_url(pattern))
        else:
            continue  # open to the public, and listed as such in test_every_route.py
        if response.status_code != 403 or "opens only the plan" not in response.text:
            let_in.append(pattern.name)

    assert let_in == []


def test_the_lists_name_only_what_exists_and_nothing_about_scores_or_money():
    views = {pattern.name: pattern.callback.__module__ for pattern in patterns()}

    assert files_only.ROUTES - views.keys() == set()
    above = {n for n in files_only.ROUTES if views[n].startswith(("measures", "sanctions"))}
    assert above == {"api-submissions-federal-checks"}  # it is of one file's own claims
    assert all(issubclass(apps.get_model(label), Scoped) for label in files_only.MODELS)


def test_a_vendor_sends_a_file_and_no_link_leads_to_a_refusal(ohio):
    ohio.enroll("M1")
    browser = ohio.browser("vendor")
    sent, _ = actions.receive(
        plan=ohio.plan, upload=Upload.of("july.csv", CLAIMS), by=ohio.member("vendor")
    )
    ohio.finish()
    waiting, seen = ["/"], {"home"}

    while waiting:
        url = waiting.pop()
        page = browser.get(url, follow=True)
        assert page.status_code == 200, url
        is_page = not page.streaming and "html" in page["Content-Type"]
        for link in re.findall(r'<a [^>]*href="(/[^"?#]*)', page.text if is_page else ""):
            if (route := resolve(link).url_name) not in seen | {"api-docs", "api-schema"}:
                seen.add(route)
                waiting.append(link)

    assert {"upload", "submission", "submission-download", "encounter", "pends"} <= seen
    listed = ohio.api("vendor").get("/api/v1/submissions/").json()["results"]
    assert [each["id"] for each in listed] == [sent.pk]


def test_a_query_on_an_open_page_gives_a_vendor_no_premium(ohio):
    ContractTerm.unscoped.create(plan=ohio.plan, term="monthly_capitation", period="2016", value=9)

    assert ContractTerm.visible_to(ohio.member("submitter")).count() == 1
    assert ContractTerm.visible_to(ohio.member("vendor")).count() == 0


@pytest.mark.parametrize(
    ("url", "reaches"),
    [("/submissions/new/?a=1", True), ("/scorecards/", False), ("/", False), ("/nowhere/", False)],
)
def test_a_todo_reaches_a_vendor_only_if_its_page_does(ohio, clock, mailoutbox, url, reaches):
    vendor, submitter = ohio.member("vendor"), ohio.member("submitter")
    todos.assign(
        "k", plan=ohio.plan, to=Permission.UPLOAD, title="Do it", url=url, due=date(2017, 1, 4)
    )
    clock("2017-01-02")
    ohio.new_day()

    def mails_to(member):
        return sum("Do it" in m.body for m in mailoutbox if m.to == [member.person.email])

    assert (mails_to(submitter), mails_to(vendor)) == (2, 2 if reaches else 0)
    for text in (
        ohio.browser("vendor").get("/", follow=True).text,
        ohio.api("vendor").get("/api/v1/todos/").text,
        Client().get(f"/calendar/{issue_key(by=vendor)}.ics").text,
    ):
        assert ("Do it" in text) == reaches


def test_news_of_sending_days_leads_a_vendor_to_a_page_of_their_own(ohio, mailoutbox):
    vendor = ohio.member("vendor")
    mail.tell([vendor], "A fine is due", "/sanctions/")
    actions.allow_extra_day(
        plan=ohio.plan, day=date(2017, 1, 5), reason="Outage", by=ohio.member("reviewer")
    )
    ohio.finish()

    (message,) = mailoutbox
    assert "January 5" in message.subject and message.body.endswith("/submissions/new/")
