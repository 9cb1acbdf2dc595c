"""The installed command, as another program would call it."""

import json
import subprocess
import sys
import urllib.request
import zipfile

import pytest

from tests.support import needs
from tests.support.claims import facility, visit, voiding
from tests.support.edi import office_visit, x837
from tests.support.folders import write_folder
from tests.support.live import Installation
from tests.support.world import span

pytestmark = pytest.mark.live
ER = {"bill": "131", "revenue": "0450"}


@pytest.fixture
def folder(tmp_path):
    first = [facility(**ER, id="E1"), facility("M2", **ER), visit("STRANGER")]
    return write_folder(
        tmp_path / "q3",
        {
            "A/2016-10-03/claims.csv": first,
            "A/2016-10-04/again.csv": first,
            "A/2016-10-04/cut.837": x837().encode()[:300],
            "A/2016-10-04/test.837": x837(usage="T").encode(),
            "A/2017-01-01/void.csv": [facility(**ER, id="V1", **voiding("E1"))],
        },
        plans=[{"plan": "A"}, {"plan": "B"}],
        enrollment=[span("M1"), span("M2")],
    )


def test_score_prints_the_json_alone_and_stores_nothing(installation, folder):
    done = installation.run(
        "score",
        folder,
        "--rulebook",
        "ohio",
        "--period",
        "2016Q3",
        "--as-of",
        "2016-12-31",
        "--json",
    )

    report = json.loads(done.stdout)
    first, second = report["plans"]
    (result,) = [
        r for r in first["results"] if (r["measure"], r["stratum"]) == ("volume.emergency", "CFC")
    ]
    assert (done.returncode, report["rulebook"], report["period"], report["as_of"]) == (
        0,
        "ohio",
        "2016Q3",
        "2016-12-31",
    )
    assert first["encounters"] == {"accepted": 2, "pended": 0, "rejected": 1}
    assert (
        result.items()
        >= {
            "numerator": 2,
            "denominator": 6,
            "value": "333.333",
            "standard": "65.462",
            "status": "met",
        }.items()
    )
    assert {r["status"] for r in second["results"] if r["measure"].startswith("volume.")} == {
        "not_applicable"
    }
    assert "Refused: encounters/A/2016-10-04/cut.837, interchange 000000001, IEA" in done.stderr
    assert not (installation.folder / "data").exists()


SCORE = "score q3 --rulebook ohio --period"
BAD_COMMANDS = [
    (
        f"{SCORE} 2016",
        1,
        'enrollment.csv, row 2, enrollment_start_date: "31/31/2016" is not a date',
    ),
    (f"{SCORE} 2016Q5", 2, "is not a period"),
    ("inspect absent.837", 1, "absent.837: No such file"),
    ("inspect q3/encounters/A/2016-10-04/cut.837", 1, "no IEA trailer"),
    ("inspect", 2, "usage: planwatch inspect"),
    ("calc texas fine -", 1, "texas: There is no such rulebook"),
    ("frobnicate", 2, "usage: planwatch"),
]


@pytest.mark.parametrize(
    ("command", "status", "message"), BAD_COMMANDS, ids=[command for command, *_ in BAD_COMMANDS]
)
def test_bad_input_exits_1_and_wrong_usage_2(installation, folder, command, status, message):
    (folder / "enrollment.csv").write_text(
        "member_id,plan,enrollment_start_date\nM1,A,31/31/2016\n"
    )

    done = installation.run(*command.split())

    assert (done.returncode, "Traceback" in done.stderr) == (status, False), done.stderr
    assert message in done.stderr


def test_inspect(installation, tmp_path):
    (tmp_path / "two.837").write_text(x837(office_visit("A"), office_visit("B")))

    done = installation.run("inspect", "two.837", "--json")

    assert json.loads(done.stdout) == {
        "kind": "837P",
        "ok": True,
        "claims": 2,
        "lines": 2,
        "total_charge": "200.00",
        "problems": [],
    }


def test_the_wheel_runs_outside_the_checkout(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=needs.ROOT, check=True, capture_output=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(tmp_path / "site")
    installation = Installation(tmp_path, PYTHONPATH=str(tmp_path / "site"))

    added = installation.run("adduser", "first@state.test", "--state", "ohio")
    where = installation.run(
        "shell", "--no-imports", "-c", "from portal import settings; print(settings.ASSETS)"
    )
    with installation.serving() as address:
        pages = [
            urllib.request.urlopen(address + path).read()
            for path in ("/", "/static/planwatch.css", "/healthz")
        ]

    assert "state administrator at Ohio Department of Medicaid" in added.stdout
    assert where.stdout.strip() == str(tmp_path / "site" / "portal")
    assert b"Sign in" in pages[0]
    assert b".badge" in pages[1]
    for page in ("glossary.md", "guides/plan.md", "reference/files.md"):
        assert (tmp_path / "site" / "portal" / "docs" / page).is_file()
