import gc
import logging
import os
import signal
import sys
from argparse import ArgumentParser
from contextlib import nullcontext
from typing import Any

import waitress
from django.conf import settings
from django.core.management import CommandError
from django.core.wsgi import get_wsgi_application
from django.urls import reverse

from portal import pdf_renderer, scratch
from portal.administration import first_run
from portal.formats import limits
from portal.management.base import PlanwatchCommand, count_argument, port_argument
from portal.operations import embedded_worker, large_bodies
from portal.web import early_refusal, spool

log = logging.getLogger("planwatch.settings")


class Command(PlanwatchCommand):
    help = "Serve the portal. Without REDIS_URL it runs its own worker."
    threads = 8

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=port_argument, default=8000)
        parser.add_argument("--host", default="127.0.0.1")
        parser.add_argument(
            "--threads", type=count_argument, default=8, help="requests at once (default 8)"
        )

    def handle(self, *, host: str, port: int, **options: Any) -> None:
        self.threads = options.get("threads", self.threads)
        if advice := pdf_renderer.advice():
            log.warning(advice)
        self.prepare_database()
        self.serve(host, port, with_worker=not settings.REDIS_URL)

    def serve(self, host: str, port: int, *, with_worker: bool, greeting: str = "") -> None:
        spool.answer_on_a_full_disk()
        early_refusal.screen_large_bodies(large_bodies.refusal_of)
        try:
            server = waitress.create_server(
                get_wsgi_application(),
                host=host,
                port=port,
                threads=self.threads,
                connection_limit=500,
                asyncore_use_poll=True,
                max_request_body_size=limits.FILE_BYTES + limits.MB,
                ident="planwatch",
                **_behind_a_proxy(),
            )
        except OSError as error:
            message = f"Cannot listen on {host}:{port}: {error.strerror}. Choose another --port."
            raise CommandError(message) from error
        address = f"http://{host}:{getattr(server, 'effective_port', port)}"
        settings.PUBLIC_URL = os.environ.setdefault("PLANWATCH_URL", address).rstrip("/")
        scratch.sweep()
        signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
        if code := first_run.new_code():
            page = settings.PUBLIC_URL + reverse("first-run")
            greeting += f"Nobody has an account yet. Set Planwatch up at {page}\n"
            greeting += f"Its set-up code, which works once, is {code}\n"
        with embedded_worker.running() if with_worker else nullcontext():
            self.stdout.write(f"{greeting}Planwatch is at {address}/")
            self.stdout.flush()
            settle()
            server.run()


def settle() -> None:
    """Load the views, and spare what is loaded from garbage collection, which else pauses requests."""
    reverse("home")
    gc.collect()
    gc.freeze()


def _behind_a_proxy() -> dict[str, Any]:
    if not settings.TRUSTED_PROXY:
        return {}
    return {
        "trusted_proxy": settings.TRUSTED_PROXY,
        "trusted_proxy_headers": {"x-forwarded-for", "x-forwarded-proto"},
    }
