"""A Minnesota year, all ten measures: python -m tests.benchmarks.minnesota_speed [SIZE] [none]

SIZE is the share of the full year (5 plans, 500,000 members, 10 million encounters) and is 1 unless
given. Without `none`, a tenth of SIZE is also run, to show how the time grows. Earlier years' rates
are entered.
"""

import sys
from datetime import date

from tests.benchmarks import harness
from tests.benchmarks.harness import clocked, report, report_ratio
from tests.benchmarks.measures_speed import count_by_hand, seed_world

YEAR, AS_OF = "2016", date(2017, 6, 1)
ENCOUNTERS, MEMBERS, FILES_A_PLAN = 10_000_000, 500_000, 12
SHARES = {"A": 0.4, "B": 0.24, "C": 0.2, "D": 0.12, "HENNEPIN": 0.04}
# Claims in a thousand. Personal care, counseling, lead tests and psychiatric stays are the rest.
MIX = {
    "pharmacy": 400, "primary_specialist": 330, "behavioral_health": 80, "emergency": 40,
    "dental": 60, "inpatient": 3, "deliveries": 2,
}  # fmt: skip


def year_of(model, size, plans=SHARES):
    from demo.states.minnesota import COUNSELING, PERSONAL_CARE, PSYCHIATRIC_STAY
    from demo.synthetic.care import CARE
    from demo.synthetic.years import LEAD_TEST
    from portal.periods import Period
    from portal.rulebooks.models import rules_of
    from tests.benchmarks import generated

    mix = [(CARE[name], share) for name, share in MIX.items()]
    mix += [(PERSONAL_CARE, 60), (COUNSELING, 15), (LEAD_TEST, 9), (PSYCHIATRIC_STAY, 1)]
    books = {
        code: generated.Book(
            Period.parse(YEAR),
            members=round(MEMBERS * size * SHARES[code]),
            claims=round(ENCOUNTERS * size * SHARES[code]),
            files=FILES_A_PLAN,
            populations=[code] if code == "HENNEPIN" else ["FC_MA"] * 5 + ["MNCARE"],
            mix=mix,
        )
        for code in plans
    }
    world = generated.state_with("minnesota", f"year-{size:g}".replace(".", "-"), books, model)
    earlier = [(key, year) for key in rules_of(world.state).measures for year in (2009, 2011, 2015)]
    rates = [{"plan": p, "measure": k, "period": y, "value": 50} for p in plans for k, y in earlier]
    world.load("reported", rates)
    return world


def time_the_year(world):
    with clocked() as clock:
        runs = [world.run(YEAR, str(AS_OF), plan) for plan in world.plans]
    measured = {r.measure for run in runs for r in run.results.all() if r.denominator}
    assert len(measured) == 10, measured
    claims = sum(f.claims for plan in world.plans.values() for f in plan.submission_set.all())
    print(f"{claims:,} encounters: {clock}")
    return clock


def main(size, parts):
    model = seed_world()
    # The first run of a process also loads code and reads the rulebook, which a worker does once.
    year_of(model, 0.001, plans="A").run(YEAR, str(AS_OF))
    world = year_of(model, size)
    ours = time_the_year(world)
    report_ratio("The year over the count by hand", ours, count_by_hand(world, YEAR), 12)
    if "growth" in parts:
        report_ratio("Ten times the data", ours, time_the_year(year_of(model, size / 10)), 12)
    held = max(harness.peak_megabytes())
    report("Most memory held, MB", f"{held:.0f}", "under 4,000", held < 4000)


if __name__ == "__main__":
    harness.start()
    main(float(sys.argv[1]) if sys.argv[1:] else 1.0, sys.argv[2:] or ["growth"])
