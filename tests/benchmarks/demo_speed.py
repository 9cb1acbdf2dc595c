"""The demo against a release's: python -m tests.benchmarks.demo_speed [COMMIT]

Each runs from an empty data folder until every state is ready. COMMIT is fa085e3 unless given, and
its code runs on today's libraries.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from tests.benchmarks.harness import report
from tests.support.needs import ROOT


def seconds_until_ready(checkout):
    """Return the time until the portal is served, and until every state is ready."""
    subprocess.run([sys.executable, "-m", "compileall", "-q", "-x", r"/\.", checkout], check=True)
    with tempfile.TemporaryDirectory() as data:
        variables = os.environ | {"PLANWATCH_DATA_DIR": data, "PYTHONPATH": str(checkout)}
        command = [sys.executable, "-m", "portal", "demo", "--port", "0"]
        started, served, is_loading = time.perf_counter(), None, False
        with subprocess.Popen(
            command, cwd=checkout, env=variables, stdout=subprocess.PIPE, text=True
        ) as demo:
            try:
                for line in demo.stdout:
                    seconds = time.perf_counter() - started
                    if line.startswith("Planwatch is at"):
                        served = seconds
                    is_loading = is_loading or line.startswith("Some states are still loading")
                    if served and (not is_loading or line.startswith("Every state is ready")):
                        return served, seconds
            finally:
                demo.terminate()
    raise RuntimeError(f"The demo in {checkout} ended before it was ready.")


def main(commit):
    with tempfile.TemporaryDirectory() as folder:
        archive = subprocess.run(
            ["git", "archive", commit], cwd=ROOT, check=True, capture_output=True
        )
        subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
        times = {commit: seconds_until_ready(Path(folder)), "Today": seconds_until_ready(ROOT)}
    for name, (served, ready) in times.items():
        print(f"{name}: served after {served:.0f} s, and whole after {ready:.0f} s")
    ratio = times["Today"][1] / times[commit][1]
    report(f"Every state ready, over {commit}", f"{ratio:.2f}", "0.5 or less", ratio <= 0.5)


if __name__ == "__main__":
    main(sys.argv[1] if sys.argv[1:] else "fa085e3")
