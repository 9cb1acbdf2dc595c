"""The commands and settings under deploy/, run as plain processes on the loopback address."""

import configparser
import json
import re
import shlex
import shutil
import socket
import subprocess
import uuid
from contextlib import ExitStack, contextmanager, suppress
from urllib.parse import urlsplit

import psycopg
import pytest
import requests
import yaml

from tests.portal.signin.steps import SET_UP, code_of, key_on
from tests.support import needs
from tests.support.claims import facility
from tests.support.edi import x837
from tests.support.folders import write_folder
from tests.support.live import PASSWORD, Installation, eventually
from tests.support.world import span

pytestmark = pytest.mark.live
DEPLOY = needs.ROOT / "deploy"
SERVICES = yaml.safe_load((DEPLOY / "compose.yaml").read_text())["services"]
IMAGE = (DEPLOY / "Dockerfile").read_text()
FILLED_IN = {
    "PLANWATCH_SECRET_KEY": "0123456789abcdef" * 4,
    "PLANWATCH_METRICS_TOKEN": "for-prometheus",
    "DATABASE_PASSWORD": "for-postgresql",
    "REDIS_PASSWORD": "for-redis",
    "EMAIL_URL": "memorymail://",
}


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def localized(text, changes):
    """Fill in `${NAME}` as Compose does, and put this test's addresses for the containers'."""
    text = re.sub(r"\$\{(\w+)[^}]*\}", lambda found: FILLED_IN.get(found[1], found[0]), text)
    return re.sub("|".join(map(re.escape, changes)), lambda found: str(changes[found[0]]), text)


@contextmanager
def started(*command):
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        try:
            yield
        finally:
            process.kill()


@pytest.fixture
def database():
    """A role and a database from database.sql, under a name of their own."""
    server, name = needs.postgresql(), f"planwatch_{uuid.uuid4().hex}"
    script = (DEPLOY / "database.sql").read_text().replace("planwatch", name)
    psql = [needs.program("psql"), "--set=ON_ERROR_STOP=1", "--quiet", server]
    subprocess.run(
        ["env", "DATABASE_PASSWORD=for-postgresql", *psql], input=script.encode(), check=True
    )
    yield name, urlsplit(server).netloc.rpartition("@")[2]
    with psycopg.connect(server, autocommit=True) as connection:
        connection.execute(f"DROP DATABASE {name} WITH (FORCE)")
        connection.execute(f"DROP ROLE {name}")


def proxy(folder, ports):
    """nginx on deploy/nginx.conf, with a certificate made for the test."""
    names = ["-subj", "/CN=localhost", "-addext", "subjectAltName=DNS:localhost"]
    files = ["-keyout", folder / "key.pem", "-out", folder / "certificate.pem"]
    openssl = [needs.program("openssl"), "req", "-x509", "-newkey", "rsa:2048", "-nodes"]
    subprocess.run([*openssl, *names, *files], check=True, capture_output=True)
    changes = {
        "${PLANWATCH_UPSTREAM}": f"127.0.0.1:{ports['web']}",
        "/etc/planwatch/tls": folder,
        "listen 80": f"listen 127.0.0.1:{ports['http']}",
        "listen 443": f"listen 127.0.0.1:{ports['https']}",
    }
    site = localized((DEPLOY / "nginx.conf").read_text(), changes)
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    scratch = "".join(f"{kind}_temp_path {folder};" for kind in kinds)
    main = f"daemon off; master_process off; pid {folder}/nginx.pid; events {{}}"
    (folder / "nginx.conf").write_text(f"{main} http {{\n{scratch}\n{site}\n}}")
    nginx = needs.program("nginx", "/usr/sbin/nginx")
    return started(nginx, "-e", "stderr", "-c", folder / "nginx.conf")


def answer(session, url):
    with suppress(requests.ConnectionError):
        return session.get(url)


def test_the_compose_files_services_take_an_upload_to_a_scorecard_over_tls(tmp_path, database):
    name, server = database
    ports = {each: free_port() for each in ("web", "redis", "http", "https")}
    address = f"https://localhost:{ports['https']}"
    changes = {
        "//planwatch:": f"//{name}:",
        "postgres:5432/planwatch": f"{server}/{name}",
        "redis:6379": f"127.0.0.1:{ports['redis']}",
        "6379": ports["redis"],
        "0.0.0.0": "127.0.0.1",
        "8000": ports["web"],
        "https://planwatch.agency.example": address,
    }
    given = dict(re.findall(r"(?m)^(\w+)=(.*)", (DEPLOY / "planwatch.env").read_text())) | FILLED_IN
    given |= SERVICES["web"]["environment"] | dict(
        re.findall(r"(PLANWATCH_PRODUCTION)=(\w+)", IMAGE)
    )
    given["PLANWATCH_VIRUS_SCANNER"] = "true"  # it stands in for ClamAV
    installation = Installation(tmp_path, **{k: localized(v, changes) for k, v in given.items()})
    command = {
        service: [localized(word, changes) for word in SERVICES[service]["command"]]
        for service in ("web", "worker", "scheduler", "redis")
    }
    history = write_folder(
        tmp_path / "history",
        {"A/2016-10-03/claims.csv": [facility(bill="131", revenue="0450")]},
        plans=[{"plan": "A"}],
        enrollment=[span("M1")],
    )
    web = requests.Session()
    web.trust_env, web.verify = False, tmp_path / "certificate.pem"
    direct = f"http://127.0.0.1:{ports['web']}"

    with ExitStack() as running:
        needs.program("redis-server")
        running.enter_context(started(*command["redis"], "--bind", "127.0.0.1", "--dir", tmp_path))
        running.enter_context(proxy(tmp_path, ports))
        logs = [running.enter_context(installation.running(*command["web"]))[1]]
        ready = eventually(lambda: answer(web, f"{address}/readyz"))
        parts = ["status", "database", "files", "redis", "scanner"]
        assert ready.json() == dict.fromkeys(parts, "ok")
        large = bytes(9 * 1024**2)
        assert web.post(f"{address}/accounts/login/", large).status_code == 413
        assert web.post(f"{address}/api/v1/submissions/", large).status_code == 401
        checked = installation.run("check", "--deploy", "--fail-level", "WARNING")
        assert checked.returncode == 0, checked.stderr

        page = web.get(f"{address}/accounts/login/")
        plain = web.get(f"http://127.0.0.1:{ports['http']}/", allow_redirects=False)
        assert page.status_code == 200 and "max-age=" in page.headers["Strict-Transport-Security"]
        assert [cookie.secure for cookie in page.cookies] == [True]
        assert plain.headers["Location"] == "https://127.0.0.1/"

        loads = [installation.run("import", history, "--state", "ohio").stdout for _ in range(2)]
        assert "Claims: 1 accepted" in loads[0] and "1 already there" in loads[1]
        for role in ("submitter", "certifier"):
            person = [f"{role}@a.test", "--state", "OH", "--role", f"plan_{role}", "--plan", "A"]
            invitation = re.search(r"https://\S+", installation.run("adduser", *person).stdout)[0]

        def fill_in(page, **fields):
            token = re.search(r'csrfmiddlewaretoken" value="(\w+)', page.text)[1]
            fields["csrfmiddlewaretoken"] = token
            return web.post(page.url, fields, headers={"Origin": address})

        fill_in(web.get(invitation), password1=PASSWORD, password2=PASSWORD)
        page = fill_in(web.get(f"{address}/"), login="certifier@a.test", password=PASSWORD)
        assert urlsplit(page.url).path == SET_UP
        fill_in(page, code=code_of(key_on(page)))
        assert "Needs attention" in web.get(f"{address}/").text

        issue = (
            "from portal.accounts import models, tokens\nfor m in "
            "models.Member.unscoped.order_by('pk'): print(tokens.issue(m, 'test', 1)[1])"
        )
        submitter, certifier = installation.run("shell", "--no-imports", "-c", issue).stdout.split()

        def call(path, token=submitter, **body):
            headers = {"Authorization": f"Bearer {token}"}
            response = web.request("POST" if body else "GET", path, headers=headers, **body)
            assert response.ok, response.text
            return response

        def visits():
            (card,) = call(f"{api}/scorecards/?plan=A&period=2016Q3").json()["results"]
            results = call(f"{api}/scorecards/{card['id']}/").json()["results"]
            return sum(r["numerator"] or 0 for r in results if r["measure"].endswith("specialist"))

        def figures():
            return call(f"{direct}/metrics", FILLED_IN["PLANWATCH_METRICS_TOKEN"]).text

        api = f"{address}/api/v1"
        sent = call(f"{api}/submissions/", files={"file": ("a.837", x837())}).json()
        assert (sent["status"], visits()) == ("queued", 0)
        assert "planwatch_schedule_age_seconds +Inf" in figures()
        assert web.get(f"{address}/metrics").status_code == 404
        for service in ("worker", "scheduler"):
            logs.append(running.enter_context(installation.running(*command[service]))[1])
        eventually(lambda: call(f"{api}/submissions/{sent['id']}/").json()["accepted"] == 1)
        attestation = {"sha256": sent["sha256"], "title": "CFO"}
        call(f"{api}/submissions/{sent['id']}/certify/", certifier, json=attestation)
        eventually(lambda: visits() == 1 and "+Inf" not in figures())

    written = "".join(log.read_text() for log in logs)
    lines = [json.loads(line) for line in written.splitlines() if line.startswith("{")]
    assert "POST api-submissions-list 201" in [line["message"] for line in lines]
    assert [line for line in lines if line["level"] == "ERROR"] == []
    assert "Traceback" not in written and submitter not in written
    assert invitation.rstrip("/").rpartition("-")[2] not in written


def test_production_says_all_that_is_wrong_and_stores_nothing(tmp_path):
    installation = Installation(tmp_path, PLANWATCH_PRODUCTION="true", PLANWATCH_DEBUG="true")

    done = installation.run("serve", "--port", 0)

    assert (done.returncode, "Traceback" in done.stderr) == (1, False)
    assert "PLANWATCH_SECRET_KEY is not set" in done.stderr and "DEBUG is on" in done.stderr
    assert not (tmp_path / "data").exists()


def test_systemd_accepts_the_units_and_they_run_what_compose_runs(tmp_path):
    units = shutil.copytree(DEPLOY / "systemd", tmp_path / "units")
    for service in ("web", "worker", "scheduler", "sftp"):
        (path,) = units.glob(f"planwatch-{service}*.service")
        unit = configparser.ConfigParser(interpolation=None)
        unit.read(path)
        program, *arguments = shlex.split(unit["Service"]["ExecStart"])
        host = "0.0.0.0" if service == "sftp" else "127.0.0.1"  # no proxy stands before SFTP
        assert arguments == [w.replace("0.0.0.0", host) for w in SERVICES[service]["command"]]
        path.write_text(path.read_text().replace(program, shutil.which("true")))

    verify = [needs.program("systemd-analyze"), "verify", *units.glob("*.service")]
    verified = subprocess.run(verify, capture_output=True, text=True)

    assert (verified.returncode, "planwatch" in verified.stderr) == (0, False), verified.stderr
