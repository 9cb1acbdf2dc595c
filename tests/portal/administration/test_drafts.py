from datetime import date
from decimal import Decimal

import pytest
from django.core import mail
from django.http import QueryDict

from portal.rulebooks import catalog, describe, documents, loading
from portal.rulebooks.editor import document_paths
from portal.rulebooks.editor.rule_form import RuleForm
from portal.rulebooks.models import rules_of
from tests.portal.administration.steps import (
    DRAFT,
    as_shown,
    changed,
    draft,
    errors,
    file,
    save,
    send,
)
from tests.support.claims import dental
from tests.support.world import World

pytestmark = pytest.mark.usefixtures("examples_not_run")
LATE = "Encounters sent late"
AMENDMENT = {"start": "2016-10-01", "source": "Amendment 1"}


@pytest.fixture
def browser(oregon):
    return oregon.browser("administrator")


def test_a_standard_changes_only_when_published_and_only_from_its_date(oregon, browser):
    officer = oregon.member("compliance")
    oregon.enroll("M1")
    for received in ("2016-09-30", "2016-10-01"):
        on_time = (dental(served=f"2016-09-0{day}", code=f"D11{received[5:7]}") for day in "123")
        late = dental(served=f"2016-01-{received[5:7]}")
        oregon.submit(late, *on_time, received=received)

    save(browser, "standard/late/", at_most_0="25%", **AMENDMENT)

    assert changed(oregon) == [
        (LATE, "Standard from Oct 1, 2016", "", "At most 25%"),
        (LATE, "Set by", "", "Amendment 1"),
    ]
    assert oregon.result("late", "2016Q4").status == "not_met"
    assert "already ended" not in browser.get(DRAFT).text

    version = save(browser, reason="Agreed with the plans.").url

    assert [oregon.result("late", q).status for q in ("2016Q3", "2016Q4")] == ["not_met", "met"]
    assert draft(oregon).pk is None
    assert "At most 25%" in oregon.browser("submitter").get(version).text
    oregon.finish()
    assert any(version in m.body and m.to == [officer.person.email] for m in mail.outbox)


@pytest.mark.parametrize(
    ("fields", "place"),
    [
        ({"start": "2016-10-02"}, "start"),
        ({"below_0": "5"}, "below_0"),
        ({"at_least_0": "10.01"}, "at_most_0"),
        ({"above_0": "10"}, "at_most_0"),
        ({"at_most_0": "1,5"}, "at_most_0"),
        ({"at_most_0": "NaN"}, "at_most_0"),
    ],
)
def test_a_standard_that_makes_no_sense_is_refused(oregon, browser, fields, place):
    assert list(errors(send(browser, "standard/late/", AMENDMENT | fields))) == [place]
    assert draft(oregon).pk is None


def test_a_standard_for_an_ended_period_warns_and_can_be_withdrawn(oregon, browser):
    save(browser, "standard/late/", start="2016-07-01", source="Notice", at_least_0="10")
    assert f"already ended: {LATE}" in browser.get(DRAFT).text
    send(browser, "standard/late/", withdraw="2016-07-01")
    assert changed(oregon) == []


def test_each_population_has_its_own_figure(ohio):
    save(ohio.browser("administrator"), "standard/volume.inpatient/", AMENDMENT, at_least_0="4.500")

    standard = draft(ohio).rules.measures["volume.inpatient"].standard[date(2016, 10, 1)]
    assert f"{standard.bounds('CFC')['at_least']}" == "4.500"
    assert standard.bounds("EXTENSION") == {"at_least": Decimal("8.208")}


def test_new_bands_keep_the_old_and_leave_rules_that_shared_an_alias_alone(db):
    maryland = World("maryland")
    fields = {"target.edges": "2003-01-01", "target.edges.2002-01-01.incentive": "55"}

    save(
        maryland.browser("administrator"), "edit/measures/dental/", fields | {"enrolled.days": 300}
    )

    assert {title for title, *_ in changed(maryland)} == {"Dental services, ages 4 to 20"}
    assert draft(maryland).rules.measures["dental"].parameters["target"]["edges"] == {
        "2002-01-01": {"disincentive": "50", "incentive": "50"},
        "2003-01-01": {"disincentive": "50", "incentive": "55"},
    }


@pytest.mark.parametrize("key", loading.shipped_keys())
def test_saving_any_shipped_rule_untouched_changes_nothing(key):
    rules, document = loading.load(key), documents.read(loading.read_text(key))
    assert loading.parse(documents.written(document)) == rules
    parts = {part for section in describe.SECTIONS.values() for part in section.parts}
    for part in parts - {"code_sets", "populations", "acceptable_circumstances"}:
        for name in describe.rules_in(rules, part):
            rule = document_paths.rule_at(document, part, name)
            options = {"rules": rules, "part": part, "key": name, "rule": rule}
            sent = QueryDict(mutable=True)
            for field, value in as_shown(RuleForm(**options)).items():
                values = value if isinstance(value, list) else [value]
                sent.setlist(field, [str(each).replace("\n", "\r\n") for each in values])
            form = RuleForm(sent, **options)

            assert form.is_valid(), (part, name, form.errors)
            assert form.edited() == rule, (part, name)


@pytest.mark.parametrize("key", loading.shipped_keys())
def test_any_shipped_measure_can_be_copied_into_a_blank_rulebook(key):
    source = documents.read(loading.read_text(key))
    for name, measure in source["measures"].items():
        if measure.get("by") == "category":  # the state must first choose its own categories
            continue
        document = documents.blank() | {"key": "x", "calendar": {"time_zone": "UTC"}}
        rule = {field: value for field, value in measure.items() if field != "standard"}
        document["measures"] = {name: document_paths.bring_along(rule, source, document)}

        assert loading.parse(documents.written(document)).measures[name].kind == measure["kind"]


def test_a_copy_from_another_state_brings_its_codes_and_overwrites_none(oregon, browser):
    ohio = loading.load("ohio")
    codes = next(iter(ohio.services["dental"].any_of[0].code_sets.values()))
    own = {"title": "Ours", "source": "I", "codes": {"hcpcs": ["D0120"]}}
    oregon.amend(lambda document: document["code_sets"].update({codes: own}))
    path = "new/measure/?copy=ohio:volume.dental"

    assert "Give the clause" in errors(send(browser, path, assumption=""))["source"]
    assert save(browser, path, source="Section 4").url == f"{DRAFT}standard/dental/"

    rules = draft(oregon).rules
    assert rules.measures["dental"].standard == {}
    assert rules.code_sets[codes].title == "Ours"
    assert rules.code_sets[f"{codes}_2"] == ohio.code_sets[codes]
    assert f"{codes}_2" in rules.services["dental"].any_of[0].code_sets.values()


def test_every_kind_of_measure_has_a_form():
    for name, kind in catalog.MEASURE_KINDS.items():
        form = RuleForm(rules=loading.load("ohio"), part="measures", key="", rule={"kind": name})
        asked = {field.split(".")[0] for field in form.fields}
        assert {n for n, f in kind.parameters.model_fields.items() if f.is_required()} <= asked


def test_a_measure_is_built_from_codes_up_and_counts_claims(oregon, browser):
    cited = {"source": "Section 4"}
    save(
        browser,
        "new/code-set/",
        {"codes.hcpcs": "d1110,\nD1120 - D1129"},
        title="Cleanings",
        **cited,
    )
    save(browser, "new/service/", title="Cleaning", label="By code", hcpcs="cleanings", **cited)
    measure = {"title": "Cleanings", "definition": "Per 1,000.", "service": "cleaning"}
    save(browser, "new/measure/?kind=utilization", measure | cited)
    assert "not a service" in errors(send(browser, "remove/services/cleaning/"))["__all__"]
    save(browser, reason="New measure.")
    oregon.enroll("M1")

    oregon.submit(dental(code="D1125"), dental(served="2016-07-11", code="D1130"))

    assert oregon.fraction("cleanings", "2016Q3") == (1, 3)


def test_a_table_of_codes_adds_or_replaces_and_gets_its_zeros_back(oregon, browser):
    save(browser, "new/code-set/", {"codes.hcpcs": "99281"}, title="ER", source="I")
    table = "Code;System;Excluded\n450-459;Revenue codes;\n456;revenue;Yes\n8.45;ICD-9-CM;no\n"

    save(browser, "edit/code_sets/er/", file=file(table))

    both = draft(oregon).rules.code_sets["er"]
    assert both.codes == {
        "hcpcs": ("99281",),
        "icd9_diagnosis": ("008.45",),
        "revenue": ("0450-0459",),
    }
    assert both.excluding == {"revenue": ("0456",)}
    workbook = browser.get(f"{DRAFT}codes/er/").content

    save(
        browser,
        "edit/code_sets/er/",
        file=file("code\n0002-3230-30\n"),
        system="ndc",
        replaces="on",
    )
    assert draft(oregon).rules.code_sets["er"].codes == {"ndc": ("00002323030",)}

    save(browser, "edit/code_sets/er/", file=file(workbook, "er.xlsx"), replaces="on")
    assert draft(oregon).rules.code_sets["er"] == both


def test_a_faulty_table_of_codes_names_each_row_and_saves_nothing(oregon, browser):
    table = "code,system\n99213,cpt\n99215-99201,cpt\n992133,cpt\n1,snomed\n99213,\n"

    said = errors(send(browser, "new/code-set/", title="T", source="I", file=file(table)))[
        "__all__"
    ]

    for fault in ('3: The range "99215', '4: "992133" is not', '5: "snomed"', "6: The row has no"):
        assert f"codes.csv, row {fault}" in said
    assert "at least one code" in errors(send(browser, "new/code-set/", title="T"))["__all__"]
    assert draft(oregon).pk is None


def test_defaults_can_be_overridden_and_names_reach_the_state(oregon, browser):
    save(browser, "edit/deadlines/propose_cap/", days=15, source="Section 2", assumption="")
    fixed = send(browser, "edit/edits/missing/", severity="off", source="Section 3")
    assert "always critical" in errors(fixed)["__all__"]
    save(browser, "edit/populations/", names="KIDS: Children\r\n")
    save(browser, "edit/general/", agency="Oregon Health Authority")
    assert ("Propose CAP", "Time allowed", "10 business days", "15 business days") in changed(
        oregon
    )

    save(browser, reason="Renamed.")

    oregon.state.refresh_from_db()
    assert oregon.state.agency == "Oregon Health Authority"
    assert rules_of(oregon.state).populations == {"KIDS": "Children"}


def later_than(days):
    return f"days_between(corrected_end_date, received_on) > {days}"


def test_nobody_overwrites_or_publishes_what_they_have_not_seen(oregon, browser):
    save(browser, "edit/measures/late/", numerator=later_than(90))
    before = {"revision": draft(oregon).revision, "text": draft(oregon).text, "reason": "Why"}
    save(oregon.browser("administrator", number=2), "edit/measures/late/", numerator=later_than(60))

    for path in ("", "yaml/", "discard/"):
        assert "has changed since" in browser.post(DRAFT + path, before).text

    assert changed(oregon) == [(LATE, "Numerator", later_than(180), later_than(60))]
    assert oregon.state.rulebooks.count() == 1


def test_a_draft_takes_in_a_version_published_after_it_began(oregon, browser):
    save(browser, "edit/measures/late/", numerator=later_than(90))
    save(browser, "remove/measures/fields.member_name/")
    theirs = {"title": "Late", "numerator": later_than(120)}
    oregon.amend(lambda document: document["measures"]["late"].update(theirs))

    assert "up to date first" in errors(send(browser, reason="Why"))["__all__"]
    browser.post(f"{DRAFT}catch-up/")
    save(browser, reason="Why")

    measures = rules_of(oregon.state).measures
    assert measures["late"].title == "Late"
    assert measures["late"].parameters["numerator"] == later_than(90)
    assert "fields.member_name" not in measures


DOUBLING = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(40))
# What the error says, what is replaced (None for the whole text), and by what.
FAULTY_YAML = {
    "measures.late": ("kind: ratio", "kind: nonsense"),
    "line 3": ("state: Oregon", 'state: "Ore\\0gon"'),
    "Each key": ("  repended:", '  "":'),
    "too deeply": (None, "a: " + "[" * 21 + "]" * 21),
    "too many": (None, DOUBLING),
    "mapping": (None, "just words"),
}


@pytest.mark.parametrize("words", FAULTY_YAML)
def test_faulty_yaml_is_refused_and_kept_in_the_form(oregon, browser, words):
    old, new = FAULTY_YAML[words]
    faulty = draft(oregon).text.replace(old, new, 1) if old else new

    page = send(browser, "yaml/", text=faulty)

    assert words in errors(page)["__all__"]
    assert page.context["form"]["text"].value() == faulty
    assert draft(oregon).pk is None


def test_starting_over_keeps_the_states_names_and_discarding_undoes_it(oregon, browser):
    save(browser, "start-over/", rulebook="ohio")
    assert (draft(oregon).rules.state, draft(oregon).rules.measures) == (
        "Oregon",
        loading.load("ohio").measures,
    )

    save(browser, "discard/")
    assert draft(oregon).text == loading.read_text("oregon")


def test_only_the_states_own_administrator_has_the_draft(oregon, ohio, browser):
    save(browser, "edit/measures/late/", title="Unannounced")

    for role in ("reviewer", "compliance"):
        for path in ("", "file/", "yaml/", "parts/measures/", "edit/measures/late/"):
            assert oregon.browser(role).get(DRAFT + path).status_code == 403
        for path in ("catch-up/", "discard/", "try/"):
            assert oregon.browser(role).post(DRAFT + path).status_code == 403
    assert "Unannounced" not in ohio.browser("administrator").get(DRAFT + "file/").text


def test_a_fine_is_checked_tried_and_then_asks_for_its_terms(oregon, browser):
    oregon.enroll("M1")
    oregon.submit(dental(served="2016-01-01"), received="2016-09-30")
    oregon.run("2016Q3")
    fine = {"title": "Late fine", "source": "Section 9", "measures": ["late"]}
    for wrong, words in [
        ({}, "either amounts"),
        ({"amounts": "9\n8"}, "cannot cost less"),
        ({"amounts": "5", "measures": ["late", "duplicates"]}, "all be monthly"),
    ]:
        assert words in errors(send(browser, "new/money/fine/", fine | wrong))["__all__"]
    assert "amounts" in errors(send(browser, "new/money/fine/", fine, amounts="5,000, 9,000"))

    save(browser, "new/money/fine/", fine, amounts="$5,000\r\n10,000.50")
    trial = browser.post(f"{DRAFT}try/", {"period": "2016Q3"}).url
    oregon.finish()

    assert draft(oregon).rules.money["late_fine"].parameters["amounts"] == ["5000", "10000.50"]
    assert "$5,000.00" in browser.get(trial).text

    save(browser, "edit/money/late_fine/", most_percent="1")
    save(browser, reason="Fines.")
    term = {"term": "premium", "period": "2016", "value": "1000000"}
    browser.post(f"/plans/{oregon.plan.pk}/terms/", term)

    lacking = {
        row["plan"].code: "Total capitated premium" in (row["missing"] or [])
        for row in browser.get("/terms/").context["plans"].page
    }
    assert lacking == {"A": False, "B": True}
