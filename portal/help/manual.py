"""The pages of the manual that the portal shows. They are read from docs/, so there is one text.

A topic is a page's path under docs/, without `.md`.
"""

import posixpath
import re
from dataclasses import dataclass
from functools import cache
from urllib.parse import urlsplit

from django.conf import settings
from django.urls import reverse
from django.utils.safestring import SafeString
from markdown_it import MarkdownIt
from markdown_it.token import Token

from portal.accounts.models import Membership
from portal.accounts.roles import Role

GLOSSARY = "glossary"
# pyproject.toml and .dockerignore put these folders and the glossary in the wheel.
FOLDERS = {"guides": "Guides", "reference": "Reference"}
_GUIDES = {
    Role.STATE_ADMINISTRATOR: "guides/administrator",
    Role.STATE_REVIEWER: "guides/reviewer",
    Role.EXTERNAL_AUDITOR: "guides/auditor",
}
_PLAN_GUIDE = "guides/plan"
# A vendor is shown only what concerns files: these topics, and these chapters of the plan's guide.
VENDOR_TOPICS = (
    GLOSSARY, _PLAN_GUIDE, "guides/api", "reference/columns", "reference/edi", "reference/edits",
    "reference/files", "reference/intake", "reference/sftp", "reference/daily-work",
)  # fmt: skip
VENDOR_CHAPTERS = ("send-encounters", "correct-a-claim")

_markdown = MarkdownIt("commonmark", {"html": False}).enable("table")


@dataclass(frozen=True)
class Article:
    title: str
    html: SafeString
    # The anchor and text of each second-level heading.
    chapters: list[tuple[str, str]]


@cache
def titles() -> dict[str, str]:
    """Return the title of every topic."""
    docs = settings.ASSETS / "docs"
    paths = [docs / f"{GLOSSARY}.md", *(p for each in FOLDERS for p in (docs / each).glob("*.md"))]
    found = {}
    for path in sorted(paths):
        heading = re.search(r"^# (.+)", path.read_text(encoding="utf-8"), re.MULTILINE)
        topic = path.relative_to(docs).with_suffix("").as_posix()
        found[topic] = heading[1] if heading else path.stem
    return found


def topics_for(*, files_only: bool) -> dict[str, str]:
    return {key: title for key, title in titles().items() if not files_only or key in VENDOR_TOPICS}


def guide_for(membership: Membership) -> str:
    return _GUIDES.get(Role(membership.role), _PLAN_GUIDE)


def url_of(place: str) -> str:
    """Return the address of a topic, which may be followed by `#` and a heading's anchor."""
    topic, _, anchor = place.partition("#")
    if topic == GLOSSARY:
        return reverse("help-glossary", fragment=anchor or None)
    return reverse("help-topics", query={"topic": topic}, fragment=anchor or None)


def anchor_of(heading: str) -> str:
    """Return a heading's anchor as GitHub writes it, which is what the pages' own links use."""
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


@cache
def article(topic: str, *, files_only: bool = False) -> Article:
    """Render one of `titles()`."""
    text = (settings.ASSETS / "docs" / f"{topic}.md").read_text(encoding="utf-8")
    tokens = _markdown.parse(re.sub(r"(?s)<!--.*?-->", "", text))
    if files_only and topic == _PLAN_GUIDE:
        tokens = _only_chapters(tokens, VENDOR_CHAPTERS)
    elif tokens[0].tag == "h1":
        tokens = tokens[3:]  # the template shows the title
    shown = topics_for(files_only=files_only)
    chapters = _name_headings_and_tables(tokens, titles()[topic])
    for token in tokens:
        _point_links(token.children or [], topic, shown)
    html = _markdown.renderer.render(tokens, _markdown.options, {})
    return Article(titles()[topic], SafeString(html), chapters)


def _text_of(inline: Token) -> str:
    return "".join(child.content for child in inline.children or [])


def _only_chapters(tokens: list[Token], anchors: tuple[str, ...]) -> list[Token]:
    kept, keeping = [], False
    for index, token in enumerate(tokens):
        if token.type == "heading_open" and token.tag == "h2":
            keeping = anchor_of(_text_of(tokens[index + 1])) in anchors
        if keeping:
            kept.append(token)
    return kept


def _name_headings_and_tables(tokens: list[Token], heading: str) -> list[tuple[str, str]]:
    """Give headings their anchors, let the keyboard scroll tables, and return the chapters."""
    chapters: list[tuple[str, str]] = []
    anchors: list[str] = []
    for index, token in enumerate(tokens):
        if token.type == "heading_open":
            heading = _text_of(tokens[index + 1])
            anchor = anchor_of(heading)
            repeats = anchors.count(anchor)
            anchors.append(anchor)
            anchor += f"-{repeats}" if repeats else ""
            token.attrSet("id", anchor)
            if token.tag == "h2":
                chapters.append((anchor, heading))
        elif token.type == "table_open":
            token.attrs |= {"tabindex": "0", "aria-label": heading}
        elif token.type in ("th_open", "td_open"):
            # The content security policy forbids inline styles.
            token.attrs = {"class": "number"} if "right" in str(token.attrGet("style")) else {}
    return chapters


def _point_links(inline: list[Token], topic: str, shown: dict[str, str]) -> None:
    """Point links between pages at the portal. A link to a page that is not shown becomes text."""
    dropping = False
    for token in inline:
        if token.type == "link_open":
            target = urlsplit(str(token.attrGet("href")))
            if target.scheme or not target.path:
                continue
            path = posixpath.normpath(posixpath.join(posixpath.dirname(topic), target.path))
            other = path.removesuffix(".md")
            token.hidden = dropping = other not in shown
            token.attrSet("href", url_of(f"{other}#{target.fragment}"))
        elif token.type == "link_close":
            token.hidden, dropping = dropping, False
