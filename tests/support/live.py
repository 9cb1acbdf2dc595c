"""The product as real processes, and a real browser."""

import json
import os
import re
import shutil
import subprocess
import sys
import time
import uuid
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
import pytest
from django.db import connections
from playwright.sync_api import expect, sync_playwright

from tests.support import migrated, needs
from tests.support.page_checks import violations_in

_QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--no-first-run",
]
PASSWORD = "a password for tests"
# The default of five seconds is too short for a machine that runs other tests too.
expect.set_options(timeout=30_000)


class Installation:
    """A data folder, and the commands run on it."""

    def __init__(self, folder, **variables):
        self.folder = folder
        self.environment = os.environ | {
            "PLANWATCH_DATA_DIR": str(folder / "data"),
            "DATABASE_URL": "",
            "PYTHONPATH": str(needs.ROOT),
            **variables,
        }
        for name in ("DJANGO_ALLOW_ASYNC_UNSAFE", "DJANGO_SETTINGS_MODULE"):
            self.environment.pop(name, None)

    def copy_migrated_database(self):
        (self.folder / "data").mkdir(mode=0o700, exist_ok=True)
        shutil.copy(migrated.sqlite_file(), self.folder / "data" / "planwatch.sqlite3")

    def _command(self, arguments):
        return [sys.executable, "-m", "portal", *map(str, arguments)]

    def run(self, *arguments, input=None):
        return subprocess.run(
            self._command(arguments),
            env=self.environment,
            cwd=self.folder,
            capture_output=True,
            text=True,
            input=input,
            timeout=600,
        )

    @contextmanager
    def running(self, *arguments):
        """Yields the process and the file that has its output."""
        log = self.folder / f"{arguments[0]}-{uuid.uuid4().hex}.log"
        with log.open("w") as output:
            process = subprocess.Popen(
                self._command(arguments),
                env=self.environment,
                cwd=self.folder,
                stdout=output,
                stderr=subprocess.STDOUT,
            )
        try:
            yield process, log
        finally:
            process.kill()
            process.wait()

    @contextmanager
    def serving(self, command="serve", *arguments):
        """Yields the portal's address."""
        with self.running(command, "--port", 0, *arguments) as (process, log):

            def address():
                assert process.poll() is None, log.read_text()
                return re.search(r"Planwatch is at (\S+)/", log.read_text())

            yield eventually(address, seconds=400)[1]
            assert "Traceback" not in log.read_text(), log.read_text()

    def logins(self):
        return json.loads((self.folder / "data" / "demo-logins.json").read_text())


def eventually(check, seconds=120):
    deadline = time.monotonic() + seconds
    while not (found := check()):
        assert time.monotonic() < deadline, "It did not happen in time."
        time.sleep(0.2)
    return found


@pytest.fixture
def installation(tmp_path):
    return Installation(tmp_path)


@pytest.fixture
def empty_postgresql():
    """The URL of a database of its own."""
    server, name = needs.postgresql(), f"planwatch_{uuid.uuid4().hex}"
    with psycopg.connect(server, autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
        yield urlsplit(server)._replace(path=f"/{name}").geturl()
        connection.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture
def chromium():
    path = needs.program("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=_QUIET)
        yield browser
        browser.close()
        # Under Playwright's event loop Django has connections of its own, which nothing else closes.
        for connection in connections.all(initialized_only=True):
            if not connection.in_atomic_block:
                connection.close()


def signed_in(chromium, address, email, password):
    """A page in a browser of its own."""
    page = chromium.new_context(
        base_url=address, viewport={"width": 1280, "height": 900}
    ).new_page()
    page.set_default_timeout(60_000)
    page.goto("/")
    page.get_by_label("Email").fill(email)
    page.get_by_label("Password").fill(password)
    page.get_by_role("button", name="Sign in", exact=True).click()
    page.get_by_role("button", name="Sign out").wait_for()
    return page


@pytest.fixture
def page_of(chromium, live_server):
    """`page_of(member)` signs a World's member in to a server in this process.

    That server has no worker: the test calls `world.finish()` to run what is queued.
    """

    def sign_in(member):
        member.person.set_password(PASSWORD)
        member.person.save()
        return signed_in(chromium, live_server.url, member.person.email, PASSWORD)

    return sign_in


def assert_accessible(page):
    """axe finds nothing. With SCREENSHOTS set to a folder, the page is also saved there."""
    if folder := os.environ.get("SCREENSHOTS"):
        name = re.sub(r"\W+", "-", page.title().removesuffix(" | Planwatch"))[:60]
        taken = len(list(Path(folder).glob("*.png")))
        page.screenshot(path=f"{folder}/{taken:03}-{name}.png", full_page=True)
    assert violations_in(page) == []
