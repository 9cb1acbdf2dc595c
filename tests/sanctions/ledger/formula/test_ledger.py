"""A formula in the ledger: estimates, approval, adjustments, pools, what-if and `score`."""

from decimal import Decimal

import pytest

from measures.scorecards import report
from portal.periods import Period
from portal.problems import Conflict
from portal.rulebooks import catalog
from portal.rulebooks.models import rules_of
from sanctions.ledger import procedure, what_if
from sanctions.ledger.actions import settling
from sanctions.ledger.actions.what_ifs import start_what_if
from sanctions.ledger.models import Estimate
from tests.portal.administration import steps as editor
from tests.sanctions.corrective_actions import steps as cases
from tests.sanctions.ledger import steps
from tests.sanctions.ledger.formula.given import at, figure, stored, term, with_formula, world_with
from tests.support.cookbook import cookbook_text

pytestmark = pytest.mark.usefixtures("db", "clock")
SHARE = "-100 * value / state_total(value)"
ONE = {"measures": ["a"]}


def test_restating_an_earlier_quarter_adjusts_a_later_amount():
    world = world_with("1000 * misses_in_a_row", **ONE)
    steps.store(world, "2016Q1", stored(80))
    steps.store(world, "2016Q2", stored(80))
    sanction = steps.assess(world, "fee", "2016Q2")
    steps.store(world, "2016Q1", stored(95))
    steps.work(world)
    steps.approve(world, sanction)

    assert steps.booked(sanction) == [("penalty", "assessed", -2000), ("penalty", "adjusted", 1000)]


def test_a_run_that_rests_on_provisional_results_cannot_be_proposed():
    world = world_with("1000 * misses_in_a_row", **ONE)
    steps.store(world, "2016Q1", stored(80), final=False)
    steps.store(world, "2016Q2", stored(80))

    with pytest.raises(Conflict, match="Q1 2016 are not final"):
        steps.propose(world, "fee", "2016Q2")


@pytest.mark.parametrize(("settled", "amount"), [(True, -1000), (False, -2000)])
def test_an_unsettled_miss_counts_toward_an_estimate_and_not_toward_a_charge(settled, amount):
    world = world_with("1000 * misses_in_a_row", **ONE)
    steps.store(world, "2016Q2", stored(80, settled=False), final=False)
    steps.store(world, "2016Q3", stored(80, settled=settled), final=False)
    estimate = steps.estimate(world, "fee", "2016Q3")

    assert (estimate.amount, estimate.running) == (amount, not settled)


def test_a_quarter_that_was_never_measured_ends_the_run_with_a_warning():
    world = world_with("1000 * misses_in_a_row", **ONE)
    steps.store(world, "2016Q1", stored(80))
    steps.store(world, "2016Q3", stored(80))
    estimate = steps.estimate(world, "fee", "2016Q3")

    assert estimate.amount == -1000
    assert "no results for Q2 2016" in estimate.calculation.warnings[0]


def test_a_term_that_a_formula_names_is_asked_for_and_can_be_entered():
    world = world_with("0.02 * term('admin_revenue')", **ONE)
    rules, year = rules_of(world.state), Period.parse("2016")
    steps.store(world, "2016Q3", stored(80))
    term(world, "2016-09", "admin_revenue", 1)

    assert "one value for the whole quarter" in steps.estimate(world, "fee", "2016Q3").blocked
    assert catalog.terms_of(rules)["admin_revenue"].label == "Admin revenue"
    assert catalog.terms_missing[0](rules, [world.plan], year) == {world.plan: ["Admin revenue"]}

    for quarter in year.parts("quarter"):
        term(world, str(quarter), "admin_revenue", 50_000)

    assert steps.estimate(world, "fee", "2016Q3").amount == -1000
    assert catalog.terms_missing[0](rules, [world.plan], year) == {world.plan: []}


def test_the_monthly_premium_is_the_last_months():
    world = world_with("monthly_premium + premium", **ONE)
    steps.store(world, "2016Q3", stored(80))
    for month, paid in (("07", 1), ("08", 20), ("09", 300)):
        term(world, f"2016-{month}", "monthly_capitation", paid)

    assert steps.estimate(world, "fee", "2016Q3").amount == -(300 + 321)


def test_a_refundable_amount_is_refunded_once_the_plan_complies():
    world = world_with("1000", refundable=True, **ONE)
    steps.store(world, "2016Q1", stored(80))
    sanction = steps.assess(world, "fee", "2016Q1")
    steps.store(world, "2016Q2", stored(89))
    steps.work(world)
    assert steps.now(sanction).complied_in == ""

    steps.store(world, "2016Q3", stored(90))
    steps.work(world)
    settling.refund(sanction=sanction, by=world.member("reviewer"))

    assert steps.booked(sanction) == [("penalty", "assessed", -1000), ("refund", "recorded", 1000)]


def test_only_a_miss_with_its_own_unmet_cap_is_charged():
    world = world_with("1000", after_unmet_cap=True, cap_on_same_failure=True)
    steps.store(world, "2016Q3", stored(80), stored(80, "b"))
    assert "only after a CAP" in steps.estimate(world, "fee", "2016Q3").obstacle

    steps.cap_run_out(world, world.plan.finding_set.get(measure="a"))

    assert steps.assess(world, "fee", "2016Q3").amount == -1000


def test_a_cap_in_force_shields_its_miss():
    world = world_with("1000", cap_shields=True)
    steps.store(world, "2016Q3", stored(80), stored(80, "b"))
    cases.active_cap(world, world.plan.finding_set.get(measure="a"))

    assert steps.estimate(world, "fee", "2016Q3").amount == -1000


def test_an_incentive_is_paid_with_no_notice_of_intent_or_notice_to_cms():
    def due_process(document):
        with_formula("-500", applies="always", **ONE)(document)
        days = {"days": 10, "assumption": "Invented."}
        document["deadlines"] = {"respond_to_intent": days, "notify_cms": days}

    world = world_with("0")
    world.amend(due_process)
    steps.store(world, "2016Q3", stored(95))
    sanction = steps.propose(world, "fee", "2016Q3")
    assert not procedure.needs_notice_of_intent(sanction)

    sanction = steps.approve(world, sanction)

    assert steps.booked(sanction) == [("incentive", "assessed", 500)]
    assert (sanction.balance, sanction.cms_notices.count()) == (500, 0)


def test_a_formula_with_no_measures_is_estimated_wherever_it_has_figures():
    world = world_with("reported('owed')", measures=[], applies="always", period="year")
    figure(world, "2014", "owed", 7, designation="NR")
    figure(world, "2015", "owed", 8)
    figure(world, "2016", "owed", 9)
    steps.work(world)

    assert {e.period: (e.amount, e.ready) for e in Estimate.unscoped.filter(plan=world.plan)} == {
        "2014": (None, False),
        "2015": (-8, True),
        "2016": (-9, False),
    }


def test_a_pool_is_paid_out_to_the_cent():
    world = world_with(SHARE, applies="always", **ONE)
    for code in "ABC":
        steps.store(at(world, code), "2016Q3", stored(95))
    steps.work(world)

    amounts = Estimate.unscoped.order_by("plan__code").values_list("amount", flat=True)
    assert list(amounts) == [Decimal("33.34"), Decimal("33.33"), Decimal("33.33")]


def test_a_pool_waits_for_every_plan_and_follows_its_restatement():
    world = world_with(SHARE, applies="always", **ONE)
    steps.store(world, "2016Q3", stored(90))
    with pytest.raises(Conflict, match="every plan's final results"):
        steps.propose(world, "fee", "2016Q3")
    steps.store(at(world, "B"), "2016Q3", stored(90))
    sanction = steps.assess(world, "fee", "2016Q3")
    steps.work(world)

    steps.store(at(world, "B"), "2016Q3", stored(60))
    steps.work(world)

    pending = steps.now(sanction).pending
    assert (sanction.amount, pending.calculation.amount) == (50, 60)
    assert pending.reason == "Another plan's results were restated."


def test_a_plan_never_sees_another_plans_part_of_a_pool():
    world = world_with(SHARE, applies="always", **ONE)
    steps.store(world, "2016Q3", stored(90))
    steps.store(at(world, "B"), "2016Q3", stored(61.789))
    estimate = steps.estimate(world, "fee", "2016Q3")
    pages = [estimate.get_absolute_url()]
    by_plan = [world.browser("compliance").get(pages[0]).text]
    by_plan.append(world.api("compliance").get(f"/api/v1/estimates/{estimate.pk}/").text)
    by_state = world.browser("reviewer").get(pages[0]).text
    sanction = steps.assess(world, "fee", "2016Q3")
    by_plan.append(world.browser("compliance").get(sanction.get_absolute_url()).text)
    by_plan.append(world.api("compliance").get(f"/api/v1/sanctions/{sanction.pk}/").text)

    assert "61.789" in by_state and "151.789" in by_state
    assert "151.789" in world.api("reviewer").get(f"/api/v1/sanctions/{sanction.pk}/").text
    for text in by_plan:
        assert "totals are not shown" in text
        assert "1.789" not in text and "Plan B" not in text


def test_what_if_shares_a_pool_by_the_drafts_rules():
    world = world_with("0", **ONE)
    steps.store(world, "2016Q3", stored(90))
    steps.store(at(world, "B"), "2016Q3", stored(60))
    text = cookbook_text(change=with_formula(SHARE, applies="always", **ONE))
    trial = start_what_if(text=text, period=Period.parse("2016Q3"), by=world.member("reviewer"))
    what_if.run_trial(trial.pk)

    plans = what_if.Report.model_validate(steps.now(trial).report).plans
    assert [plan.difference for plan in plans] == [60, 40]


def scored(world, period):
    return report.score(world.state, Period.parse(period), world.state.today())


def test_score_for_one_quarter_counts_the_earlier_misses():
    world = world_with("100 * misses_in_a_row + misses_so_far", **ONE)
    for quarter, value in {"2015Q4": 80, "2016Q1": 95, "2016Q2": 80, "2016Q3": 80}.items():
        figure(world, quarter, "a", value)

    assert [row["amount"] for row in scored(world, "2016Q3")["plans"][0]["money"]] == ["-203.00"]


def test_score_names_the_days_late_that_a_folder_lacks(capsys):
    world = world_with("1500 * days_late", measures=[])
    figure(world, "2016Q3", "days_late", 3)

    plans = scored(world, "2016Q3")["plans"]

    assert [[row["amount"] for row in plan["money"]] for plan in plans] == [["-4500.00"], []]
    assert "no amount for plan B, fee, 2016Q3: A folder holds no notices" in capsys.readouterr().err


def test_the_editor_adds_a_formula_and_reads_it_back_in_words():
    browser = world_with("0").browser("administrator")
    path, given = "new/money/formula/", {"title": "Late", "source": "7", "measures": ["a"]}

    refused = editor.send(browser, path, given, amount="0.02 * premum")
    saved = editor.save(browser, path, given, amount="case when value < 50\r\nthen premium end")

    assert 'The nearest is "premium"' in editor.errors(refused)["amount"]
    words = browser.get(saved.url).text
    assert "If the result is less than 50, the plan owes, in dollars: the period" in words
    assert "Otherwise the plan owes nothing." in words


@pytest.mark.parametrize("kind", ["formula", "fine"])
def test_a_result_that_lacks_a_term_blocks_the_amount(kind):
    def as_a_fine(document):
        document["money"]["fee"].update(
            kind="fine", amounts=[document["money"]["fee"].pop("amount")]
        )

    world = world_with("1000", **ONE)
    if kind == "fine":
        world.amend(as_a_fine)
    steps.store(world, "2016Q3", stored(None, extra={"blocked": True}, reason="No term x."))

    assert steps.estimate(world, "fee", "2016Q3").blocked.endswith("No term x.")


@pytest.mark.parametrize(("plans", "amounts"), [("AB", ["60.00", "40.00"]), ("A", ["100.00"])])
def test_score_shares_a_pool_among_the_folders_plans(plans, amounts):
    world = world_with(SHARE, applies="always", **ONE)
    world.state.plans.exclude(code__in=plans).delete()
    for code, value in zip(plans, (90, 60), strict=False):
        figure(at(world, code), "2016Q3", "a", value)

    rows = [row for plan in scored(world, "2016Q3")["plans"] for row in plan["money"]]

    assert [row["amount"] for row in rows] == amounts
    assert ("only this plan" in " ".join(rows[0]["warnings"])) == (plans == "A")
