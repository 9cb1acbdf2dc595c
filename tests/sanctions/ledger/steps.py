"""Short ways to bring money to each stage, through the product's own actions."""

from datetime import date, timedelta
from decimal import Decimal

import pytest
from django.db import connection

from measures import finalizing
from portal.activity import jobs
from portal.periods import Period
from sanctions.corrective_actions.models import Finding
from sanctions.ledger import append_only, booking, refreshing
from sanctions.ledger.actions import assessing
from sanctions.ledger.models import Entry, Estimate
from tests.sanctions.corrective_actions import steps as cases
from tests.support.claims import dental

now = cases.now


@pytest.fixture
def erasable_ledger(transactional_db):
    """For a test that commits entries: the flush after it would be refused while they exist."""
    yield
    append_only.remove(connection)
    with connection.cursor() as cursor:
        cursor.execute("DELETE FROM ledger_entry")
    append_only.install(connection)


def only(world, *measures, change=None):
    """Drop the other measures, so that a run takes less time."""

    def trim(rulebook):
        rulebook["measures"] = {key: rulebook["measures"][key] for key in measures}
        for part in ("standard_setting", "studies"):
            rulebook.pop(part, None)
        if change:
            change(rulebook)

    world.amend(trim)


def terms(world, *periods, plan="A", **values):
    rows = [
        {"plan": plan, "period": period, "term": name, "value": value}
        for period in periods
        for name, value in values.items()
    ]
    assert world.load("terms", rows).status == "loaded"


def finalize(world, period, plan="A"):
    card = world.run(period, plan=plan).scorecard
    jobs.unfinished().filter(lane__startswith="runs:").delete()
    finalizing.finalize(scorecard=card, by=world.member("reviewer"))


def restate(world, period, reason="Late corrections."):
    card = world.run(period).scorecard
    jobs.unfinished().filter(lane__startswith="runs:").delete()
    finalizing.restate(scorecard=card, reason=reason, by=world.member("reviewer"))
    work(world)


def work(world):
    """Run the money jobs that were queued."""
    jobs.finish(lanes=[booking.lane_of(plan.pk) for plan in world.plans.values()])


def estimate(world, rule, period):
    refreshing.refresh(world.plan.pk)
    return Estimate.unscoped.get(plan=world.plan, rule=rule, period=period)


def propose(world, rule, period):
    by = world.member("reviewer")
    return assessing.propose(plan=world.plan, rule=rule, period=Period.parse(period), by=by)


def approve(world, sanction):
    assessing.approve(sanction=sanction, by=world.member("reviewer", number=2))
    return now(sanction)


def assess(world, rule, period):
    return approve(world, propose(world, rule, period))


def other(world, amount="1000", plan="A", **more):
    return assessing.propose_other(
        plan=world.plans[plan],
        title="Late reports",
        clause="Section 7",
        reason="Three reports were late.",
        amount=amount and Decimal(amount),
        by=world.member("reviewer"),
        **more,
    )


def booked(sanction):
    entries = Entry.unscoped.filter(sanction=sanction)
    return [(entry.kind, entry.cause, int(entry.amount)) for entry in entries]


def fillings(first, count, **columns):
    """Without a tooth and a surface, each of these pends."""
    days = ((n, date(2016, 1, 1) + timedelta(n % 150)) for n in range(first, first + count))
    return [dental(f"M{n // 150}", str(day), "D2140", id=f"P{n}", **columns) for n, day in days]


def backlog(world, pends=150):
    """Claims that pend on July 1, 2016, against a capacity of 5,000. 150 is 3%, or $10,000."""
    only(world, "pends_overdue")
    world.enroll("M0", "M1", "M2")
    terms(world, 2015, 2016, 2017, 2018, enrollment_limit=5000, monthly_capitation=5_000_000)
    world.submit(*fillings(0, pends), received="2016-07-01")


def correct(world, count, received):
    world.submit(*fillings(0, count, tooth_number="30", tooth_surface="O"), received=received)


def finding(world, period="2016Q3"):
    return Finding.unscoped.get(plan=world.plan, measure="pends_overdue", period=period)


def unmet_cap(world, period="2016Q3"):
    return cases.close(world, cases.requested_cap(world, finding(world, period)), "not_met")


def pended_penalty(world):
    """Ready to propose: $10,000 for 2016Q3."""
    backlog(world)
    finalize(world, "2016Q3")
    return unmet_cap(world)
