"""Answering a confirmation dialog, in a browser and with the test client."""

from html.parser import HTMLParser

from portal.web.dialogs import REVIEW


def confirm(page):
    """Say yes in the dialog that the last click opened, and wait for the page that follows."""
    with page.expect_navigation():
        page.get_by_role("dialog").get_by_role("button", name="Yes, ").click()


def review(browser, url, form=None):
    """Post a form by its review button."""
    return browser.post(url, (form or {}) | {REVIEW: "1"})


class DialogForm(HTMLParser):
    """The address and the hidden fields of the form in a dialog's page."""

    def __init__(self, page):
        super().__init__()
        self.fields = {}
        self.feed(page[page.index('<dialog class="modal') : page.index("</dialog>")])

    def handle_starttag(self, tag, attrs):
        attributes = dict(attrs)
        if tag == "form":
            self.action = attributes["action"]
        elif tag == "input" and attributes["type"] == "hidden":
            self.fields.setdefault(attributes["name"], []).append(attributes["value"])
