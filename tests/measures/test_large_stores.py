"""A large store's quicker ways come to the results and the first pages of a small store's plain ones."""

import random
from datetime import date
from types import SimpleNamespace

import pytest

from measures.actions.exclusions import declare_outage
from measures.engine import first_pages, first_rows, inputs, receipt_groups, scoring
from portal.periods import Period
from portal.rulebooks.models import rules_of
from tests.measures.scored import keep_only
from tests.measures.test_service_scan import some_claim
from tests.support.claims import NPI, prescription, replacing, visit, voiding
from tests.support.world import World, span


def send_mixed_claims(world):
    """Three files, with voids, replacements that change something or nothing, and rejections."""
    pick = random.Random(2)
    world.load("providers", [{"npi": NPI, "medicaid_id": "1", "entity_type": "individual"}])
    own = [visit("M1", f"2016-07-0{n}", id=f"V{n}", paid_date="2016-07-20") for n in (1, 2, 3)]
    world.submit(*own, visit("STRANGER"), prescription("M1"), received="2016-07-25")
    amended = [
        visit("M1", "2016-07-01", **voiding("V1")),
        visit("M1", "2016-07-02", paid_date="2016-07-20", **replacing("V2")),
        visit("M1", "2016-07-03", "99214", **replacing("V3")),
    ]
    world.submit(*amended, visit("STRANGER", "2016-07-11"), received="2016-08-05")
    world.submit(*(some_claim(pick) for _ in range(60)), received="2016-09-30")


def scored(world, period, monkeypatch, *, few_claims):
    monkeypatch.setattr(inputs, "FEW_CLAIMS", few_claims)
    card, rules = Period.parse(period), rules_of(world.state)
    given = scoring.inputs_for(world.plan, card, rules, date(2017, 6, 1))
    results, key = scoring.compute_run(card, given, rules, world.state.pk)
    figures = [
        (r.key, r.numerator, r.denominator, r.status, r.note, r.warnings, r.extra) for r in results
    ]
    return figures, first_pages._stored(SimpleNamespace(first_pages=key))["measures"]


@pytest.fixture
def both_ways(db, clock, monkeypatch):
    monkeypatch.setattr(inputs, "FEW_ROWS", 0)
    monkeypatch.setattr(first_pages, "PAGE_ROWS", 2)
    for module in (first_rows, receipt_groups):
        monkeypatch.setattr(module, "KEPT_ROWS", 3)

    def compare(world, period):
        plain = scored(world, period, monkeypatch, few_claims=10**6)
        assert scored(world, period, monkeypatch, few_claims=0) == plain
        return {key: (numerator, denominator) for key, numerator, denominator, *_ in plain[0]}

    return compare


def test_an_ohio_quarter(both_ways):
    ohio = World("ohio")
    ohio.enroll("M1")
    send_mixed_claims(ohio)

    found = both_ways(ohio, "2016Q3")

    # Three visits and the stranger's; then the void, the replacement with a change and the stranger's.
    medical = "institutional_professional"
    assert [found["minimum_volume", month, medical][0] for month in ("2016-07", "2016-08")] == [
        4,
        3,
    ]
    keep_only(ohio, "rejected")
    day = date(2016, 8, 5)
    declare_outage(by=ohio.member("reviewer"), reason="Down", first_day=day, last_day=day)
    key = ("rejected", "2016Q3", "professional")
    assert both_ways(ohio, "2016Q3")[key][0] == found[key][0] - 1


def test_a_minnesota_year(both_ways):
    minnesota = World("minnesota")
    minnesota.enroll(span("M1", population="FC_MA"))
    send_mixed_claims(minnesota)

    found = both_ways(minnesota, "2016")

    assert all(found[key, "2016", ""][1] for key in ("treating_provider", "pay_to_provider"))
