"""Using the menu, in a browser and in a page's text."""

import html
import re


def open_from_menu(page, section, name=None):
    """Open a section from the primary row, and then one of its pages."""
    for menu, link in (("Sections", section), ("In this section", name)):
        if link:
            links = page.get_by_role("navigation", name=menu, exact=True)
            links.get_by_role("link", name=link, exact=True).click()
            page.wait_for_load_state()


def links_in(response, menu):
    """Return the address and `aria-current` of each link in a navigation, by its text."""
    found = re.search(rf'(?s)<nav[^>]*aria-label="{menu}">.*?</nav>', response.text)
    links = re.findall(
        r'<li><a href="([^"]*)"(?: aria-current="(\w+)")?>([^<]*)', found[0] if found else ""
    )
    return {html.unescape(text): (url, current) for url, current, text in links}
