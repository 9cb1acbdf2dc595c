"""Django's ORM blocks, so the server's event loop hands it to threads."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from django.db import close_old_connections

Answer = TypeVar("Answer")
# Scanning and storing a file can take minutes, and must not keep others from signing in.
QUICK = ThreadPoolExecutor(4, "sftp-quick")
SLOW = ThreadPoolExecutor(4, "sftp-slow")


async def run(work: Callable[[], Answer], *, slow: bool = False) -> Answer:
    def as_a_request() -> Answer:
        close_old_connections()
        try:
            return work()
        finally:
            close_old_connections()

    return await asyncio.get_running_loop().run_in_executor(SLOW if slow else QUICK, as_a_request)
