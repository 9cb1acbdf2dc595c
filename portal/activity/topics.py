"""What a message is about, and how a person may choose to get it."""

from urllib.parse import urlsplit

from django.db import models
from django.urls import Resolver404, resolve

from portal.accounts.models import Membership


class Topic(models.TextChoices):
    FILES = "files", "Files and claims"
    REMINDERS = "reminders", "Deadline reminders"
    RESULTS = "results", "Results and filings"
    CASES = "cases", "Cases and sanctions"
    LEGAL = "legal", "Legal notices"
    SECURITY = "security", "Account and security"


class Delivery(models.TextChoices):
    AT_ONCE = "at_once", "E-mail at once"
    DIGEST = "digest", "Daily digest"
    INBOX = "inbox", "Inbox only"


REQUIRED = (Topic.LEGAL, Topic.SECURITY)
EXAMPLES = {
    Topic.FILES: "A file was processed, needs certification, or could not be finished. A plan's "
    "drift alerts also come under this topic.",
    Topic.REMINDERS: "Deadlines that are 7 days away, 3 days away, due today or overdue.",
    Topic.RESULTS: "Results to restate, studies, audits, and what plans have filed.",
    Topic.CASES: "Findings, answers, CAPs, worksheets and sanctions that need the state.",
    Topic.LEGAL: "Whatever the state issues to your plan, such as notices, CAPs, sanctions, "
    "pend notices, record requests, final results and changes to the rulebook.",
    Topic.SECURITY: "Invitations, and changes to your password, sign-in, API tokens or keys.",
}
# Each topic's pages, by how their routes' names begin.
_SECURITY_PAGES = ("account", "invitations", "mfa", "people", "sftp", "token", "webhook")
_PLAN_PAGES = {Topic.FILES: ("submission", "validation")}
_STATE_PAGES = {
    Topic.CASES: ("worksheet",),
    Topic.FILES: ("submission", "validation", "encounter", "pend", "reference", "work"),
    Topic.RESULTS: ("data-quality", "scorecard", "result", "figure", "claims", "stud", "rulebook"),
}


def route_of(url: str) -> str:
    try:
        return resolve(urlsplit(url).path).url_name or ""
    except Resolver404:
        return ""


def topic_of(route: str, *, for_state: bool) -> Topic:
    """Return the topic of a message that links to this route.

    What a plan is told counts as a legal notice unless its page is listed here, so a new kind of
    notice cannot be turned off by oversight.
    """
    if route.startswith(_SECURITY_PAGES):
        return Topic.SECURITY
    for topic, pages in (_STATE_PAGES if for_state else _PLAN_PAGES).items():
        if route.startswith(pages):
            return topic
    return Topic.CASES if for_state else Topic.LEGAL


def topics_for(membership: Membership) -> list[Topic]:
    """Return the topics on which this role can get a message."""
    unused = {Topic.LEGAL} if membership.is_state else {Topic.CASES, Topic.RESULTS}
    return [topic for topic in Topic if topic not in unused]
