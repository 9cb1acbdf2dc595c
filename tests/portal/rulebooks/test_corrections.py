"""A state that adopted a shipped rulebook before it was corrected."""

import pytest

from portal.rulebooks import corrections, documents, loading
from portal.rulebooks.models import rules_of
from tests.support.world import World

pytestmark = pytest.mark.usefixtures("examples_not_run")
BY_CATEGORY = ("pmpm_change_by_category", "pmpm_vs_state_by_category")


def as_first_released(rules):
    if rules["key"] == "ohio":
        del rules["measures"]["timeliness"]["once_against_reported"]
        return
    del rules["reconciliation"]["accuracy_penalty"]["without_cost_report"]
    for key in BY_CATEGORY:
        rules["measures"][key]["reporting_only"] = "true"
    for part in rules["money"]["completeness_penalty"]["parts"]:
        del part["replaced_by"], rules["measures"][part["measure"]]["reporting_only_from"]


def offered(key, *changes):
    document = documents.read(loading.read_text(key))
    for change in changes:
        change(document)
    return list(corrections.open_in(documents.written(document)))


@pytest.mark.parametrize("key", loading.shipped_keys())
def test_a_shipped_rulebook_lacks_no_correction(key):
    assert offered(key) == []


def test_a_correction_is_not_offered_where_it_would_undo_the_states_own_change():
    def charge_by_category(rules):
        part = rules["money"]["completeness_penalty"]["parts"][0]
        part["replaced_by"] = {"2021-01-01": BY_CATEGORY[0]}

    assert offered("ohio", as_first_released) == ["claims_count_once"]
    assert offered("new-york", as_first_released, charge_by_category) == ["no_cost_report"]


def test_an_administrator_takes_one_declines_another_and_publishes(db):
    world = World("new-york")
    world.amend(as_first_released)
    browser, url = world.browser("administrator"), "/rulebook/draft/"
    assert "has 2 corrections that yours lacks" in browser.get("/").text
    assert "Judge completeness by category of service" in browser.get(url).text
    take = {"correction": "completeness_by_category", "take": ""}
    assert world.browser("reviewer").post(url, take).status_code == 403

    browser.post(url, take)
    assert "already taken or declined" in browser.post(url, take, follow=True).text
    page = browser.post(url, {"correction": "no_cost_report", "decline": ""}, follow=True)
    assert rules_of(world.state).measures[BY_CATEGORY[0]].reporting_only
    browser.post(url, {"reason": "Corrections.", "revision": page.context["draft"].revision})

    rules = rules_of(world.state)
    assert not any(rules.measures[key].reporting_only for key in BY_CATEGORY)
    assert rules.reconciliation.parameters["accuracy_penalty"]["without_cost_report"] == "no_amount"
    assert "that yours lacks" not in browser.get("/").text
