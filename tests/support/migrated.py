"""Migrated databases for tests to copy, which is quicker than building one."""

import hashlib
import os
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from functools import cache
from importlib.metadata import version
from pathlib import Path
from urllib.parse import urlsplit

import psycopg

from tests.support.needs import ROOT

KEPT = ROOT / ".venv" / "migrated"


def _digest():
    """Return a digest of the migrations, their triggers and the libraries that have tables."""
    apps = (ROOT / name for name in ("portal", "measures", "sanctions", "demo"))
    sources = [path for app in apps for path in sorted(app.glob("**/migrations/0*.py"))]
    sources.append(ROOT / "portal" / "append_only.py")
    parts = [path.read_bytes() for path in sources]
    parts += [version(library).encode() for library in ("django", "django-allauth")]
    return hashlib.sha256(b"".join(parts)).hexdigest()[:16]


def _migrate(folder, database_url=""):
    subprocess.run(
        [sys.executable, "-m", "portal", "migrate", "--verbosity", "0", "--skip-checks"],
        env=os.environ | {"PLANWATCH_DATA_DIR": folder, "DATABASE_URL": database_url},
        cwd=ROOT,
        check=True,
    )


@cache
def sqlite_file():
    kept = KEPT / f"{_digest()}.sqlite3"
    if not kept.exists():
        KEPT.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=KEPT) as folder:
            _migrate(folder)
            Path(folder, "planwatch.sqlite3").replace(kept)
    return kept


@contextmanager
def postgresql_copy(server, name):
    """Create a database from a migrated template, which stays on the server for the next run."""
    template = f"test_planwatch_{_digest()}"
    with psycopg.connect(server, autocommit=True) as admin:
        # The first worker migrates, and the others wait for it.
        admin.execute("SELECT pg_advisory_lock(hashtext(%s))", [template])
        if not admin.execute("SELECT FROM pg_database WHERE datname = %s", [template]).rowcount:
            draft = f"{template}_draft"
            admin.execute(f"DROP DATABASE IF EXISTS {draft}")
            admin.execute(f"CREATE DATABASE {draft}")
            with tempfile.TemporaryDirectory() as folder:
                _migrate(folder, urlsplit(server)._replace(path=f"/{draft}").geturl())
            admin.execute(f"ALTER DATABASE {draft} RENAME TO {template}")
        admin.execute(f'DROP DATABASE IF EXISTS "{name}" WITH (FORCE)')
        admin.execute(f'CREATE DATABASE "{name}" TEMPLATE {template}')
    yield
    with psycopg.connect(server, autocommit=True) as admin:
        admin.execute(f'DROP DATABASE "{name}" WITH (FORCE)')
