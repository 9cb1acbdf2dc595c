"""Clients of the test's own server: OpenSSH's programs, and a library for what they cannot do."""

import asyncio
import os
import subprocess

import asyncssh

from portal.sftp import actions, selectors
from tests.support import needs


def new_key(path):
    keygen = [needs.program("ssh-keygen"), "-q", "-t", "ed25519", "-N", "", "-f", path]
    subprocess.run(keygen, check=True)
    return path.with_suffix(".pub").read_text()


class OpenSsh:
    """Trusts only the host keys that the portal shows."""

    def __init__(self, folder, port, user="anyone"):
        folder.mkdir()
        self.folder, self.port, self.target = folder, port, f"{user}@127.0.0.1"
        self.public_key = new_key(folder / "key")
        known = "\n".join(key.known_hosts for key in selectors.server_address().host_keys)
        (folder / "known_hosts").write_text(known + "\n")
        self.environment = {"PATH": os.environ["PATH"]}
        self.settings = {
            "Port": port,
            "IdentityFile": folder / "key",
            "IdentitiesOnly": "yes",
            "IdentityAgent": "none",
            "UserKnownHostsFile": folder / "known_hosts",
            "StrictHostKeyChecking": "yes",
            "KexAlgorithms": "curve25519-sha256",
            "BatchMode": "yes",
        }

    def register(self, membership):
        self.key = actions.register_key(name="Job", public_key=self.public_key, by=membership)
        return self

    def with_password(self, password):
        helper = self.folder / "askpass"
        helper.write_text(f"#!/bin/sh\necho '{password}'\n")
        helper.chmod(0o700)
        self.environment |= {"SSH_ASKPASS": str(helper), "SSH_ASKPASS_REQUIRE": "force"}
        self.settings |= {"BatchMode": "no", "PreferredAuthentications": "password"}
        self.settings["NumberOfPasswordPrompts"] = 1
        return self

    def start(self, program, *arguments):
        options = [f"-o{name}={value}" for name, value in self.settings.items()]
        return subprocess.Popen(
            [needs.program(program), "-F", os.devnull, *options, *arguments],
            cwd=self.folder,
            env=self.environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )

    def start_batch(self, *commands, options=()):
        (self.folder / "batch").write_text("\n".join(commands) + "\n")
        return self.start("sftp", *options, "-b", "batch", self.target)

    def run(self, *commands, options=()):
        """Return sftp's exit status and what it printed, without its echo of each command."""
        return ended(self.start_batch(*commands, options=options))

    def ok(self, *commands, options=()):
        status, output = self.run(*commands, options=options)
        assert status == 0, output
        return output

    def names_in(self, folder):
        return sorted(self.ok(f"cd {folder}", "ls -1a").split())

    def fetch(self, name):
        self.ok(f"get outbox/{name} fetched")
        return (self.folder / "fetched").read_bytes()

    def has(self, name, content):
        (self.folder / name).write_bytes(content.encode() if isinstance(content, str) else content)

    def by_library(self, steps):
        """Run `steps(connection, sftp)` over a connection with the same key."""

        async def run():
            options = {"client_keys": [self.folder / "key"], "agent_path": None, "config": None}
            async with asyncssh.connect(
                "127.0.0.1",
                self.port,
                username="anyone",
                known_hosts=str(self.folder / "known_hosts"),
                **options,
            ) as connection:
                return await steps(connection, await connection.start_sftp_client())

        return asyncio.run(asyncio.wait_for(run(), 30))


def ended(process):
    try:
        output, _ = process.communicate(timeout=30)
    finally:
        process.kill()
    lines = [line for line in output.splitlines() if not line.startswith("sftp>")]
    return process.returncode, "\n".join(lines)
