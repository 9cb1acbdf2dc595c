"""What the benchmarks share. Each runs in a throwaway data folder and prints ratios from one run."""

import os
import platform
import resource
import time
from contextlib import contextmanager
from dataclasses import dataclass

import django


def start():
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    from portal import fresh_database

    fresh_database.install()
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}")


class Timer:
    seconds = 0.0


@contextmanager
def timed():
    timer, started = Timer(), time.perf_counter()
    yield timer
    timer.seconds = time.perf_counter() - started


@dataclass
class Clock:
    """The seconds that passed, and the CPU seconds, which other programs disturb less."""

    wall: float = 0.0
    cpu: float = 0.0

    def __str__(self):
        return f"{self.wall:.2f} s, {self.cpu:.2f} s of CPU"


@contextmanager
def clocked():
    clock, wall, cpu = Clock(), time.perf_counter(), _cpu_seconds()
    yield clock
    clock.wall, clock.cpu = time.perf_counter() - wall, _cpu_seconds() - cpu


def _cpu_seconds():
    """Those of this process, and of each that it started and has waited for."""
    children = resource.getrusage(resource.RUSAGE_CHILDREN)
    return time.process_time() + children.ru_utime + children.ru_stime


def total(clocks):
    clocks = list(clocks)
    return Clock(sum(each.wall for each in clocks), sum(each.cpu for each in clocks))


def peak_megabytes():
    """The most memory that this process, or any one that it started, has held."""
    # Linux hands a parent's ru_maxrss on to its children, so this process's own comes from /proc.
    with open("/proc/self/status") as status:  # noqa: PTH123
        own = next(int(line.split()[1]) for line in status if line.startswith("VmHWM"))
    return own / 1024, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024


def report(what, figure, target, met):
    print(f"{what:<62}{figure:>12}   target {target:<25}{'met' if met else 'MISSED'}")


def report_ratio(what, ours, base, most):
    for clock, ratio in (("time", ours.wall / base.wall), ("CPU time", ours.cpu / base.cpu)):
        report(f"{what}, {clock}", f"{ratio:.2f}", f"{most} or less", ratio <= most)
