"""Servers and workers, each with a data folder of its own, on this process's PostgreSQL database.

They share that, a Redis that may be restarted, and the file store. Linux only: it reads /proc.
"""

import re
import socket
import subprocess
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
import redis
from celery import Celery
from django.conf import settings
from django.db import connection

from tests.support import needs
from tests.support.live import Installation, eventually

# A killed process's connection stays in the queue for a lock, and the next waits behind it.
_WAITING = """
    SELECT application_name FROM pg_stat_activity, unnest(pg_blocking_pids(pid)) AS ahead
    WHERE starts_with(application_name, 'planwatch worker')
      AND (ahead = %(holder)s OR %(holder)s = ANY(pg_blocking_pids(ahead)))"""


@dataclass
class Service:
    process: subprocess.Popen
    log: Path

    @property
    def family(self):
        """Its process id, and those of the processes that it started."""
        return [self.process.pid, *_descendants(self.process.pid)]


def _descendants(pid):
    for path in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            if int(_after_name(path)[1]) == pid:
                yield int(path.parent.name)
                yield from _descendants(int(path.parent.name))


def _after_name(stat):
    return stat.read_text().rpartition(")")[2].split()


def is_alive(pid):
    try:
        return _after_name(Path(f"/proc/{pid}/stat"))[0] != "Z"
    except OSError:
        return False


class Cluster(ExitStack):
    def __init__(self, folder, **variables):
        super().__init__()
        self.folder, self.scratch, self._numbers = folder, folder / "scratch", count(1)
        self.scratch.mkdir()
        name = connection.settings_dict["NAME"]
        self.database = urlsplit(needs.postgresql())._replace(path=f"/{name}").geturl()
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            self._port = probe.getsockname()[1]
        self.redis = redis.Redis("127.0.0.1", self._port, retry=None)
        self.variables = {
            "DATABASE_URL": self.database,
            "REDIS_URL": f"redis://127.0.0.1:{self._port}",
            "PLANWATCH_SECRET_KEY": settings.SECRET_KEY,
            "PLANWATCH_FILES": str(settings.DATA_DIR / "files"),
            "TMPDIR": str(self.scratch),
            **variables,
        }

    def __enter__(self):
        self.start_redis()
        self.callback(self.stop_redis)
        return self

    def start_redis(self):
        options = ["--bind", "127.0.0.1", "--port", str(self._port), "--save", ""]
        command = [needs.program("redis-server"), *options, "--dir", self.folder]
        self._redis = subprocess.Popen(command, stdout=subprocess.DEVNULL)

        def answers():
            with suppress(redis.ConnectionError):
                return self.redis.ping()

        eventually(answers)

    def stop_redis(self):
        self._redis.kill()
        self._redis.wait()

    def machine(self, **variables):
        folder = self.folder / f"machine-{next(self._numbers)}"
        folder.mkdir()
        return Installation(folder, **self.variables | variables)

    def start(self, *arguments, **variables):
        return Service(*self.enter_context(self.machine(**variables).running(*arguments)))

    def address_of(self, server):
        def said():
            assert server.process.poll() is None, server.log.read_text()
            return re.search(r"Planwatch is at (\S+)/", server.log.read_text())

        return eventually(said)[1]

    def tell_workers(self, task, *arguments, **options):
        """Send a message as any version of Planwatch does."""
        with Celery(broker=self.variables["REDIS_URL"], set_as_current=False) as sender:
            sender.send_task(task, arguments, **options)

    def subjects_mailed(self):
        letters = [path.read_text() for path in self.folder.glob("machine-*/data/mail/*")]
        return re.findall(r"^Subject: Planwatch: (.*)", "".join(letters), re.MULTILINE)

    @contextmanager
    def holding(self, statement):
        """Hold a lock, which stops a job at a known point for as long as the test likes."""
        with psycopg.connect(self.database) as other:
            other.execute(statement)
            yield Hold(other.info.backend_pid)


@dataclass
class Hold:
    backend: int

    def caught(self):
        """Wait for a live worker's process to reach the lock, and return its id."""

        def waiting():
            with connection.cursor() as cursor:
                cursor.execute(_WAITING, {"holder": self.backend})
                pids = [int(name.split()[-1]) for (name,) in cursor]
            return next(filter(is_alive, pids), None)

        return eventually(waiting)
