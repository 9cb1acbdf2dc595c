"""Registering and revoking keys, and the server's own."""

import re
import sqlite3
import subprocess
import textwrap
from contextlib import closing

import pytest
from django.core.management.sql import emit_post_migrate_signal

from portal.accounts import tokens
from portal.administration.actions import remove_role, revoke_token
from portal.problems import BadInput, Conflict
from portal.sftp import actions, host_keys, logins, public_keys
from portal.sftp.models import SftpKey, fingerprint_of
from portal.signin import credentials
from tests.portal.sftp.clients import new_key
from tests.support import needs
from tests.support.live import eventually

KEYS = "/api/v1/sftp-keys/"


def keygen(*arguments):
    return subprocess.check_output([needs.program("ssh-keygen"), *arguments], text=True)


@pytest.fixture
def public(tmp_path):
    return new_key(tmp_path / "key")


def register(world, public, role="submitter", plan="A"):
    return actions.register_key(name="Job", public_key=public, by=world.member(role, plan))


@pytest.mark.parametrize("form", ["line", "from Notepad", "wrapped", "PuTTY"])
def test_a_key_is_read_however_it_was_copied(tmp_path, public, form):
    text = {
        "line": public,
        "from Notepad": f"\ufeff  {public.strip()}\r\n\r\n",
        "wrapped": "\r\n".join(textwrap.wrap(" ".join(public.split()[:2]), 40)) + " my laptop",
        "PuTTY": keygen("-e", "-f", tmp_path / "key.pub").replace("\n", "\r\n"),
    }[form]

    assert fingerprint_of(public_keys.read(text).digest) in keygen("-lf", tmp_path / "key.pub")


@pytest.mark.parametrize(("kind", "form"), [("rsa", "PKCS8"), ("ecdsa", "RFC4716")])
def test_other_kinds_of_key_are_read(tmp_path, kind, form):
    size = {"rsa": "2048", "ecdsa": "256"}[kind]
    keygen("-q", "-t", kind, "-b", size, "-N", "", "-f", tmp_path / "key")

    read = public_keys.read(keygen("-e", "-m", form, "-f", tmp_path / "key.pub"))

    assert fingerprint_of(read.digest) in keygen("-lf", tmp_path / "key.pub")


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ("private", "private key"),
        ("two", "more than one"),
        ("cut", "not a public key"),
        ("words", "not a public key"),
        ("weak", "1024 bits"),
    ],
)
def test_a_key_that_cannot_be_used_is_refused(tmp_path, public, fault, words):
    if fault == "weak":
        keygen("-q", "-t", "rsa", "-b", "1024", "-N", "", "-f", tmp_path / "weak")
        public = (tmp_path / "weak.pub").read_text()
    texts = {"private": (tmp_path / "key").read_text(), "two": public * 2, "cut": public[:50]}

    with pytest.raises(BadInput, match=words):
        public_keys.read((texts | {"words": "my kéy"}).get(fault, public))


def test_a_vendor_registers_a_key_that_the_officer_can_revoke(ohio, public, tmp_path):
    vendor, private = ohio.browser("vendor"), (tmp_path / "key").read_text()

    refused = vendor.post("/sftp/keys/new/", {"name": "Job", "public_key": private}).text
    page = vendor.post("/sftp/keys/new/", {"name": "Job", "public_key": public}, follow=True).text

    assert "That is a private key" in refused and private.splitlines()[2] not in refused
    key = SftpKey.unscoped.get()
    assert key.fingerprint in page and logins.by_key(key.digest)
    assert ohio.api("submitter").get(KEYS).json()["results"] == []
    assert ohio.browser("submitter").post(f"/sftp/keys/{key.pk}/revoke/").status_code == 403
    assert ohio.api("compliance").post(f"{KEYS}{key.pk}/revoke/").json()["usable"] is False
    assert logins.by_key(key.digest) is None
    assert ohio.browser("certifier").get("/sftp/keys/new/").status_code == 403


def test_a_key_opens_one_role_and_never_passes_to_another_plan(ohio, public):
    key = register(ohio, public)
    with pytest.raises(BadInput, match="already been registered"):
        register(ohio, public, "compliance")

    actions.revoke_key(key=key, by=key.membership)
    with pytest.raises(BadInput, match="already been registered"):
        register(ohio, public, plan="B")
    assert register(ohio, public, "compliance").usable


def test_a_key_from_the_api_ends_with_its_token(ohio, public, client):
    holder, body = ohio.member("submitter"), {"name": "Job", "public_key": public}
    _, narrow = tokens.issue(holder, "keys alone", 30, collections=["sftp-keys"])
    token, secret = tokens.issue(holder, "all", 30)

    def post(secret):
        return client.post(KEYS, body, headers={"Authorization": f"Bearer {secret}"})

    assert post(narrow).status_code == 403
    assert post(secret).json()["expires_at"].startswith("2017-01-30")
    digest = SftpKey.unscoped.get().digest
    assert logins.by_key(digest)
    revoke_token(token=token, by=holder)
    assert logins.by_key(digest) is None
    assert post(tokens.issue(holder, "next", 30)[1]).status_code == 201


def test_a_reset_revokes_keys_and_a_role_given_again_revives_none(ohio, public):
    holder = register(ohio, public).membership
    assert list(map(str, credentials.held_by(holder.person))) == ["SFTP key: Job"]
    assert "1 SFTP key" in credentials.revoke_all(holder.person)

    key = register(ohio, public)
    remove_role(member=holder, by=ohio.member("compliance"))
    type(holder).unscoped.filter(pk=holder.pk).update(active=True)

    assert logins.by_key(key.digest) is None


def test_the_host_keys_follow_a_new_secret_key(db, settings, monkeypatch):
    monkeypatch.setattr(host_keys, "_KINDS", {"ssh-ed25519": {}})
    first, old = host_keys.private_keys(), settings.SECRET_KEY

    settings.SECRET_KEY = "another key"
    with pytest.raises(Conflict, match="PLANWATCH_OLD_SECRET_KEYS"):
        host_keys.private_keys()
    settings.SECRET_KEY_FALLBACKS = [old]
    emit_post_migrate_signal(0, False, "default")
    settings.SECRET_KEY_FALLBACKS = []

    assert host_keys.private_keys() == first


@pytest.mark.live
def test_the_command_serves_the_stored_host_key_and_stops_cleanly(installation):
    installation.copy_migrated_database()

    with installation.running("sftp", "--port", 0) as (process, log):
        port = eventually(lambda: re.search(r"127.0.0.1:(\d+)/", log.read_text()))[1]
        scan = [needs.program("ssh-keyscan"), "-T", "30", "-t", "ed25519", "-p", port, "127.0.0.1"]
        served = subprocess.check_output(scan, text=True).split()[-1]
        process.terminate()
        assert process.wait(30) == 0

    assert log.read_text() == f"SFTP is at sftp://127.0.0.1:{port}/\n"
    with closing(sqlite3.connect(installation.folder / "data" / "planwatch.sqlite3")) as database:
        (stored,) = database.execute("SELECT host_keys FROM sftp_server").fetchone()
    assert served in stored and "PRIVATE KEY" not in stored
