"""An Ohio quarter, all measures: python -m tests.benchmarks.measures_speed [SIZE] [PART...]

SIZE is the share of the full quarter (5 plans, 2.4 million members, 11 million encounters) and is 1
unless given. The parts are `federal`, `growth`, `day` and `ratios`. All run unless some, or `none`,
are named. With `largest` among them, only the largest plan is made and scored.
"""

import sys
from datetime import date

from tests.benchmarks import harness
from tests.benchmarks.harness import clocked, report, report_ratio

QUARTER, AS_OF = "2016Q3", date(2016, 12, 31)
ENCOUNTERS, MEMBERS, FILES_A_PLAN = 11_000_000, 2_400_000, 13
PARTS = ["federal", "growth", "day", "ratios"]
SHARES = {"A": 0.4, "B": 0.2, "C": 0.16, "D": 0.13, "E": 0.11}
# Claims in a thousand.
MIX = {
    "pharmacy": 450, "primary_specialist": 280, "behavioral_health": 80, "emergency": 70,
    "dental": 50, "dme": 30, "vision": 25, "inpatient": 12, "deliveries": 3,
}  # fmt: skip
POPULATIONS = ["CFC"] * 6 + ["EXTENSION"] * 2 + ["ABD_21_OVER", "ABD_20_UNDER"]
# One unduplicated count, as an analyst would write it: office visits, once for a member and a day.
BY_HAND = """
    SELECT count(*) FROM (
        SELECT DISTINCT c.member_id, c.start_date FROM lines l JOIN claims c USING (encounter)
        WHERE l.hcpcs BETWEEN '99201' AND '99215' AND c.outcome = 'accepted'
          AND c.start_date BETWEEN $start AND $end)"""


def seed_world():
    from tests.benchmarks import generated

    return generated.model_submission()


def fill(model, size, plans=SHARES):
    from demo.synthetic.care import CARE
    from portal.periods import Period
    from tests.benchmarks import generated

    books = {
        code: generated.Book(
            Period.parse(QUARTER),
            members=round(MEMBERS * size * SHARES[code]),
            claims=round(ENCOUNTERS * size * SHARES[code]),
            files=FILES_A_PLAN,
            populations=POPULATIONS,
            mix=[(CARE[name], share) for name, share in MIX.items()],
        )
        for code in plans
    }
    return generated.state_with("ohio", f"size-{size:g}".replace(".", "-"), books, model)


def count_by_hand(world, period):
    """Return the best of three times for one count over all the state's files."""
    from portal import storage
    from portal.periods import Period
    from portal.submissions import store
    from portal.warehouse import open_warehouse

    files = [file for plan in world.plans.values() for file in store.submissions_of(plan)]
    period, times = Period.parse(period), []
    for _ in range(3):
        with open_warehouse("2500MB") as warehouse, clocked() as clock:
            for table in ("claims", "lines"):
                warehouse.view(table, [storage.path_of(getattr(f, f"{table}_file")) for f in files])
            assert warehouse.value(BY_HAND, start=period.start, end=period.end)
        times.append(clock)
    best = harness.Clock(min(each.wall for each in times), min(each.cpu for each in times))
    print(f"One unduplicated count by hand: {best}")
    return best


def score(world):
    """Return the time that each plan takes, by its code."""
    times = {}
    for plan in world.plans:
        with clocked() as times[plan]:
            run = world.run(QUARTER, str(AS_OF), plan)
        assert all(each.numerator for each in run.results.filter(measure="volume.emergency"))
    claims = sum(f.claims for plan in world.plans.values() for f in plan.submission_set.all())
    print(f"{claims:,} encounters: {harness.total(times.values())}")
    return times


def check(world):
    """Return the time that the federal checks take for the quarter's months, in all of the plans."""
    from measures.federal_checks import scoring
    from portal.periods import Period
    from portal.rulebooks.models import rules_of

    rules, months = rules_of(world.state), Period.parse(QUARTER).parts("month")
    with clocked() as clock:
        for plan in world.plans.values():
            inputs = scoring.narrowed_to(months, scoring.inputs_for(plan, AS_OF), rules)
            found = scoring.compute(months, inputs, rules)
            assert any(month["tmsis.rule-7196"].denominator for month in found.values())
    print(f"The federal checks: {clock}")
    return clock


def add_ratios(world, count=100):
    """Add measures over encounters, of the sorts that a state writes. No two are alike."""
    from tests.measures.ratio.support import ratio

    def sorts(n):
        live, limit = "status = 'live'", {"limit": {"at_most": "10"}}
        late = f"days_between(claim_end_date, accepted_on) > {n}"
        return [
            ratio(numerator=late, by=["claim_type"], **limit),
            ratio(where=live, numerator=f"paid_amount > {n} or paid_date is null", **limit),
            ratio(where=f"{live} and charge_amount > {n}", numerator="paid_amount", scale="1"),
            ratio(where=f"paid_amount < {n}", by=["population"], denominator="member_months"),
            ratio(where=f"diagnosis_count > {n % 3}", numerator=f"line_count * 9 > {n}", **limit),
            ratio(numerator=f"hcpcs_code = '{99200 + n}'", **limit),
            ratio(where=f"charge_amount < {n}", numerator="not billing_provider_known", **limit),
            ratio(numerator=f"claim_category = 'inpatient' and paid_amount > {n}", **limit),
            ratio(where=f"diagnosis_code_1 like 'E{n}%'", denominator="none"),
            ratio(where=f"paid_amount > {n}", numerator="times_sent > 1", by=["format"]),
        ]

    added = {f"own_{n}": sorts(n)[n % 10] for n in range(count)}
    world.amend(lambda rulebook: rulebook["measures"].update(added))


def days_file(world):
    """Return 200 claims of the largest plan's members. Six replace or void a stored claim."""
    from tests.support.claims import visit

    known = world.stored(
        """SELECT member_id, claim_id, start_date FROM live
           WHERE claim_type = 'professional' AND encounter % 97 = 0
             AND member_id IN (SELECT member_id FROM live WHERE start_date < DATE '2016-07-15')
           ORDER BY hash(encounter) LIMIT 200"""
    )
    claims = [visit(row["member_id"], "2016-09-28") for row in known[6:]]
    for row, code in zip(known, "777788", strict=False):
        amends = {"frequency_code": code, "original_claim_id": row["claim_id"]}
        claims.append(visit(row["member_id"], str(row["start_date"]), **amends))
    return claims


def time_a_day(world, from_nothing):
    from measures.engine import runs

    claims = days_file(world)
    runs.pending(world.plans.values()).delete()
    with clocked() as intake:
        sent = world.submit(*claims, received="2016-09-30")
    assert sent.accepted > 180, sent.causes
    queued = runs.pending(world.plans.values()).count()
    with clocked() as scoring:
        run = world.run(QUARTER, str(AS_OF))
    assert sent.pk in run.inputs["submissions"]
    print(f"The largest plan from nothing: {from_nothing}")
    print(f"A day's file of 200 claims: intake {intake}; scoring {scoring}")
    whole = harness.total([intake, scoring])
    report_ratio("A day's file, until scored, over scoring from nothing", whole, from_nothing, 0.3)
    report("Runs queued by one plan's file for one quarter", str(queued), "1", queued == 1)


def main(size, parts):
    model = seed_world()
    # The first run of a process also loads code and reads the rulebook, which a worker does once.
    score(first := fill(model, 0.002, plans="A"))
    plans = "A" if "largest" in parts else SHARES
    world = fill(model, size, plans)
    times = score(world)
    ours = harness.total(times.values())
    report_ratio("All measures over the count by hand", ours, count_by_hand(world, QUARTER), 12)
    if "federal" in parts:
        check(first)
        both = harness.total([ours, check(world)])
        report_ratio("The scorecards and the federal checks, over the scorecards", both, ours, 2)
    if "growth" in parts:
        tenth = harness.total(score(fill(model, size / 10, plans)).values())
        report_ratio("Ten times the data", ours, tenth, 12)
    if "day" in parts:
        time_a_day(world, times["A"])
    if "ratios" in parts:
        add_ratios(world)
        more = harness.total(score(world).values()).cpu / ours.cpu - 1
        report("CPU time that 100 more ratios add", f"{more:.0%}", "50% or less", more <= 0.5)
    megabytes = max(harness.peak_megabytes())
    report("Most memory held, MB", f"{megabytes:.0f}", "under 4,000", megabytes < 4000)


if __name__ == "__main__":
    harness.start()
    main(float(sys.argv[1]) if sys.argv[1:] else 1.0, sys.argv[2:] or PARTS)
