import pytest
from django import forms
from django.db import connection
from django.test.utils import CaptureQueriesContext

from portal.navigation.menu import menu_for, places_of
from portal.navigation.sections import SECTIONS
from tests.support.navigation import links_in
from tests.support.world import ROLES, World
from tests.test_every_route import PUBLIC, patterns

# A download, and the dialog that stands in for whichever page asked for it.
WITHOUT_A_PLACE = {"attachment", "confirm"}
WORK = ["Home", "Encounters", "Data quality", "Filings", "Scorecards", "Cases", "Money"]


def marked(links):
    return {text: current for text, (_, current) in links.items() if current}


def test_every_page_lies_in_one_section():
    routes = {p.name for p in patterns() if not p.name.startswith("api-")} - PUBLIC
    assert {route for route in routes if not places_of(route)} == WITHOUT_A_PLACE


def test_every_name_in_the_menu_is_a_route():
    routes = {pattern.name for pattern in patterns()}
    named = {name for section in SECTIONS for page in section.pages for name in page.patterns}
    assert {name for name in named if not name.endswith("*")} - routes == set()


@pytest.mark.parametrize(
    ("role", "sections"),
    [
        ("administrator", [*WORK, "Plans", "Rulebook", "Administration"]),
        ("compliance", [*WORK, "Our plan", "Rulebook", "Administration"]),
        ("submitter", [*WORK, "Our plan", "Rulebook"]),
        ("vendor", ["Home", "Encounters"]),
    ],
)
def test_a_role_sees_its_own_sections(ohio, role, sections):
    assert list(links_in(ohio.browser(role).get("/help/"), "Sections")) == sections


@pytest.mark.parametrize("role", ROLES)
def test_a_role_can_open_every_page_that_it_is_offered(db, role):
    maryland = World("maryland")
    membership, browser = maryland.member(role), maryland.browser(role)
    menus = [menu_for(membership, section.pages[0].route, "") for section in SECTIONS]
    # Roles on one side share most pages, so the narrowest of each side opens them all.
    if role not in ("auditor", "certifier", "vendor"):
        menus = [menu for menu in menus if menu.section in ("Cases", "Administration")]
    for link in (link for menu in menus for link in menu.pages if link.label != "API reference"):
        page = browser.get(link.url, follow=True)
        assert page.status_code == 200, link
        if link.label != "Home":
            assert list(marked(links_in(page, "In this section"))) == [link.label]


@pytest.mark.parametrize(
    ("role", "path", "section", "page"),
    [
        ("submitter", "/submissions/", "Encounters", {"Submissions": "page"}),
        ("submitter", "/submissions/new/", "Encounters", {"Submissions": "true"}),
        ("reviewer", "/findings/new/", "Cases", {"Findings": "true"}),
        ("reviewer", "/rulebook/holidays/", "Rulebook", {"Holidays and time zone": "page"}),
    ],
)
def test_the_current_place_is_marked(ohio, role, path, section, page):
    response = ohio.browser(role).get(path)

    assert marked(links_in(response, "Sections")) == {section: "true"}
    assert marked(links_in(response, "In this section")) == page


def test_a_page_reads_the_rulebook_once_and_sees_the_next_version(ohio):
    browser = ohio.browser("reviewer")
    with CaptureQueriesContext(connection) as queries:
        before = browser.get("/studies/")
    ohio.amend(
        lambda rules: rules["deadlines"].update(correct_rejection={"days": 30, "source": "1"})
    )

    assert sum('FROM "rulebooks_rulebookversion"' in each["sql"] for each in queries) == 1
    assert "Worksheets" not in links_in(before, "In this section")
    pages = links_in(ohio.browser("submitter").get("/submissions/"), "In this section")
    assert "Claims to correct" in pages and "Pends" not in pages


@pytest.mark.parametrize(
    ("required", "has_legend"), [((True, False), True), ((False, False), False), ((True,), False)]
)
def test_a_form_explains_its_marks_if_it_has_any(required, has_legend):
    fields = {f"field_{n}": forms.CharField(required=each) for n, each in enumerate(required)}
    page = str(type("Form", (forms.Form,), fields)())

    assert ("marks a required field" in page) == has_legend
    assert ">Field 0</label>" in page
