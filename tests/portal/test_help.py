import html
import re
from urllib.parse import parse_qs, urlsplit

import pytest

from portal.help import manual
from portal.navigation.sections import SECTIONS
from tests.support.needs import ROOT


@pytest.mark.parametrize(
    ("role", "title"),
    [
        ("administrator", "Guide for a state administrator"),
        ("reviewer", "Guide for a state reviewer"),
        ("auditor", "Guide for an external auditor"),
        ("certifier", "Guide for a health plan"),
    ],
)
def test_help_opens_the_guide_for_the_role(ohio, role, title):
    assert f"<h1>{title}</h1>" in ohio.browser(role).get("/help/").text


def test_the_glossary_has_every_term_of_the_manual(ohio):
    terms = re.findall(r"(?m)^\| (.+?) \|", (ROOT / "docs/glossary.md").read_text())[1:]
    page = html.unescape(ohio.browser("submitter").get("/help/glossary/").text)

    assert len(terms) > 50
    assert [term for term in terms if f"<td>{term}</td>" not in page] == []


def test_a_vendor_is_shown_only_help_with_files(ohio):
    vendor = ohio.browser("vendor")
    guide = vendor.get("/help/").text

    assert "Correct a claim" in guide and "Respond to a sanction" not in guide
    assert vendor.get("/help/topics/", {"topic": "reference/files"}).status_code == 200
    assert vendor.get("/help/topics/", {"topic": "reference/money"}).status_code == 404
    assert "federal-checks" not in guide


@pytest.mark.parametrize("topic", ["operations/security", "../README", "guides/plan.md", "\0"])
def test_only_a_listed_topic_is_shown(ohio, topic):
    assert ohio.browser("reviewer").get("/help/topics/", {"topic": topic}).status_code == 404


def test_every_help_link_leads_to_a_heading_that_exists():
    pages = {topic: manual.article(topic).html for topic in manual.titles()}
    places = {place for each in SECTIONS for place in (each.help_for_state, each.help_for_plan)}
    links = {manual.url_of(place) for place in places if place}
    links |= {
        link for page in pages.values() for link in re.findall(r'<a href="([^"#][^"]*)', page)
    }

    for link in (urlsplit(each) for each in links if not each.startswith("https://")):
        (topic,) = parse_qs(link.query).get("topic", [manual.GLOSSARY])
        assert link.path.startswith("/help/"), link
        assert not link.fragment or f'id="{link.fragment}"' in pages[topic], link
    assert not [topic for topic, page in pages.items() if ' style="' in page]
