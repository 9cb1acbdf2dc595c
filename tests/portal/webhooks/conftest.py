"""A receiver on the loopback address, and a resolver that knows only the names that a test gives."""

import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from portal.webhooks import addresses


class Receiver(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"]))
        self.server.heard.append((self.path, self.headers, body))
        answer = self.server.answers.pop(0) if self.server.answers else (204, {})
        if callable(answer):
            answer(self.wfile)
            return
        self.send_response(answer[0])
        for name, value in answer[1].items():
            self.send_header(name, value)
        self.end_headers()

    def log_message(self, *_):
        pass


@contextmanager
def receiving(tls=None):
    with ThreadingHTTPServer(("127.0.0.1", 0), Receiver) as server:
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        server.heard, server.answers = [], []
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()


@pytest.fixture
def receiver(settings):
    with receiving() as server:
        server.url = f"http://127.0.0.1:{server.server_port}"
        settings.WEBHOOK_ORIGINS = [server.url]
        yield server


@pytest.fixture(autouse=True)
def names(monkeypatch):
    known = {}
    monkeypatch.setattr(addresses, "look_up", lambda host: known.get(host, []))
    return known
