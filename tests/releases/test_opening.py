"""What a release stored opens whole today: in place, from a backup, and after a move.

`RELEASE.tar.xz` is a data folder that the release made (see making.py), with that release's own
answers. `RELEASE-backup.tar.xz` is a backup of it in format 1. All are synthetic.
"""

import csv
import json
import sqlite3
import subprocess
import sys
import tarfile
from contextlib import closing
from pathlib import Path

import pytest

from tests.support.bucket import bucket  # noqa: F401
from tests.support.live import Installation

pytestmark = pytest.mark.live
# How the downloads that have gained columns begin.
WIDENED = ("Control number,", "entry,")


def unpack(name, folder):
    with tarfile.open(Path(__file__).with_name(f"{name}.tar.xz")) as archive:
        archive.extraction_filter = getattr(tarfile, "data_filter", None)  # from Python 3.11.4
        archive.extractall(folder)
    return folder


def as_much_as(then, now):
    """Today's answer without the fields and columns that were added since."""
    if isinstance(then, dict) and isinstance(now, dict):
        # An edit's advice is not stored with the file, so it is there in today's words.
        now = now | {"mend": then["mend"]} if then.get("mend") and now.get("mend") else now
        return {key: as_much_as(then[key], now[key]) for key in then if key in now}
    if isinstance(then, list) and isinstance(now, list) and len(then) == len(now):
        return [as_much_as(*pair) for pair in zip(then, now, strict=True)]
    if isinstance(then, str) and isinstance(now, str) and then.startswith(WIDENED):
        rows = csv.DictReader(now.splitlines())
        headings = then.partition("\n")[0].split(",")
        lines = [headings, *([row.get(name, "?") for name in headings] for row in rows)]
        return "".join(",".join(line) + "\n" for line in lines)
    return now


class Released:
    def __init__(self, name, folder):
        self.name, self.installation = name, Installation(folder)
        self.data = unpack(name, folder / "data")
        self.answers = json.loads((self.data / "expected.json").read_text())["answers"]
        with closing(sqlite3.connect(self.data / "planwatch.sqlite3")) as database:
            query = "SELECT id FROM activity_auditevent ORDER BY id"
            self.events = [pk for (pk,) in database.execute(query)]
        self.before_upgrade = self.installation.run("backup", "before")
        self.backup = folder / "after"
        self.seen = self.visit(self.installation, self.backup)

    def visit(self, installation, *backup):
        output = installation.folder / "seen.json"
        script = [sys.executable, "-m", "tests.releases.visiting", self.data / "expected.json"]
        done = subprocess.run(
            [*script, output, *backup], env=installation.environment, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return json.loads(output.read_text())

    def assert_whole(self, seen):
        assert as_much_as(self.answers, seen["answers"]) == self.answers
        assert seen["chained"][: len(self.events)] == self.seen["chained"]
        assert seen["guarded"] == [True, True, True]
        assert seen["queued"] == [{"status": "processed", "claims": 1}]
        assert seen["problems"] == []


@pytest.fixture(scope="module", params=["ab0dc4a", "fa085e3"])
def released(request, tmp_path_factory):
    return Released(request.param, tmp_path_factory.mktemp("released"))


def test_the_releases_data_folder_opens_and_its_events_are_chained(released):
    (sanction,) = released.answers["/api/v1/sanctions/"]["results"]
    drill_down = [text for path, text in released.answers.items() if "/rows/" in path]
    assert sanction["amount"] == "-10000.00"
    assert 151 in [len(text.splitlines()) for text in drill_down]

    released.assert_whole(released.seen)
    assert [event for event, _ in released.seen["chained"]] == released.events
    # Its letters cited the sanction by its id.
    (upgraded,) = released.seen["answers"]["/api/v1/sanctions/"]["results"]
    assert upgraded["number"] == sanction["id"]
    assert released.seen["snapshot"] == [True, 501]
    # A backup taken just before the upgrade left the schema as the release had it.
    assert released.before_upgrade.returncode == 0, released.before_upgrade.stderr
    before = json.loads((released.installation.folder / "before/manifest.json").read_text())
    assert before["tables"]["activity_auditevent"]["rows"] == len(released.events)
    assert ("activity_auditlink" in before["tables"]) == (released.name != "ab0dc4a")


def test_a_backup_of_the_release_restores_into_an_empty_installation(released, installation):
    backup = unpack(f"{released.name}-backup", installation.folder / "old")

    restored = installation.run("restore", backup)

    assert restored.returncode == 0, restored.stderr
    assert "another secret key" in restored.stderr
    released.assert_whole(released.visit(installation))


@pytest.mark.postgresql
@pytest.mark.parametrize("released", ["fa085e3"], indirect=True)
def test_sqlite_and_a_folder_move_to_postgresql_and_a_bucket(
    released,
    empty_postgresql,
    bucket,  # noqa: F811
    tmp_path,
):
    key = (released.data / "secret-key").read_text()
    moved = Installation(
        tmp_path, DATABASE_URL=empty_postgresql, PLANWATCH_SECRET_KEY=key, **bucket.variables
    )

    restored = moved.run("restore", released.backup)

    assert (restored.returncode, restored.stderr) == (0, "")
    seen = released.visit(moved)
    released.assert_whole(seen)
    assert seen["snapshot"] == [True, 501]
    assert [path.name for path in (tmp_path / "data").iterdir() if "files" in path.name] == []
