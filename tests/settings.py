"""The product's settings, pointed at a folder that the test run throws away."""

import atexit
import os
import shutil
import tempfile

_folder = tempfile.mkdtemp(prefix="planwatch-tests-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)
os.environ["PLANWATCH_DATA_DIR"] = _folder
# A developer's own database and broker are never touched: tests have variables of their own.
os.environ["DATABASE_URL"] = os.environ.get("TEST_DATABASE_URL", "")
os.environ["REDIS_URL"] = ""
os.environ["PLANWATCH_FILES"] = ""
os.environ.pop("PLANWATCH_PRODUCTION", None)
# Tests have small files, and each core has a test of its own.
if "PYTEST_VERSION" in os.environ:
    os.environ["PLANWATCH_THREADS"] = "1"
# Playwright runs an event loop in the test's thread.
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "true"

from portal.settings import *  # noqa: E402, F403

WAKE_WORKERS = False
RUN_FEDERAL_CHECKS = False
ANALYZE_DRIFT_DAILY = False
# A live server's threads would keep the test database from being dropped.
DATABASES["default"]["CONN_MAX_AGE"] = 0  # noqa: F405
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True
