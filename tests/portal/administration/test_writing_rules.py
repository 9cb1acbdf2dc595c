"""A contract manager writes rules in the browser, with no YAML."""

import json

import jsonschema
import pytest
import yaml

from portal.rulebooks import catalog, cookbook, documents, loading
from portal.rulebooks.editor.from_cookbook import add_example
from portal.rulebooks.editor.models import RulebookDraft
from portal.rulebooks.language import json_schema, reference
from portal.rulebooks.models import rules_of
from portal.submissions.row_sets.catalog import ROW_SETS
from tests.sanctions.ledger.steps import only
from tests.support.claims import visit
from tests.support.dialogs import confirm
from tests.support.live import assert_accessible
from tests.support.needs import ROOT

pytestmark = pytest.mark.usefixtures("examples_not_run")


@pytest.fixture
def three_visits(ohio):
    """Two of the three were paid more than 30 days after the visit."""
    only(ohio, "rejected")
    ohio.enroll("M1")
    paid = {"2016-07-01": "2016-07-31", "2016-07-02": "2016-08-02", "2016-07-03": "2016-09-01"}
    visits = (visit(served=day, paid_date=paid[day], id=f"V{day[-1]}") for day in paid)
    ohio.submit(*visits, received="2016-09-15")
    return ohio


def post(world, path, **fields):
    browser = world.browser("administrator")
    revision = browser.get(path).context["draft"].revision
    return browser.post(path, {"revision": revision, "source": "Section 1", **fields})


@pytest.mark.live
def test_a_manager_writes_corrects_previews_and_publishes_a_measure(page_of, three_visits):
    page = page_of(three_visits.member("administrator"))
    page.goto("/rulebook/draft/new/measure/")
    assert_accessible(page)
    page.get_by_role("link", name="Start from a cookbook example").click()
    assert_accessible(page)
    page.get_by_role("link", name=cookbook.example(16).title).click()
    assert_accessible(page)
    page.get_by_role("button", name="Add it to the draft").click()

    page.get_by_label("Title").fill("Claims paid late")
    page.get_by_label("Numerator", exact=True).fill("days_between(claim_end_date, payd_date) > 30")
    page.get_by_role("button", name="Check and read back").click()
    assert 'The nearest is "paid_date"' in page.locator(".field.invalid").inner_text()
    page.get_by_text("Payment", exact=True).click()
    assert_accessible(page)

    page.get_by_label("Numerator", exact=True).fill("days_between(claim_end_date, paid_date) > 30")
    page.get_by_label("Period", exact=True).fill("2016Q3")
    page.get_by_role("button", name="Preview").click()
    assert "to the paid date is more than 30" in page.locator("main").inner_text()
    assert "66.67%" in page.get_by_role("row", name="Professional").first.inner_text()
    assert page.get_by_role("cell", name="V3", exact=True).count() == 1
    assert_accessible(page)

    page.get_by_role("button", name="Save in the draft").click()
    page.get_by_role("link", name="Review and publish").click()
    page.locator("[name=reason]").fill("A new standard.")
    page.get_by_role("button", name="Publish version").click()
    confirm(page)
    page.get_by_text("is now in force").wait_for()
    page.goto("/rulebook/reference/")
    page.get_by_text("Kind ratio").click()
    assert_accessible(page)
    assert "Claims paid late" in [m.title for m in rules_of(three_visits.state).measures.values()]


def test_an_edit_is_previewed_on_stored_claims_and_saved_only_when_asked(three_visits):
    path = "/rulebook/draft/new/edit/"
    edit = {
        "title": "Paid late",
        "severity": "critical",
        "rows": "claims",
        "fails_when": "paid_date > claim_end_date + 30",
        "message": "It was paid on {paid_date}.",
    }
    asked = {"preview": "", "preview-plan": three_visits.plan.pk, "preview-period": "2016Q3"}

    page = post(three_visits, path, **edit, **asked)

    assert "Of 3 claims received in Q3 2016, 2 would fail" in page.text
    assert not RulebookDraft.unscoped.exists()
    assert post(three_visits, path, **edit).status_code == 302
    assert RulebookDraft.unscoped.get().rules.edits["paid_late"].severity == "critical"


@pytest.mark.parametrize(
    ("path", "fields", "field"),
    [
        ("edit/", {"severity": "critical", "rows": "claims", "message": "No."}, "fails_when"),
        (
            "money/formula/",
            {"per": "result", "applies": "always", "caps_apply_to": "total"},
            "amount",
        ),
    ],
)
def test_an_expressions_error_is_shown_on_its_own_field(ohio, path, fields, field):
    page = post(
        ohio, f"/rulebook/draft/new/{path}", title="A", check="", **fields, **{field: "1 + nope"}
    )

    assert 'At character 5 ("nope"): There is no field' in page.context["form"].errors[field][0]


def test_a_formula_is_previewed_on_the_plans_results(three_visits):
    three_visits.run("2016Q3")
    formula = {"measures": "rejected", "amount": "250 * denominator", "applies": "always"}
    asked = {"preview": "", "preview-plan": three_visits.plan.pk, "preview-period": "2016Q3"}

    page = post(
        three_visits,
        "/rulebook/draft/new/money/formula/",
        **{"title": "Fee", "per": "period", "caps_apply_to": "total"} | formula | asked,
    )

    assert "The plan would owe $750.00" in page.text


def test_a_preview_reaches_no_other_states_plan(three_visits, oregon):
    asked = {"preview": "", "preview-plan": oregon.plan.pk, "preview-period": "2016Q3"}
    edit = {"severity": "critical", "rows": "claims", "fails_when": "true", "message": "No."}

    page = post(three_visits, "/rulebook/draft/new/edit/", **edit, **asked)

    assert "plan" in page.context["preview_form"].errors and "preview" not in page.context


def test_an_example_replaces_none_of_the_states_own_rules():
    document = documents.read(loading.read_text("new-york"))
    own = dict(document["measures"]["accepted"])

    added = add_example(cookbook.example(11), document)

    (_, key), *_ = added.rules
    assert key != "accepted" and document["measures"]["accepted"] == own
    assert document["money"]["enrollment_freeze"]["measures"] == [key]


@pytest.mark.parametrize("name", cookbook.examples())
def test_each_example_can_be_added_to_a_shipped_rulebook(name):
    document = documents.read(loading.read_text("maryland"))

    add_example(cookbook.examples()[name], document)

    assert loading.parse(documents.written(document)) != loading.load("maryland")


def test_the_reference_is_current_and_names_every_kind_and_field():
    page = reference.markdown()
    fields = {name for rows in ROW_SETS.values() for name in rows.fields}

    assert [
        k for k in (*catalog.MEASURE_KINDS, *catalog.MONEY_KINDS) if f"Kind {k}\n" not in page
    ] == []
    assert [name for name in fields if f"| `{name}` |" not in page] == []
    assert (ROOT / "docs/reference/rules.md").read_text() == page, "Run manage.py rulereference."


@pytest.fixture(scope="module")
def faults_in():
    validator = jsonschema.Draft202012Validator(json_schema.rulebook_schema())

    def as_an_editor_reads(value):
        if isinstance(value, dict):
            return {str(key): as_an_editor_reads(each) for key, each in value.items()}
        return (
            json.loads(json.dumps(value, default=str))
            if not isinstance(value, list)
            else [as_an_editor_reads(each) for each in value]
        )

    return lambda text: [
        f"{fault.json_path}: {fault.message[:200]}"
        for part in yaml.load_all(text, yaml.CSafeLoader)
        for fault in validator.iter_errors(as_an_editor_reads(part or {}))
    ]


@pytest.mark.parametrize("name", [*loading.shipped_keys(), *cookbook.examples()])
def test_the_json_schema_accepts_what_is_shipped(faults_in, name):
    example = cookbook.examples().get(name)

    assert faults_in(example.text if example else loading.read_text(name)) == []


def test_the_json_schema_marks_a_misspelled_key(faults_in):
    (fault,) = faults_in(cookbook.example(16).text.replace("numerator:", "numerater:"))

    assert "numerater" in fault
