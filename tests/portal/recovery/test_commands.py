"""`backup`, `restore` and `verify` when something is wrong. tests/releases has the whole journeys."""

import errno
import gzip
import hashlib
import json
import shutil
from functools import cache

import pyrage
import pytest
from django.core.management import CommandError, call_command
from django.db import connection

from portal import storage
from portal.accounts.models import Person, State
from portal.activity import audit
from portal.activity.append_only import EVENTS, LINKS
from portal.activity.audit import chain
from portal.activity.models import AuditEvent, AuditLink
from portal.administration.actions import password_link
from portal.jobs.models import Job
from portal.recovery import schema, tables
from portal.rulebooks.models import Letterhead

_tables_at = cache(schema.tables_at)


@pytest.fixture(autouse=True)
def _own_store(settings, tmp_path, monkeypatch):
    settings.FILE_STORE = str(tmp_path / "store")
    # Working the models out from the migrations is most of a small backup's cost.
    monkeypatch.setattr(schema, "tables_at", lambda migrations: _tables_at(tuple(migrations)))


@pytest.fixture
def run(capsys):
    def command(*arguments):
        try:
            call_command(*map(str, arguments))
        except SystemExit as stopped:
            return stopped.code, "".join(capsys.readouterr())
        return 0, "".join(capsys.readouterr())

    return command


@pytest.fixture
def keys(ohio):
    """A file listed in a column, one listed deep in JSON, and one that nothing lists."""
    made = [storage.keep(ohio.state.pk, "uploads", [text]).key for text in (b"1", b"2", b"3")]
    Letterhead.unscoped.create(state=ohio.state, seal=made[0])
    Job.objects.create(lane="a", name="a", arguments={"files": [{"key": made[1]}], "n": None})
    Person.objects.create(email="a@state.test", name=f"state-1/uploads/{'0' * 64}")
    return made


def test_verify_names_each_lost_file_and_a_backup_saves_the_rest(keys, run, tmp_path):
    assert run("verify")[0] == 0
    storage.path_of(keys[0]).write_bytes(b"rot")
    storage.path_of(keys[1]).unlink()
    storage.path_of(keys[2]).write_bytes(b"rot")

    status, said = run("verify", "--json")

    letterhead, job = Letterhead.unscoped.get().pk, Job.objects.get(lane="a").pk
    assert status == 1
    assert {each["where"]: each["message"] for each in json.loads(said)["problems"]} == {
        keys[
            0
        ]: f"It does not match its hash. Listed in rulebooks_letterhead, id {letterhead}, seal.",
        keys[1]: f"It is missing. Listed in activity_job, id {job}, arguments.",
        keys[2]: "It does not match its hash. Nothing lists it.",
    }
    assert run("verify", "--only", "audit")[0] == 0
    storage.path_of(keys[0]).write_bytes(b"1")
    for command in ("backup", "verify"):
        status, said = run(command, tmp_path / "backup")
        assert status == 1 and f"{keys[1]}: It is missing" in said and keys[0] not in said
    assert (tmp_path / "backup/files" / keys[0]).read_bytes() == b"1"


def test_verify_finds_a_cut_trail_by_a_backups_checkpoint(ohio, run, tmp_path):
    assert run("backup", tmp_path / "backup")[0] == 0
    kept = chain.checkpoint_of(ohio.state)
    assert run("verify", "--against", tmp_path / "backup", "--checkpoint", kept)[0] == 0
    connection.check_constraints()
    EVENTS.remove(connection)
    LINKS.remove(connection)
    AuditLink.unscoped.filter(number=2).delete()
    AuditEvent.unscoped.filter(verb="backup.started").delete()
    EVENTS.install(connection)

    status, said = run("verify", "--against", tmp_path / "backup", "--checkpoint", f"x{kept}")

    assert status == 1
    assert "Audit trail of Ohio: Event 2 and all after it have been removed" in said
    assert "activity_auditlink: The triggers" in said and "activity_auditevent:" not in said
    assert "xohio: A checkpoint names this state" in said
    for wrong in (["--checkpoint", "ohio:2"], ["--only", "files", "--checkpoint", kept]):
        with pytest.raises(CommandError, match="checkpoint"):
            run("verify", *wrong)


def test_a_backup_reuses_sound_files_and_leaves_nothing_if_it_fails(
    keys, run, tmp_path, monkeypatch
):
    monday, tuesday = tmp_path / "monday", tmp_path / "tuesday"
    run("backup", monday)
    (monday / "files" / keys[0]).write_bytes(b"rot")

    assert run("backup", tuesday, "--reuse", monday)[0] == run("verify", tuesday)[0] == 0
    shared = [(monday / "files" / key).samefile(tuesday / "files" / key) for key in keys]
    assert shared == [False, True, True]
    assert run("backup", tuesday) == (1, f"{tuesday}: It is not empty. Name a new folder.\n")

    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("portal.recovery.manifest.sync", full)
    (tmp_path / "mounted").mkdir()
    for folder in ("wednesday", "mounted"):
        status, said = run("backup", tmp_path / folder)
        assert status == 1 and "No space left" in said
    assert not (tmp_path / "wednesday").exists() and not any((tmp_path / "mounted").iterdir())


def edit_manifest(backup, rehash=True, **changes):
    content = json.dumps(json.loads((backup / "manifest.json").read_text()) | changes).encode()
    (backup / "manifest.json").write_bytes(content)
    if rehash:
        (backup / "manifest.sha256").write_text(hashlib.sha256(content).hexdigest())


@pytest.mark.django_db(transaction=True)
def test_a_restore_is_whole_or_leaves_nothing(ohio, keys, run, tmp_path, monkeypatch):
    good, copy = tmp_path / "good", tmp_path / "copy"
    audit.record("plan.changed", by=ohio.member("reviewer"), about=ohio.plan, note="é\n'\"")
    deleted = Person.objects.create(email="deleted@state.test").pk
    Person.objects.filter(pk=deleted).delete()
    Job.objects.filter(lane="a").update(attempts=2)
    rows = [list(model._base_manager.order_by("pk").values()) for model in (Job, Person, State)]
    # The backup finds it on its last try, which the restore must give back.
    Job.objects.filter(lane="a").update(status="running", attempts=3)
    run("backup", good)
    assert "is not empty, so nothing was restored" in run("restore", good)[1]
    call_command("flush", interactive=False)
    Job.objects.create(lane="tick", name="tick")  # a worker may already have started
    storage.path_of(keys[0]).unlink()
    storage.path_of(keys[1]).write_bytes(b"rot")

    def refusal(damage):
        shutil.rmtree(copy, ignore_errors=True)
        shutil.copytree(good, copy)
        damage()
        status, said = run("restore", copy)
        assert status == 1 and not State.unscoped.exists() and not Person.objects.exists()
        assert sorted(storage.current().listing()) == sorted(keys[1:])
        return said

    table = copy / "tables/accounts_plan.jsonl.gz"
    assert f"{table}: It does not match" in refusal(lambda: table.write_bytes(b""))
    assert f"{table}: It is missing" in refusal(table.unlink)
    assert f"{keys[2]}: It is missing" in refusal((copy / "files" / keys[2]).unlink)
    assert "never finished" in refusal((copy / "manifest.json").unlink)
    assert "cannot be read" in refusal(lambda: (copy / "manifest.json").write_text('{"format'))
    assert "cannot be read" in refusal(lambda: edit_manifest(copy, files={f"../{keys[0]}": 1}))
    assert "not match manifest.sha256" in refusal(lambda: edit_manifest(copy, False, files={}))
    assert "format 2, from a later release" in refusal(lambda: edit_manifest(copy, format=2))
    later = ["ledger.9999_later"]
    assert "migration ledger.9999_later" in refusal(lambda: edit_manifest(copy, migrations=later))

    def interrupted(*_, **__):
        raise OSError(errno.EIO, "Input/output error")

    with monkeypatch.context() as patched:
        patched.setattr(audit, "record", interrupted)  # its very last step
        assert "Input/output" in refusal(lambda: None)
        # An older backup has the empty tables dropped first.
        patched.setattr(schema, "migrate_to", interrupted)
        assert "Input/output" in refusal(lambda: edit_manifest(copy, migrations=[]))

    status, said = run("restore", good)

    assert status == 0 and "secret key" not in said
    assert [list(m._base_manager.order_by("pk").values()) for m in (Job, Person, State)] == rows
    assert Person.objects.create(email="next@state.test").pk == deleted + 1
    assert run("verify", "--against", good)[0] == 0
    assert AuditEvent.unscoped.latest("pk").action == "Backup restored"


@pytest.mark.parametrize(("length", "fits"), [(100, True), (101, False)])
def test_text_that_only_sqlite_would_take_is_caught_before_postgresql_sees_it(length, fits):
    assert tables._too_long(State._meta.get_field("name"), "x" * length) is not fits


@pytest.mark.django_db(transaction=True)
def test_an_encrypted_backup_holds_nothing_readable_and_restores(ohio, keys, run, tmp_path):
    ours, spare, wrong = (pyrage.x25519.Identity.generate() for _ in range(3))
    for name, identity in {"ours": ours, "wrong": wrong}.items():
        (tmp_path / name).write_text(f"# public key: {identity.to_public()}\r\n{identity}\r\n")
    to = ["--encrypt-to", ours.to_public(), "--encrypt-to", spare.to_public()]
    opened = ["--identity", tmp_path / "ours"]
    claims = storage.keep(ohio.state.pk, "uploads", [b"Member M1 " * 300_000]).key
    link = password_link(Person.objects.get(email="a@state.test"))
    Job.objects.create(
        lane="mail:1", name="mail", arguments={"body": f"Go to https://a.test{link}"}
    )
    monday, tuesday, rotated = tmp_path / "monday", tmp_path / "tuesday", tmp_path / "rotated"

    assert run("backup", monday, *to)[0] == run("backup", tuesday, "--reuse", monday, *to)[0] == 0
    assert run("backup", rotated, "--reuse", monday, *to[:2])[0] == 0

    copy = f"files/{claims}.age"
    assert [(each / copy).samefile(monday / copy) for each in (tuesday, rotated)] == [True, False]
    parts = [path for path in tuesday.rglob("*") if path.is_file()]
    clear = [
        path.name for path in parts if not path.read_bytes().startswith(b"age-encryption.org/v1")
    ]
    assert clear == ["encrypted.json"]
    assert pyrage.decrypt((tuesday / copy).read_bytes(), [spare]) == b"Member M1 " * 300_000
    jobs = pyrage.decrypt((tuesday / "tables/activity_job.jsonl.gz.age").read_bytes(), [ours])
    assert b'"Go to https://a.test/accounts/reset/"' in gzip.decompress(jobs)
    assert "--identity" in run("verify", tuesday)[1]
    assert "does not open it" in run("restore", tuesday, "--identity", tmp_path / "wrong")[1]
    (rotated / copy).write_bytes((rotated / copy).read_bytes()[:-1])
    assert f"{copy}: It does not match" in run("verify", rotated, *opened)[1]

    call_command("flush", interactive=False)
    shutil.rmtree(tmp_path / "store")
    assert (
        run("restore", tuesday, *opened)[0] == run("verify", "--against", tuesday, *opened)[0] == 0
    )
    assert storage.path_of(claims).read_bytes() == b"Member M1 " * 300_000
    assert Person.objects.filter(email="a@state.test").exists()
