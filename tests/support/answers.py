"""What a route answered: how many queries it took, how many rows it had, and whom it named."""

import html
import io
import re
import zipfile
from collections import Counter
from dataclasses import dataclass

from django.db import connection, reset_queries, transaction
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.urls import resolve

from portal.activity.models import AuditEvent
from portal.activity.wording import MEMBER_LEVEL
from portal.web.lists import Listing


@dataclass
class Answer:
    url: str
    client: Client
    status: int
    kind: str
    text: str
    links: list
    # Each statement without its values, and how often it ran.
    queries: Counter
    audited: bool
    # How many rows it shows of each of its lists, by name.
    lists: dict

    @property
    def route(self):
        return resolve(self.url.split("?")[0]).url_name

    @property
    def exports(self):
        """Where each of its lists can be had as CSV."""
        return [self.url + link for link in self.links if re.match(r"\?.*export=csv", link)]


class Unprinted:
    """Stands in for WeasyPrint, which is slow, so that a PDF holds the text that it would show."""

    def __init__(self, string, **options):
        self.markup = string

    def write_pdf(self, **options):
        return f"%PDF-1.7\n{self.markup}\n%%EOF".encode()


def answer_of(client, url):
    """Ask, and leave the database as it was."""
    ask = client.post if url.endswith("/search/") else client.get
    with transaction.atomic():
        looks = AuditEvent.unscoped.filter(MEMBER_LEVEL)
        events = looks.count()
        reset_queries()  # a full log would hide them
        with CaptureQueriesContext(connection) as queries:
            response = ask(url, content_type="application/json")
            body = response.getvalue()
        audited = looks.count() > events
        transaction.set_rollback(True)
    kind = response.get("Content-Type", "").split(";")[0]
    markup = body.decode() if kind == "text/html" else ""
    links = [html.unescape(link) for link in re.findall(r'href="([^"#]+)', markup)]
    return Answer(
        url=url,
        client=client,
        status=response.status_code,
        kind=kind,
        text=re.sub(r'\sd="[^"]*"', "", markup) if markup else text_of(body),
        links=links,
        queries=_shapes(query["sql"] for query in queries),
        audited=audited,
        lists=_lists_in(response, kind),
    )


def _shapes(statements):
    """Without those that keep a session or a token fresh, which come and go with the time."""
    return Counter(
        re.sub(r"^SELECT .*?(?=FROM)|'.*'|\d+| IN \(.*", "", sql)[:200]
        for sql in statements
        if not sql.startswith(("UPDATE", "SAVEPOINT", "RELEASE"))
    )


def _lists_in(response, kind):
    if kind == "application/json":
        page = response.json()
        return {"results": len(page["results"])} if "next" in page else {}
    drawn = [context.get("list") for context in getattr(response, "context", None) or []]
    return {type(each).__name__: len(each.page) for each in drawn if isinstance(each, Listing)}


def text_of(body):
    """What a person could read in a file, be it text, a workbook or a zip of these."""
    if not body.startswith(b"PK\x03\x04"):
        return body.decode(errors="replace")
    with zipfile.ZipFile(io.BytesIO(body)) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            return "\n".join(text_of(archive.read(name)) for name in archive.namelist())
        parts = b"".join(archive.read(name) for name in archive.namelist() if name.endswith(".xml"))
    return " ".join(re.findall(r"<t(?: [^>]*)?>([^<]*)", parts.decode()))
