"""The menu as one role sees it on one page."""

from dataclasses import dataclass
from functools import cache, lru_cache

from django.urls import get_script_prefix, reverse

from portal.accounts.models import Membership
from portal.help import manual
from portal.navigation.sections import SECTIONS
from portal.navigation.structure import Page, Reader, Section


@dataclass(frozen=True)
class Link:
    label: str
    url: str
    # For `aria-current`: "page" on the page itself, and "true" on any page that lies under it.
    current: str = ""


@dataclass(frozen=True)
class Menu:
    sections: list[Link]
    # The current section's label, pages and help.
    section: str = ""
    pages: tuple[Link, ...] = ()
    help_url: str = ""
    in_primary_row: bool = True


@cache
def places_of(route: str) -> list[tuple[Section, Page]]:
    """Return the pages that a route lies under, closest first."""
    places = [(s, page) for s in SECTIONS for page in s.pages if page.closeness_to(route)]
    return sorted(places, key=lambda place: -place[1].closeness_to(route))


@lru_cache(maxsize=2048)
def _url(route: str, plan_id: int | None, script_prefix: str) -> str:
    return reverse(route, args=[plan_id] if plan_id else [])


def menu_for(membership: Membership, route: str, path: str) -> Menu:
    reader, prefix = Reader(membership), get_script_prefix()
    places = places_of(route)
    offered = (place for place in places if place[1].is_offered_to(reader))
    # A page that the menu does not offer to this role, but that it may open, still has a section.
    here, page_here = next(offered, places[0] if places else (None, None))

    def link(label: str, page: Page, *, current: bool) -> Link:
        url = _url(page.route, membership.plan_id if page.own_plan else None, prefix)
        return Link(label, url, "" if not current else "page" if url == path else "true")

    def label_of(section: Section) -> str:
        return section.label if membership.is_state else section.label_for_plan or section.label

    sections = []
    for section in SECTIONS:
        first = next((page for page in section.pages if page.is_offered_to(reader)), None)
        if section.primary and first:
            sections.append(link(label_of(section), first, current=section is here))
    if here is None:
        return Menu(sections)
    pages = tuple(
        link(page.label, page, current=page is page_here)
        for page in here.pages
        if page.is_offered_to(reader)
    )
    topic = here.help_for_state if membership.is_state else here.help_for_plan
    return Menu(
        sections, label_of(here), pages, manual.url_of(topic) if topic else "", here.primary
    )
