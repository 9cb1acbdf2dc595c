"""What the benchmarks share. Each runs in a throwaway data folder and prints ratios from one run."""

import os
import platform
import resource
import time
from contextlib import contextmanager

import django


def start():
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    from django.core.management import call_command

    call_command("migrate", verbosity=0)
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")


class Timer:
    seconds = 0.0


@contextmanager
def timed():
    timer, started = Timer(), time.perf_counter()
    yield timer
    timer.seconds = time.perf_counter() - started


def peak_megabytes():
    """The most memory that this process, or any one that it started, has held."""
    # Linux hands a parent's ru_maxrss on to its children, so this process's own comes from /proc.
    with open("/proc/self/status") as status:  # noqa: PTH123
        own = next(int(line.split()[1]) for line in status if line.startswith("VmHWM"))
    return own / 1024, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024


def report(what, figure, target, met):
    print(f"{what:<62}{figure:>12}   target {target:<25}{'met' if met else 'MISSED'}")
