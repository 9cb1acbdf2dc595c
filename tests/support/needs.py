"""Things that a machine may lack. A test that needs one skips and says so, except in CI."""

import os
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


def _lacking(what):
    if os.environ.get("CI"):
        pytest.fail(f"CI must have {what}.")
    pytest.skip(f"needs {what}")


def postgresql():
    return os.environ.get("TEST_DATABASE_URL") or _lacking("PostgreSQL (TEST_DATABASE_URL)")


def redis():
    return os.environ.get("TEST_REDIS_URL") or _lacking("Redis (TEST_REDIS_URL)")


def program(*names):
    found = next(filter(None, map(shutil.which, names)), None)
    return found or _lacking(f"{names[0]} on the PATH")


def pango():
    try:
        import weasyprint  # noqa: F401
    except OSError:
        _lacking("Pango, for PDFs")


def reference(name):
    """Reference material is kept beside the project, not in it, and CI may not have it."""
    path = Path(os.environ.get("PLANWATCH_REFERENCE", ROOT.parent / "shared")) / name
    if not path.exists():
        pytest.skip(f"needs the reference folder's {name}")
    return path
