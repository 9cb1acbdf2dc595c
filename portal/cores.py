"""How many cores one job may use."""

import os


def for_one_job() -> int:
    if given := os.environ.get("PLANWATCH_THREADS"):
        return int(given)
    if hasattr(os, "sched_getaffinity"):  # Linux may hold a process to some of the machine's
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
