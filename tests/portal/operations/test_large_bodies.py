"""Large requests, sent to waitress on the loopback address."""

import http.client
import socket
import tempfile
import threading
from functools import partial

import pytest
import waitress
from django.core.wsgi import get_wsgi_application
from waitress.server import BaseWSGIServer

from portal.accounts import tokens
from portal.operations import large_bodies
from portal.signin import sessions
from portal.web import early_refusal

pytestmark = pytest.mark.django_db(transaction=True)
API, PAGE = "/api/v1/submissions/", "/submissions/new/"
FORM = {"Content-Type": "multipart/form-data; boundary=b"}


def part(name, value, more=""):
    return f'--b\r\nContent-Disposition: form-data; name="{name}"{more}\r\n\r\n{value}\r\n'


CSRF = "a" * 32
BODY = "".join(
    [
        part("csrfmiddlewaretoken", CSRF),
        part("note", "What I typed"),
        part("file", "ISA" * 2_000_000, '; filename="a.837"'),
        "--b--\r\n",
    ]
).encode()


@pytest.fixture
def port(monkeypatch):
    monkeypatch.setattr(BaseWSGIServer, "channel_class", BaseWSGIServer.channel_class)
    early_refusal.screen_large_bodies(large_bodies.refusal_of)
    sockets = {}
    server = waitress.create_server(
        get_wsgi_application(), sockets, host="127.0.0.1", port=0, threads=1
    )
    loop = threading.Thread(target=server.run, daemon=True)
    loop.start()
    yield int(server.effective_port)
    server.task_dispatcher.shutdown()
    server.trigger.pull_trigger(partial(waitress.wasyncore.close_all, sockets))
    loop.join(10)


def test_only_a_token_or_a_session_gets_a_large_body_onto_the_disk(ohio, port, monkeypatch):
    files, usual = [], tempfile.TemporaryFile
    monkeypatch.setattr(
        tempfile, "TemporaryFile", lambda *a, **k: files.append(1) or usual(*a, **k)
    )

    def post(path, body=BODY, **headers):
        files.clear()
        connection = http.client.HTTPConnection("127.0.0.1", port, timeout=60)
        connection.request("POST", path, body, FORM | headers)
        answer = connection.getresponse()
        post.text = answer.read().decode()
        connection.close()
        return answer.status, bool(files)

    def first_line(*headers):
        with socket.create_connection(("127.0.0.1", port), timeout=60) as client:
            lines = [f"POST {API} HTTP/1.1", "Host: localhost", "Content-Length: 200000000"]
            client.sendall("\r\n".join([*lines, *headers, "", ""]).encode())
            return client.recv(100).decode().splitlines()[0]

    member = ohio.member("submitter")
    good = f"Bearer {tokens.issue(member, 'a', 1)[1]}"
    read_only = f"Bearer {tokens.issue(member, 'b', 1, read_only=True)[1]}"
    assert first_line() == first_line("Expect: 100-continue") == "HTTP/1.1 401 Unauthorized"
    assert first_line("Expect: 100-continue", f"Authorization: {good}") == "HTTP/1.1 100 Continue"
    assert post(API) == post(API, iter([BODY])) == (401, False)
    assert post(API, Authorization="Bearer pw_wrong") == (401, False)
    assert post(API, Authorization=read_only) == (403, False) and "read-only" in post.text
    assert post(API, Authorization=good) == (201, True)
    assert post(API, iter([BODY]), Authorization=good)[1] and '"size":6000000' in post.text

    session = ohio.browser("submitter").cookies["sessionid"].value
    browser = {"Cookie": f"sessionid={session}; csrftoken={CSRF}", "Sec-Fetch-Site": "same-origin"}
    assert post(PAGE) == post(PAGE, Authorization=good) == (403, False)
    assert post("/accounts/login/") == (413, False)
    assert post(PAGE, **browser)[1] and "signed out" not in post.text
    sessions.end_all(member.person)
    assert post(PAGE, **browser) == (403, False)
    assert "You were signed out" in post.text and "What I typed" in post.text
