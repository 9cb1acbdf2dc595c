import signal
import threading
from argparse import ArgumentParser
from typing import Any

from portal import scratch
from portal.management.base import PlanwatchCommand, port_argument
from portal.sftp import host_keys


class Command(PlanwatchCommand):
    help = "Serve SFTP. The worker of `serve` or `worker` processes the files that it takes."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--host", default="127.0.0.1")
        parser.add_argument("--port", type=port_argument, default=2222)
        parser.add_argument(
            "--new-host-keys",
            action="store_true",
            help="replace the server's keys, which every client must then accept again, and exit",
        )

    def handle(self, *, host: str, port: int, new_host_keys: bool, **options: Any) -> None:
        from portal.sftp.server import SftpServer  # `--help` is spared loading the SSH library

        self.prepare_database()
        if new_host_keys:
            host_keys.replace()
            self.stdout.write("The host keys were replaced. Restart every SFTP server.")
            return
        scratch.sweep()
        stopping = threading.Event()
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, lambda *_: stopping.set())
        server = SftpServer(host, port)
        self.stdout.write(f"SFTP is at sftp://{host}:{server.port}/")
        self.stdout.flush()
        stopping.wait()
        server.stop()
