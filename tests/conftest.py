import os
import sqlite3
from contextlib import ExitStack, closing
from inspect import signature

import pytest
import time_machine
from django.core.cache import cache
from django.db import connection
from hypothesis import HealthCheck, settings

from tests.support import migrated, needs
from tests.support.answers import Unprinted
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


def pytest_configure(config):
    # pytest drops the filter that portal.warehouse sets, where the reason is given.
    config.addinivalue_line("filterwarnings", "ignore:Arrow output on a DB-API result")


def _uses_a_database(item):
    # A test that takes `request` picks its state's fixture as it runs.
    if "request" in signature(item.function).parameters:
        return True
    wanted = {"db", "transactional_db", "live_server"}
    return wanted.intersection(item.fixturenames) or item.get_closest_marker("django_db")


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(items):
    for item in filter(_uses_a_database, items):
        item.add_marker("database")
    yield
    # pytest-django puts these last. They are the longest, and would leave the other workers idle.
    items.sort(key=lambda item: bool(_uses_a_database(item) or not item.get_closest_marker("live")))


@pytest.fixture(scope="session")
def django_db_setup(django_test_environment, django_db_blocker, django_db_modify_db_settings):
    """Give this worker a copy of a migrated database: on the server, or for SQLite in memory."""
    options = connection.settings_dict
    with ExitStack() as cleanup:
        with django_db_blocker.unblock():
            connection.close()
            if connection.vendor == "sqlite":
                options["NAME"] = "file:tests?mode=memory&cache=shared"
                connection.ensure_connection()
                with closing(sqlite3.connect(migrated.sqlite_file())) as kept:
                    kept.backup(connection.connection)
            else:
                options["NAME"] = options["TEST"].get("NAME") or f"test_{options['NAME']}"
                cleanup.enter_context(migrated.postgresql_copy(needs.postgresql(), options["NAME"]))
        yield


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


@pytest.fixture
def examples_not_run(monkeypatch):
    """Publish drafts without the process that runs their examples, for tests of other things."""
    monkeypatch.setattr("portal.rulebooks.examples.outcomes.run_examples", lambda text: [])


@pytest.fixture
def unprinted(monkeypatch):
    """Give each PDF the markup that it would show, without laying it out."""
    monkeypatch.setattr("weasyprint.HTML", Unprinted)


def pytest_terminal_summary(terminalreporter):
    if not os.environ.get("TEST_DATABASE_URL"):
        terminalreporter.write_line("Ran on SQLite. Set TEST_DATABASE_URL to run on PostgreSQL.")
