import os

import pytest
import time_machine
from django.core.cache import cache
from hypothesis import HealthCheck, settings

from tests.support.world import World

settings.register_profile(
    "quick",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=25,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("quick")
pytest_plugins = ["tests.support.live"]


@pytest.fixture(autouse=True)
def _no_rate_limits_carried_over():
    cache.clear()


@pytest.fixture
def clock():
    """`clock("2016-10-05")` moves the present to 18:00 UTC that day, or to a time that is given."""
    with time_machine.travel("2016-12-31T18:00:00+00:00") as traveller:
        yield lambda when: traveller.move_to(when if "T" in when else f"{when}T18:00:00+00:00")


@pytest.fixture
def ohio(db, clock):
    return World("ohio")


@pytest.fixture
def oregon(db, clock):
    return World("oregon")


def pytest_terminal_summary(terminalreporter):
    if not os.environ.get("TEST_DATABASE_URL"):
        terminalreporter.write_line("Ran on SQLite. Set TEST_DATABASE_URL to run on PostgreSQL.")
