"""An Ohio quarter with the federal checks: python -m tests.benchmarks.federal_checks_speed [SIZE]

SIZE is the share of the full quarter of measures_speed, and is 1 unless given.
"""

import sys

from tests.benchmarks import harness
from tests.benchmarks.harness import clocked, report, report_ratio
from tests.benchmarks.measures_speed import AS_OF, QUARTER, fill, score, seed_world


def check(world):
    """Return the time that the checks take for the quarter's three months, in all of the plans."""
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


def main(size):
    model = seed_world()
    # The first run of a process also loads code and reads the pack, which a worker does once.
    first = fill(model, 0.002, plans="A")
    score(first)
    check(first)
    world = fill(model, size)
    alone = harness.total(score(world).values())
    both = harness.total([alone, check(world)])
    report_ratio("The scorecards and the checks, over the scorecards", both, alone, 2)
    megabytes = max(harness.peak_megabytes())
    report("Most memory held, MB", f"{megabytes:.0f}", "under 4,000", megabytes < 4000)


if __name__ == "__main__":
    harness.start()
    main(float(sys.argv[1]) if sys.argv[1:] else 1.0)
