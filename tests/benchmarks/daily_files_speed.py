"""`score` on 200 daily files of 200 claims, and on the same claims in one file.

python -m tests.benchmarks.daily_files_speed [SIZE] [837] [csv]
"""

import json
import subprocess
import sys
from datetime import date, timedelta

from tests.benchmarks import harness, intake_speed
from tests.benchmarks.harness import clocked, report_ratio

FILES, CLAIMS_IN_A_FILE, MEMBERS = 200, 200, 10_000
LAST_DAY = date(2016, 11, 1)


def main(size, kind):
    from django.conf import settings

    from demo.synthetic import files
    from tests.support.folders import write_folder
    from tests.support.world import span

    def written(claims, day):
        if kind == "csv":
            return files.flat(claims)
        return files.edi(claims, sent=day, number=day.toordinal())

    days = [LAST_DAY - timedelta(before) for before in reversed(range(int(FILES * size)))]
    by_day = {
        day: list(intake_speed.claims(CLAIMS_IN_A_FILE, f"D{day:%j}", MEMBERS, day)) for day in days
    }
    every = [claim for claims in by_day.values() for claim in claims]
    enrollment = [span(f"M{number:011}") for number in range(MEMBERS)]
    clocks, outcomes = [], []
    for name, sent in (("one", {LAST_DAY: every}), ("daily", by_day)):
        encounters = {f"A/{day}/claims.{kind}": written(each, day) for day, each in sent.items()}
        folder = write_folder(settings.DATA_DIR / kind / name, encounters, enrollment=enrollment)
        with clocked() as clock:
            outcomes.append(score(folder))
        print(f"{len(every):,} claims in {len(sent)} {kind} files: {clock}")
        clocks.append(clock)
    assert outcomes[0] == outcomes[1], outcomes
    report_ratio(f"Daily {kind} files, over one file", clocks[1], clocks[0], 5)


def score(folder):
    """Return the numbers of claims that were accepted, pended and rejected."""
    options = ["--rulebook", "ohio", "--period", "2016Q3", "--as-of", "2016-12-31", "--json"]
    command = [sys.executable, "-m", "portal", "score", str(folder), *options]
    scored = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    assert not scored["refused"], scored["refused"]
    (plan,) = scored["plans"]
    return plan["encounters"]


if __name__ == "__main__":
    harness.start()
    kinds = [word for word in sys.argv[1:] if word in ("837", "csv")]
    sizes = [float(word) for word in sys.argv[1:] if word not in kinds]
    for each in kinds or ("837", "csv"):
        main(sizes[0] if sizes else 1, each)
