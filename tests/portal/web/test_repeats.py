"""What the middleware does for any form, shown on that for entering a finding."""

from unittest.mock import Mock

from portal.web import double_submit
from sanctions.corrective_actions.models import Finding
from sanctions.corrective_actions.views import findings

NEW = "/findings/new/"


def filled_in(world, browser, **more):
    token = str(browser.get(NEW).context["csrf_token"])
    fields = {"plan": world.plan.pk, "title": "No file", "description": "It never came."}
    return fields | {"csrfmiddlewaretoken": token} | more


def test_the_same_form_twice_is_one_change_and_a_fresh_one_is_another(ohio, monkeypatch):
    monkeypatch.setattr(findings, "enter_finding", enter := Mock(wraps=findings.enter_finding))
    browser = ohio.browser("reviewer")
    form = filled_in(ohio, browser)

    first, second = browser.post(NEW, form), browser.post(NEW, form)
    assert first.url == second.url == Finding.unscoped.get().get_absolute_url()
    assert enter.call_count == 1
    page = browser.get(second.url).text
    assert "The finding was entered." in page and "processed only once" in page

    browser.post(NEW, form | {"title": "Another"})
    browser.post(NEW, filled_in(ohio, browser))
    assert enter.call_count == 3


def test_a_refused_form_can_be_sent_again_as_it_is(ohio):
    browser = ohio.browser("reviewer")
    form = filled_in(ohio, browser, title="")

    for _ in range(2):
        page = browser.post(NEW, form).text
        assert '<a href="#id_title">' in page and "It never came." in page


def test_a_repeat_that_overtakes_the_first_does_nothing(ohio, monkeypatch):
    browser, enter, repeated = ohio.browser("reviewer"), findings.enter_finding, []
    form = filled_in(ohio, browser)

    def enter_while_it_is_sent_again(**fields):
        repeated.append(browser.post(NEW, form))
        return enter(**fields)

    monkeypatch.setattr(findings, "enter_finding", enter_while_it_is_sent_again)
    monkeypatch.setattr(double_submit, "PATIENCE", 0)
    browser.post(NEW, form)

    assert [page.status_code for page in repeated] == [409]
    assert Finding.unscoped.count() == 1
