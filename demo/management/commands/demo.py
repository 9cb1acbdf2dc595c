import threading
import time
from argparse import ArgumentParser
from contextlib import closing
from typing import Any

from django.conf import settings

from demo.logins import logins_path, write_logins
from demo.seeding import FIRST, MODULES, Seeding, Stopped
from portal import pdf_renderer
from portal.management.base import port_argument
from portal.management.commands import serve
from portal.problems import Conflict

MOST_SECONDS_TO_WAIT = 52


class Command(serve.Command):
    help = "Seed the synthetic states if they are absent, and serve them on this machine only."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=port_argument, default=8000)
        parser.add_argument("--sftp-port", type=port_argument, help="also serve SFTP on this port")
        parser.add_argument(
            "--state",
            action="append",
            choices=sorted(MODULES),
            help="seed only this state; can be repeated (default: all five)",
        )

    def handle(self, *, port: int, **options: Any) -> None:
        if advice := pdf_renderer.advice():
            self.stdout.write(f"{advice}\n\n")
        self.stdout.write(f"Preparing synthetic data in {settings.DATA_DIR} ...")
        self.stdout.flush()
        deadline = time.monotonic() + MOST_SECONDS_TO_WAIT
        self.prepare_database()
        settings.WAKE_WORKERS = False
        with closing(Seeding(options.get("state") or ())) as seeding:
            greeting = self.wait_for(seeding, deadline)
            settings.WAKE_WORKERS = settings.DEMO = True
            if (sftp_port := options.get("sftp_port")) is not None:
                greeting += _start_sftp(sftp_port)
            if advice:
                greeting += f"{advice}\n\n"
            self.serve("127.0.0.1", port, with_worker=True, greeting=greeting)

    def wait_for(self, seeding: Seeding, deadline: float) -> str:
        """Return the greeting, once there is enough to show."""
        done = seeding.wait_until_presentable(deadline)
        if done:
            seeding.finish()
        greeting = _greeting(write_logins())
        if not done:
            greeting += "Some states are still loading their history, and say so on their pages.\n"
            threading.Thread(target=self.finish, args=[seeding], daemon=True).start()
        return greeting

    def finish(self, seeding: Seeding) -> None:
        try:
            seeding.finish()
        except Stopped:
            return
        except Conflict as error:
            self.stderr.write(str(error))
        else:
            self.stdout.write("Every state is ready.")
            self.stdout.flush()
        write_logins()


def _start_sftp(port: int) -> str:
    from portal.sftp.server import SftpServer  # the SSH library is slow to load

    server = SftpServer("127.0.0.1", port)
    return (
        f"SFTP is at sftp://127.0.0.1:{server.port}/\n"
        "Sign in to it as token, with a login's API token as the password.\n"
    )


def _greeting(logins: list[dict[str, Any]]) -> str:
    logins = sorted(logins, key=lambda login: login["state"] != FIRST)
    first_of_each = {login["role"]: login for login in reversed(logins)}
    shown = [login for login in logins if login in first_of_each.values()]
    lines = [f"  {login['role'].replace('_', ' '):<26}{login['email']}" for login in shown]
    return "\n".join(
        [
            "",
            *lines,
            f"\nThe password for all of them is {logins[0]['password']}",
            "The sign-in page also offers every role of every state in one click.",
            f"Every login, with its API token, is in {logins_path()}\n\n",
        ]
    )
