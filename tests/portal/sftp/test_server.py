"""OpenSSH's clients against one server on the loopback address."""

import hashlib
import re
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor

import asyncssh
import pytest
from django.db import connections, transaction

from demo.synthetic import files
from portal import jobs, storage
from portal.accounts import tokens
from portal.activity.models import AuditEvent
from portal.administration.actions import remove_role
from portal.reference_data import reference
from portal.reference_data.models import ReferenceFile
from portal.sftp import actions, server, threads
from portal.sftp.models import IncomingFile, Server, spool_folder
from portal.submissions.intake import processing
from portal.submissions.models import Submission
from tests.portal.sftp.clients import OpenSsh, ended
from tests.support import edi, needs
from tests.support.claims import visit
from tests.support.live import eventually
from tests.support.set_ups import built_once
from tests.support.world import World

# Each row is 64 bytes, so a transfer that stops after any block stops at the end of a row.
ROWS = b"".join(b"%063d\n" % number for number in range(3000))
SLOWLY = ["-B", "4096", "-R", "1", "-l", "800"]


@pytest.fixture(scope="module")
def listening(django_db_setup, django_db_blocker):
    """The server's one thread uses the test's own connection, and so sees its rows."""
    shared = connections["default"]
    shared.inc_thread_sharing()
    pool = ThreadPoolExecutor(1, initializer=connections.__setitem__, initargs=["default", shared])
    with pytest.MonkeyPatch.context() as patch, pool:
        for name, value in {"QUICK": pool, "SLOW": pool, "close_old_connections": list}.items():
            patch.setattr(threads, name, value)
        patch.setattr(server, "WATCH_SECONDS", 3600)
        with django_db_blocker.unblock(), transaction.atomic():
            running = server.SftpServer("127.0.0.1", 0)
            row = Server.objects.get()
            transaction.set_rollback(True)
        yield row
        running.stop()
    shared.dec_thread_sharing()


@built_once
def state_with_people(clock):
    world = World("ohio")
    for role in ("submitter", "compliance", "administrator"):
        world.member(role)
    return world


@pytest.fixture
def world(db, clock, listening, settings, tmp_path):
    built = state_with_people(clock)
    listening.save()
    settings.FILE_STORE, settings.DATA_DIR = str(settings.DATA_DIR / "files"), tmp_path
    return built


@pytest.fixture
def client_of(world, listening, tmp_path):
    def make(role, plan="A"):
        return OpenSsh(tmp_path / f"{role}-{plan}", listening.port).register(
            world.member(role, plan)
        )

    return make


@pytest.fixture
def plan(client_of):
    return client_of("submitter")


def received():
    return [(each.name, each.sha256) for each in Submission.unscoped.order_by("pk")]


def sha256(content):
    return hashlib.sha256(content).hexdigest()


def judge(world):
    jobs.finish(lanes=[processing.lane_of(world.plan.pk)])


def verbs():
    return list(AuditEvent.unscoped.order_by("pk").values_list("verb", flat=True))


def after_the_server_is_done():
    """A client that is cut off does not wait for the server to record what arrived."""
    eventually(lambda: threads.QUICK.submit(verbs).result()[-1] == "sftp_upload.incomplete", 20)


def under_way(client, *commands):
    process = client.start_batch(*commands, options=SLOWLY)
    eventually(lambda: any(path.stat().st_size for path in spool_folder().glob("*")), 20)
    return process


def test_an_837_is_answered_under_its_name_and_only_to_its_plan(world, plan, client_of):
    plan.has("july.837", edi.x837())

    plan.ok("put -p july.837 inbox/", "ls -l inbox/july.837", "chmod 644 inbox/july.837")
    assert plan.names_in("outbox") == []
    judge(world)

    sent = Submission.unscoped.get()
    assert (sent.by, sent.sha256) == (world.member("submitter"), sha256(edi.x837().encode()))
    kinds = {"TA1.edi", "999.edi", "277CA.edi", "errors.xlsx", "result.txt"}
    assert {f"july.837.{kind}" for kind in kinds} <= set(plan.names_in("outbox"))
    stored = storage.path_of(sent.responses.get(kind="999").file)
    assert plan.fetch("july.837.999.edi") == stored.read_bytes()
    assert b"Claims: 1\nAccepted: 0\nPended: 0\nRejected: 1\n" in plan.fetch("july.837.result.txt")
    assert {"sftp.signed_in", "submission.received", "submission.downloaded"} <= set(verbs())
    assert list(spool_folder().iterdir()) == []

    rival = client_of("submitter", "B")
    assert (rival.names_in("outbox"), rival.names_in("inbox")) == ([], ["test"])
    assert rival.run("get outbox/july.837.999.edi")[0] == 1

    plan.ok("rm outbox/july.837.999.edi")
    assert "july.837.999.edi" not in plan.names_in("outbox")
    assert "july.837.999.edi" in client_of("vendor").names_in("outbox")

    # The next file of the name takes it over, and the first keeps its responses.
    plan.has("july.837", "not an encounter file")
    plan.ok("put july.837 inbox/")
    judge(world)
    assert {"july.837.refused.txt", f"july.837.{sent.pk}.277CA.edi"} <= set(plan.names_in("outbox"))
    assert "july.837.277CA.edi" not in plan.names_in("outbox")
    assert b"\nError: " in plan.fetch("july.837.refused.txt")


@pytest.mark.parametrize("temporary", ["a.csv.part", "a.csv.filepart", "a.TMP", ".a.csv"])
def test_a_temporary_name_waits_for_a_rename_in_a_later_session(plan, temporary):
    plan.has("rows", ROWS)

    plan.ok(f"put rows inbox/{temporary}")
    assert received() == []
    plan.ok(f"rename inbox/{temporary} inbox/a.csv")

    assert received() == [("a.csv", sha256(ROWS))]


def test_a_whole_file_that_is_renamed_is_taken_once_and_answered_under_its_new_name(world, plan):
    plan.has("rows", files.table(visit()))

    plan.ok("put rows inbox/first.csv", "rename inbox/first.csv inbox/second.csv")
    plan.ok("rename -l inbox/second.csv inbox/third.csv")
    judge(world)

    assert verbs().count("sftp_upload.taken") == len(received()) == 1
    assert plan.names_in("outbox") == ["third.csv.errors.xlsx", "third.csv.result.txt"]
    assert plan.run("rename inbox/third.csv inbox/test/third.csv")[0] == 1


@pytest.mark.parametrize("name", ["a.csv", "a.csv.part"])
def test_ctrl_c_takes_nothing_and_the_transfer_can_be_resumed(plan, name):
    plan.has("rows", ROWS)
    rename = f"rename inbox/{name} inbox/b.csv"

    process = under_way(plan, f"-put rows inbox/{name}", rename)
    process.send_signal(signal.SIGINT)
    status, output = ended(process)

    assert (status, received()) == (1, []), output
    assert 0 < IncomingFile.unscoped.get().size < len(ROWS)
    assert b"Resume the transfer" in plan.fetch(f"{name}.incomplete.txt")
    plan.ok(f"reput rows inbox/{name}", rename)
    assert [digest for _, digest in received()] == [sha256(ROWS)]
    assert plan.names_in("outbox") == []


def test_a_client_that_is_killed_leaves_nothing_taken(plan):
    plan.has("rows", ROWS)

    process = under_way(plan, "put rows inbox/a.csv")
    process.kill()
    ended(process)
    after_the_server_is_done()

    assert received() == []
    plan.ok("put rows inbox/a.csv")
    assert received() == [("a.csv", sha256(ROWS))]


@pytest.mark.parametrize("ending", ["abort", "exit"])
def test_a_file_that_is_never_closed_is_not_taken_however_whole_it_looks(plan, ending):
    async def steps(connection, sftp):
        await (await sftp.open("inbox/a.837", "w")).write(edi.x837())
        if ending == "abort":
            connection.abort()
        else:
            sftp.exit()
            await sftp.wait_closed()

    plan.by_library(steps)
    after_the_server_is_done()

    assert plan.run("rename inbox/a.837 inbox/b.837")[0] == 1
    assert received() == []


def test_a_file_with_a_hole_is_not_taken_and_resumes_at_the_hole(plan):
    async def steps(connection, sftp):
        file = await sftp.open("inbox/a.csv", "wb")
        await file.write(ROWS[:1000], 0)
        await file.write(ROWS[2000:2500], 2000)
        with pytest.raises(asyncssh.SFTPFailure, match="never arrived"):
            await file.close()
        return (await sftp.stat("inbox/a.csv")).size

    assert (plan.by_library(steps), received()) == (1000, [])


def test_a_whole_table_that_ends_on_a_full_block_is_taken_when_it_comes_again(plan):
    plan.has("rows", ROWS[:65536])

    status, output = plan.run("put rows inbox/a.csv", options=["-B", "32768"])
    assert (status, received()) == (1, []) and "a second time" in output
    plan.ok("put rows inbox/a.csv", options=["-B", "32768"])

    assert received() == [("a.csv", sha256(ROWS[:65536]))]


def test_scp_sends_a_test_file(plan):
    plan.has("a.csv", ROWS)

    assert ended(plan.start("scp", "-s", "a.csv", f"{plan.target}:inbox/test/")) == (0, "")

    sent = Submission.unscoped.get()
    assert (sent.sha256, sent.sent_as_test) == (sha256(ROWS), True)


def test_no_path_leads_out_of_the_tree(plan):
    plan.has("rows", ROWS[:100])
    refused = [
        "get ../../../key.pub",
        f"get {plan.folder}/rows copy",
        "put rows /rows",
        "put rows outbox/rows",
        "put rows inbox/../../rows",
        "put rows inbox/other/rows",
        "mkdir inbox/other",
        "rmdir inbox/test",
        "rename inbox outbox/inbox",
        "symlink /outbox inbox/link",
        "ln inbox/a.part inbox/link",
        "get inbox/a.part",
        "rename inbox/a.part outbox/a.csv",
        f"put rows inbox/{'x' * 201}",
    ]
    plan.ok("put rows inbox/a.part", "mkdir inbox")

    assert [command for command in refused if plan.run(command)[0] == 0] == []
    assert plan.names_in("../..") == ["inbox", "outbox"]
    assert (plan.names_in("inbox"), received()) == (["a.part", "test"], [])


def test_there_is_no_shell_command_or_forwarding(plan):
    async def steps(connection, sftp):
        attempts = [
            connection.create_process(),
            connection.create_process("true"),
            connection.create_process(subsystem="other"),
            connection.open_connection("127.0.0.1", plan.port),
            connection.forward_remote_port("127.0.0.1", 0, "127.0.0.1", plan.port),
        ]
        for attempt in attempts:
            with pytest.raises((asyncssh.ChannelOpenError, asyncssh.ChannelListenError)):
                await attempt
        return await sftp.listdir("/")

    assert plan.by_library(steps) == ["inbox", "outbox"]


@pytest.mark.parametrize(("algorithm", "works"), [("rsa-sha2-256", True), ("ssh-rsa", False)])
def test_the_rsa_host_key_never_signs_with_sha1(plan, algorithm, works):
    plan.settings["HostKeyAlgorithms"] = algorithm

    assert (plan.run("ls")[0] == 0) == works


@pytest.mark.parametrize(
    ("name", "scanner", "most_bytes", "reason"),
    [
        ("a.exe", [], 1000, "A program or a shortcut"),
        ("a.csv", ["false"], 1000, "found something harmful"),
        ("a.csv", [], 99, "Split it or compress it"),
    ],
)
def test_what_the_browser_refuses_is_refused_with_its_reason(
    plan, settings, monkeypatch, name, scanner, most_bytes, reason
):
    settings.VIRUS_SCANNER = scanner
    monkeypatch.setattr("portal.formats.limits.FILE_BYTES", most_bytes)
    plan.has("rows", ROWS[:100])

    status, output = plan.run(f"put rows inbox/{name}")

    assert (status, received(), list(spool_folder().iterdir())) == (1, [], [])
    assert reason in output and reason in plan.fetch(f"{name}.refused.txt").decode()
    assert "sftp_upload.refused" in verbs()


def test_no_file_looks_delivered_while_the_scanner_is_down(plan, settings):
    settings.VIRUS_SCANNER = ["sh", "-c", "exit 2"]
    plan.has("rows", ROWS)
    rename = "rename inbox/a.part inbox/a.csv"

    assert plan.run("-put rows inbox/b.csv", "put rows inbox/a.part", rename)[0] == 1
    assert (plan.names_in("inbox"), received()) == (["a.part", "test"], [])
    assert plan.names_in("outbox") == ["b.csv.refused.txt"]

    settings.VIRUS_SCANNER = ["true"]
    plan.ok(rename)
    assert received() == [("a.csv", sha256(ROWS))]


def test_unfinished_files_are_limited_and_expire(plan, clock, monkeypatch):
    monkeypatch.setattr("portal.sftp.inbox.MOST_HELD_FILES", 1)
    plan.has("rows", ROWS[:100])
    plan.ok("put rows inbox/a.part", "put rows inbox/a.part")
    assert plan.run("put rows inbox/b.part")[0] == 1

    clock("2017-01-06")
    server.sweep()
    assert plan.names_in("inbox") == ["a.part", "test"]
    clock("2040-01-01")  # past the spool's own times, which are real
    server.sweep()
    assert (plan.names_in("inbox"), list(spool_folder().iterdir())) == (["test"], [])


@pytest.mark.parametrize(
    ("user", "role", "scope", "lists", "sends"),
    [
        ("token", "submitter", {}, True, True),
        ("token", "submitter", {"collections": ["submissions"]}, True, True),
        ("token", "submitter", {"read_only": True}, True, False),
        ("token", "submitter", {"collections": ["scorecards"]}, False, False),
        ("token", "certifier", {}, True, False),
        ("token", "reviewer", {}, False, False),
        ("someone", "submitter", {}, False, False),
    ],
)
def test_a_token_opens_what_it_opens_in_the_api(
    world, listening, tmp_path, user, role, scope, lists, sends
):
    _, secret = tokens.issue(world.member(role), "test", 1, **scope)
    client = OpenSsh(tmp_path / "client", listening.port, user).with_password(secret)
    client.has("rows", ROWS[:100])

    _, output = client.run("ls -1", "put rows inbox/a.csv")

    assert ("outbox" in output, bool(received())) == (lists, sends), output


def test_wrong_tokens_lock_the_address(world, listening, tmp_path, settings, clock):
    settings.LOCKOUT_TRIES_FROM_AN_ADDRESS = 2
    _, secret = tokens.issue(world.member("submitter"), "test", 30)
    client = OpenSsh(tmp_path / "client", listening.port, "token")

    def signs_in(password):
        return client.with_password(password).run("ls")[0] == 0

    tries = ["pw_wrong", secret, "pw_wrong", secret]
    assert [signs_in(password) for password in tries] == [False, True, False, False]
    clock("2017-01-01")
    assert signs_in(secret)


@pytest.mark.parametrize("ended_by", ["revoking", "removing the role"])
def test_access_ends_in_the_middle_of_a_session(world, plan, ended_by):
    officer, holder = world.member("compliance"), world.member("submitter")

    def end_access():
        if ended_by == "revoking":
            actions.revoke_key(key=plan.key, by=officer)
        else:
            remove_role(member=holder, by=officer)

    async def steps(connection, sftp):
        file = await sftp.open("inbox/a.837", "w")
        await file.write(edi.x837())
        await threads.run(end_access)
        for step in (file.close(), sftp.listdir("outbox")):
            with pytest.raises(asyncssh.SFTPPermissionDenied):
                await step

    plan.by_library(steps)

    assert received() == []
    assert "Permission denied" in plan.run("ls")[1]


def test_a_quiet_connection_is_closed_once_its_key_is_revoked(world, plan, monkeypatch):
    monkeypatch.setattr(server, "WATCH_SECONDS", 0.02)
    holder = world.member("submitter")

    async def steps(connection, sftp):
        await threads.run(lambda: actions.revoke_key(key=plan.key, by=holder))
        await connection.wait_closed()
        return connection.is_closed()

    assert plan.by_library(steps)


def test_the_state_drops_834s_and_provider_files(world, client_of, plan):
    state = client_of("administrator")
    state.has("daily", edi.x834(edi.member_loop("M1", start="20160101")))
    state.has("table", files.table([{"npi": "1234567893", "entity_type": "group"}]))

    state.ok(
        "put daily inbox/daily.x12",
        "put table inbox/providers/complete/all.tmp",
        "rename inbox/providers/complete/all.tmp inbox/providers/complete/all.csv",
    )
    assert state.run("put table inbox/table.csv")[0] == 1
    jobs.finish(lanes=[reference.lane_of(world.state.pk)])

    loaded = ReferenceFile.unscoped.order_by("pk").values_list("kind", "status", "replaces_all")
    assert list(loaded) == [("enrollment", "loaded", False), ("providers", "loaded", True)]
    answers = ["all.csv.result.txt", "daily.x12.result.txt", "table.csv.refused.txt"]
    assert (state.names_in("outbox"), plan.names_in("outbox")) == (answers, [])
    state.ok("put daily inbox/enrollment/plan-B/")
    assert ReferenceFile.unscoped.latest("pk").plan == world.plans["B"]
    assert plan.run("cd inbox/enrollment")[0] == 1


def test_the_page_shows_the_fingerprints_that_openssh_computes(world, plan, listening):
    printed = [
        subprocess.check_output([needs.program("ssh-keygen"), "-lf", plan.folder / name], text=True)
        for name in ("known_hosts", "key.pub")
    ]
    fingerprints = re.findall(r"SHA256:\S+", "".join(printed))

    page = world.browser("submitter").get("/sftp/").text

    assert len(fingerprints) == 4 and all(each in page for each in fingerprints)
    assert f"<code>{listening.port}</code>" in page
