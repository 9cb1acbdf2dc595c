"""The pack as data: its rules, its limits against CMS's table, and how a rulebook includes it."""

import csv
import hashlib
import re
from decimal import Decimal
from fractions import Fraction

import pytest

from measures.federal_checks import scoring, wording
from measures.federal_checks.scan import Sums
from measures.kinds.ratio.kind import Ratio
from portal.problems import BadInput
from portal.rulebooks import corrections, documents, loading, packs
from tests.support.cookbook import MINIMAL
from tests.support.needs import ROOT, reference

DUPLICATES = {f"RULE-{number}" for number in (7183, 7185, 7186, 7187, 7189, 7190)}
FILES = {"IP": "inpatient", "LT": "long_term_care", "OT": "other", "RX": "pharmacy"}


@pytest.fixture(scope="module")
def pack():
    return packs.pack_named("tmsis")


@pytest.fixture(scope="module")
def thresholds():
    with reference("tmsis-encounter-checks.csv").open(encoding="utf-8") as file:
        return {row["id"]: row for row in csv.DictReader(file)}


def test_every_check_is_a_rule_that_a_state_could_have_written(pack):
    rules = loading.parse(MINIMAL)

    for key, check in pack.checks.items():
        ratio = Ratio.of(check.measure)
        ratio.check(rules)
        assert key == f"tmsis.{check.id.lower()}"
        assert (ratio.dated_by, ratio.by, ratio.once_per) == (None, (), ()), "the scan has none"
        assert ratio.suffix == wording.suffix_of(check), key
    assert len({check.title for check in pack.checks.values()}) == len(pack.checks) >= 100


def test_each_of_cms_checks_is_in_the_pack_or_left_out_with_a_reason(pack, thresholds):
    ours = [check.id for check in pack.checks.values()]
    left_out = [id for each in pack.left_out for id in each.ids]

    assert sorted(ours + left_out) == sorted(thresholds.keys() | DUPLICATES)


def test_priorities_ranges_and_claims_are_those_of_cms(pack, thresholds):
    for check in (each for each in pack.checks.values() if each.id not in DUPLICATES):
        row, where = thresholds[check.id], check.parameters.get("where", "")
        low, high = row["compliance_min"], row["compliance_max"]
        if row["test"] == "TA- Longitudinal":
            low, high = f"-{row['longitudinal_change']}", row["longitudinal_change"]
        if within := re.search(r"range \(([\d.]+) - ([\d.]+)\)", row["name"]):
            low, high = within.groups()
        scale = 100 if wording.suffix_of(check) else 1
        ours = check.bounds.get("at_least", 0), check.bounds.get("at_most", 100)
        theirs = tuple(round(Decimal(x.replace("N/A", "100")) * scale, 4) for x in (low, high))
        assert (check.priority, ours) == (row["priority"].lower(), theirs), check.id
        if (claims := row["claim_category"]) != "N/A":
            assert f"claim_category = '{FILES[row['file']]}' and not is_denied" in where, check.id
            assert ("not crossover" in where) == ("Non-Crossover" in claims), check.id
            assert ("and crossover" in where) == (", Crossover" in claims), check.id
            assert ("frequency_code = '1'" in where) == ("Original, " in claims), check.id


def test_the_docs_list_every_check_that_is_left_out(pack):
    page = (ROOT / "docs/reference/federal-checks.md").read_text()

    assert [id for each in pack.left_out for id in each.ids if id not in page] == []
    assert f"{len(pack.checks)} checks" in page


def test_the_first_edition_never_changes(pack):
    """Published rulebooks name it. A correction goes into a new folder, under a new name."""
    rules = [
        (key, c.priority, c.bounds, sorted(c.parameters.items())) for key, c in pack.checks.items()
    ]

    assert hashlib.sha256(repr(rules).encode()).hexdigest()[:16] == "d022865ec73f6820"


@pytest.mark.parametrize(
    ("id", "numerator", "rows", "within", "shown"),
    [
        ("mis-83-022-22", 2, 100, True, "2.00"),
        ("mis-83-022-22", 2001, 100_000, False, "2.001"),
        ("mcr-17-006-3", 94, 100, True, "94.00"),
        ("mcr-17-006-3", 9399, 10_000, False, "93.99"),
        ("mcr-1-006-11", 2499, 10_000, False, "24.99"),
        ("mcr-1-006-11", 25, 100, True, "25.00"),
        ("mcr-1-006-11", 80, 100, True, "80.00"),
        ("mcr-1-006-11", 8001, 10_000, False, "80.01"),
        ("mcr-1-004-16", 199, 100, False, "1.99"),
        ("mcr-1-004-16", 200, 100, True, "2.00"),
        ("mcr-1-004-16", 0, 0, None, ""),
    ],
)
def test_both_ends_of_a_range_are_inside_it(pack, id, numerator, rows, within, shown):
    check = pack.checks[f"tmsis.{id}"]
    ratio = Ratio.of(check.measure)

    figures = scoring.figures_of(check, ratio, ratio.tally(numerator, rows), Sums(), is_over=True)

    assert (figures.within_range, figures.value) == (within, shown)
    assert not rows or Fraction(figures.exact) == Fraction(numerator * ratio.scale, rows)


@pytest.mark.parametrize(
    ("frequency", "can_be_padded"), [("<> '8'", True), ("= '1'", True), ("= '7'", False)]
)
def test_an_enforced_check_is_watched_for_padding(pack, frequency, can_be_padded):
    check = pack.checks["tmsis.rule-7754"]
    keys = check.parameters | {"where": check.parameters["where"].replace("<> '8'", frequency)}

    assert Ratio.with_keys(keys, check.measure).can_be_padded is can_be_padded


def test_loading_a_rulebook_does_not_read_the_pack(monkeypatch):
    monkeypatch.setattr(packs, "pack_named", None)

    assert loading.parse(f"{MINIMAL}include: [tmsis]\n# unread").include == ("tmsis",)
    assert {loading.load(key).include for key in loading.shipped_keys()} == {("tmsis",)}


@pytest.mark.parametrize(
    ("written", "words"), [("[t-msis]", "should be 'tmsis'"), ("tmsis", "write it as a list")]
)
def test_an_include_that_names_no_pack_is_refused(written, words):
    with pytest.raises(BadInput, match=words):
        loading.parse(f"{MINIMAL}include: {written}")


@pytest.mark.parametrize(("take", "included"), [(True, ("tmsis",)), (False, ())])
def test_an_existing_state_is_offered_the_pack_once(take, included):
    document = documents.read(MINIMAL)

    corrections.open_in(MINIMAL)["federal_checks"].settle(document, take=take)

    assert loading.parse(documents.written(document)).include == included
    assert "federal_checks" not in corrections.open_in(documents.written(document))
