"""Home, the Money page, the profile and the API give one exposure, for the plan and the state."""

from datetime import date
from decimal import Decimal

from sanctions.ledger.actions import assessing, disputes, settling
from sanctions.ledger.models import Estimate
from sanctions.ledger.refresh import refresh
from sanctions.ledger.reports.exposure import Exposure
from tests.sanctions.corrective_actions import steps as cases
from tests.sanctions.ledger import steps
from tests.sanctions.ledger.test_other_states import keep_rule
from tests.sanctions.oversight.pages import (
    STAGES,
    dollars_in,
    needing_attention,
    rows_by_stage,
    tiles,
    words,
)
from tests.sanctions.reconciliation.story import VARIANCES, Story
from tests.support.world import World


class Views:
    """Every place that shows plan A's exposure. Plan B has none."""

    def __init__(self, world):
        self.world = world
        self.sides = {r: (world.browser(r), world.api(r)) for r in ("compliance", "reviewer")}

    def page(self, role, url="/"):
        return self.sides[role][0].get(url).text

    def expect(self, *, only=None, **amounts):
        refresh(self.world.plan.pk)
        stages = [amounts.get(stage, 0) for stage in STAGES]
        for role in [only] if only else self.sides:
            money = self.page(role, "/money/")
            for html in (self.page(role), money, self.page(role, f"/plans/{self.world.plan.pk}/")):
                assert [dollars_in(tile) for tile in tiles(html)] == [sum(stages), *stages], role
            assert rows_by_stage(money) == stages, role
            given = self.sides[role][1].get("/api/v1/exposure/").json()["results"][0]
            assert [Decimal(given[key]) for key in ("total", *STAGES)] == [sum(stages), *stages]


def test_a_withhold_stays_whole_until_its_worksheet_is_reviewed(db, clock):
    clock("2021-11-30")
    world = World("new-york")
    steps.only(world, change=keep_rule("withhold"))
    story, views = Story(world).send_claims().open().file().release(), Views(world)
    # 2% of a premium of $100 million.
    views.expect(projected=2_000_000)

    story.submit()
    story.decide("accept", *VARIANCES[:3])
    views.expect(under_review=2_000_000)
    (review,) = (row for row in needing_attention(views.page("reviewer")) if "Review" in row[0])
    assert review[2] == "$2,000,000.00"

    story.decide("reject", VARIANCES[3])
    story.complete()
    # One of four variances is rejected, which forfeits a quarter of $1,500,000.
    views.expect(pending_assessment=375_000)

    steps.assess(world, "withhold", "2021")
    views.expect()
    assert "the state owes you $1,625,000.00" in words(views.page("compliance"))


def test_a_fine_is_counted_once_at_every_step(ohio):
    steps.own_fine(ohio)
    views = Views(ohio)
    steps.store(ohio, "2016Q2", *steps.emergency(2))
    steps.store(ohio, "2016Q4", steps.emergency(1, settled=False, pace="behind")[0], final=False)
    views.expect(pending_assessment=2000, projected=1000)

    sanction = steps.propose(ohio, "fine", "2016Q2")
    views.expect(pending_assessment=2000, projected=1000)
    told = views.page("compliance") + views.page("compliance", "/money/")
    assert sanction.get_absolute_url() not in told and "Proposed" not in told

    steps.approve(ohio, sanction)
    steps.store(ohio, "2016Q2", *steps.emergency(3))
    # The restatement adds one miss. Only the difference is pending.
    views.expect(owed=2000, pending_assessment=1000, projected=1000)

    steps.approve(ohio, steps.now(sanction))
    paid = {"kind": "collection", "paid_on": date(2016, 12, 31), "reference": "1"}
    settling.record_payment(
        sanction=sanction, amount=Decimal("500.25"), by=ohio.member("reviewer"), **paid
    )
    disputes.dispute(sanction=sanction, grounds="The rate is wrong.", by=ohio.member("compliance"))
    views.expect(owed=Decimal("2499.75"), projected=1000)
    assert "$2,499.75 in dispute" in views.page("compliance")


def stages_for(world, role):
    refresh(world.plan.pk)
    return [subtotal.amount for subtotal in Exposure(world.member(role)).totals.stages]


def test_a_sanction_that_no_rule_gives_reaches_the_plan_with_its_notice(ohio):
    sanction = steps.other(ohio, "700")
    assert stages_for(ohio, "reviewer") == [0, 700, 0, 0]
    assert stages_for(ohio, "compliance") == [0, 0, 0, 0]

    steps.give_notice(ohio, sanction)
    assert stages_for(ohio, "compliance") == [0, 700, 0, 0]
    assert Exposure(ohio.member("compliance", "B")).totals.items == []
    for code, total in (("A", "$700.00"), ("B", "$0.00")):
        page = ohio.browser("reviewer").get("/money/", {"plan": ohio.plans[code].pk}).text
        assert tiles(page)[0] == total


def test_a_declined_amount_is_listed_but_not_counted(ohio):
    steps.own_fine(ohio)
    steps.store(ohio, "2016Q2", *steps.emergency(2))
    sanction = steps.propose(ohio, "fine", "2016Q2")
    assessing.decline(sanction=sanction, reason="No.", by=ohio.member("reviewer"))

    assert stages_for(ohio, "reviewer") == [0, 0, 0, 0]
    assert "$2,000.00" in ohio.browser("reviewer").get("/money/").text.split("Not counted in")[1]


def test_an_accepted_answer_takes_the_amount_that_it_bars_out_of_exposure(ohio):
    steps.own_fine(ohio, after_unmet_cap=True, cap_on_same_failure=True)
    steps.store(ohio, "2016Q3", *steps.emergency(1))
    assert stages_for(ohio, "compliance") == [0, 1000, 0, 0]

    cases.decide(ohio, cases.answer(ohio, cases.notice(ohio, cases.raised("emergency"))), "accept")
    assert stages_for(ohio, "compliance") == [0, 0, 0, 0]


def test_an_amount_that_cannot_be_calculated_is_named_and_is_not_zero(ohio):
    shared = {"plan": ohio.plan, "rulebook": ohio.state.rulebooks.first(), "stored": {}}
    shared |= {"as_of": ohio.state.today(), "ready": False, "notable": True, "period": "2016Q3"}
    missing = {"blocked": "The premium is missing.", "amount": None, "running": False}
    Estimate.unscoped.create(**shared, **missing, rule="a", title="Share of premium")
    Estimate.unscoped.create(**shared, rule="b", title="Fine", amount=-40, running=True)
    Estimate.unscoped.create(**shared, rule="c", title="Incentive", amount=900, running=True)

    for url in ("/", "/money/", f"/plans/{ohio.plan.pk}/"):
        html = ohio.browser("compliance").get(url).text
        assert tiles(html) == ["$40.00 or more", "$0.00", "Not yet known", "$0.00", "$40.00"]
        assert "Cannot be calculated yet: Share of premium, Q3 2016" in words(html)
    given = ohio.api("compliance").get(f"/api/v1/exposure/{ohio.plan.pk}/").json()
    assert given["not_calculated"] == ["Share of premium, Q3 2016"]
    assert [item["cost"] for item in given["items"]] == [None, "40.00", "-900.00"]
