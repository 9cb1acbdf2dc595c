"""A small upload and a quarter's run, with five years of daily files behind them and with none.

python -m tests.benchmarks.history_speed [SIZE]
"""

import sys
from datetime import date, datetime, time

from tests.benchmarks import harness, intake_speed
from tests.benchmarks.harness import clocked, report_ratio, total

FILES, CLAIMS_IN_A_FILE, MEMBERS = 1_800, 200, 5_000
# The days whose files hold the services of the third quarter of 2016.
QUARTER_FILES = 96
# One upload in eight also compacts, so this many take their share of that.
UPLOADS, RUNS = 8, 2


def main(size):
    from portal.storage import throwaway
    from tests.benchmarks.history import store_daily_copies

    files = int(FILES * size)
    with throwaway.installation():
        worlds = [intake_speed.new_world(slug, MEMBERS) for slug in ("none", "quarter", "years")]
        none, quarter, years = worlds
        content = intake_speed.write(CLAIMS_IN_A_FILE, "S", MEMBERS).read_bytes()
        seed = none.upload(content, plan="A", received=str(intake_speed.SENT))
        store_daily_copies(seed, quarter.plan, QUARTER_FILES)
        with clocked() as made:
            store_daily_copies(seed, years.plan, QUARTER_FILES + files)
    print(f"Wrote and compacted {QUARTER_FILES + files:,} files of {seed.claims} claims: {made}")

    run(none, 0)  # the first run in a process also loads code
    alone, behind = in_turn(run, [quarter, years], RUNS)
    print(f"{RUNS} runs of the quarter: {alone}; behind {files:,} files: {behind}")
    report_ratio("A quarter's run, over one with no history", behind, alone, 1.5)

    upload(quarter, 0)
    empty = [intake_speed.new_world(f"empty-{number}", MEMBERS) for number in range(UPLOADS)]
    alone, behind = in_turn(lambda world, n: upload(world or empty[n], n), [None, years], UPLOADS)
    print(f"{UPLOADS} uploads into empty plans: {alone}; behind the files: {behind}")
    report_ratio("A small upload, over one with no history", behind, alone, 1.5)


def in_turn(work, worlds, times):
    """Return each world's total. They take turns, so that other programs disturb them alike."""
    clocks = [[work(world, number) for world in worlds] for number in range(times)]
    return map(total, zip(*clocks, strict=True))


def run(world, _):
    from measures.engine import scoring
    from portal.periods import Period
    from portal.rulebooks.models import rules_of

    card, rules = Period.parse("2016Q3"), rules_of(world.state)
    with clocked() as clock:
        inputs = scoring.inputs_for(world.plan, card, rules, date(2016, 12, 31))
        scoring.compute_run(card, inputs, rules, world.state.pk)
    return clock


def upload(world, number):
    from demo.synthetic import files
    from portal.submissions import actions
    from portal.web.uploads import Upload

    day = date(2016, 10, 6 + number)
    claims = list(intake_speed.claims(CLAIMS_IN_A_FILE, f"U{number}", MEMBERS, day))
    sent = Upload.of("claims.837", files.edi(claims, sent=day, number=number + 1))
    at = datetime.combine(day, time(12), world.state.zone)
    submission, _ = actions.receive(plan=world.plan, upload=sent, by=None, received_at=at)
    return intake_speed.time_to_process(submission)


if __name__ == "__main__":
    harness.start()
    main(float(sys.argv[1]) if sys.argv[1:] else 1)
