"""The confirmation of a `{% confirm %}` button, as a browser without JavaScript gets it."""

import re
from html import unescape

import pytest
from django.template import Context, Template

from portal.web.dialogs import REVIEW
from tests.support.dialogs import DialogForm

BUTTON = """{% load dialogs %}
{% confirm "Remove it" title="Remove this?" action="/there/" name="choice" value="a" %}
{{ name }} will go.{% endconfirm %}"""


def sealed_by_a_page(rf):
    html = Template(BUTTON).render(Context({"request": rf.get("/here/"), "name": "<i>Plan</i>"}))
    return unescape(re.search(r'value="([^"]+)"', html)[1])


def test_the_dialog_holds_the_form_as_it_was_typed(ohio, rf):
    typed = {"reason": ['One "line"\r\n<two>'], "rows": ["1", "2"]}

    page = ohio.browser("reviewer").post("/confirm/", typed | {REVIEW: sealed_by_a_page(rf)}).text

    form = DialogForm(page)
    assert form.fields.pop("csrfmiddlewaretoken")
    assert (form.action, form.fields) == ("/there/", typed | {"choice": ["a"]})
    assert "&lt;i&gt;Plan&lt;/i&gt; will go." in page and "Yes, remove it" in page


@pytest.mark.parametrize("spoil", [lambda sealed: "", lambda sealed: f"x{sealed}"])
def test_only_our_own_page_can_word_a_dialog(ohio, rf, spoil):
    answer = ohio.browser("reviewer").post("/confirm/", {REVIEW: spoil(sealed_by_a_page(rf))})

    assert answer.status_code == 400
