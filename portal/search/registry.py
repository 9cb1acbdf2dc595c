"""One search over whatever the apps register. `portal/submissions/finders.py` shows how.

What is typed may be a member ID. It is only ever posted, and never logged, audited or put in a link.
"""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from itertools import islice

from django.db.models import Q

from portal.accounts import files_only
from portal.accounts.models import Membership, Plan

MOST_HITS = 10
LONGEST_QUERY = 100
_NUMBERED = re.compile(r"([a-z ]*?)[\s#-]*(?:no\.?|number)?[\s#-]*([0-9]{1,15})", re.IGNORECASE)


@dataclass(frozen=True)
class Query:
    text: str
    by: Membership
    # Whether the person asked for claims to be searched, though the text does not look like an ID.
    with_claims: bool = False

    def number_of(self, *nouns: str) -> int | None:
        """Return the number in "12", or in "notice 12" or "Notice #12" if that is one of the nouns."""
        match = _NUMBERED.fullmatch(self.text)
        return int(match[2]) if match and match[1].lower() in ("", *nouns) else None

    def in_any(self, *paths: str) -> Q:
        """Select the rows that have every word, each in any of these fields."""
        each_word = (
            Q(*((f"{path}__icontains", word) for path in paths), _connector=Q.OR)
            for word in self.text.split()
        )
        return Q(*each_word)

    def is_in(self, *texts: str) -> bool:
        whole = " ".join(texts).casefold()
        return all(word in whole for word in self.text.casefold().split())

    @property
    def searches_claims(self) -> bool:
        """Reading every plan's claims is slow and is audited, so plain words do not start it."""
        return self.with_claims or bool(re.fullmatch(r"\S*[0-9]\S*", self.text))


@dataclass(frozen=True)
class Hit:
    title: str
    url: str
    detail: str = ""
    plan: Plan | None = None
    # If there are any, the page is opened by posting them, since they may name a member.
    posted: Mapping[str, str] = field(default_factory=dict)


Find = Callable[[Query], Iterable[Hit]]


@dataclass(frozen=True)
class Finder:
    kind: str
    heading: str
    route: str
    order: int
    find: Find


@dataclass(frozen=True)
class Group:
    kind: str
    heading: str
    hits: list[Hit]
    has_more: bool


_finders: dict[str, Finder] = {}


def finder(kind: str, heading: str, *, route: str, order: int) -> Callable[[Find], Find]:
    """Register a function that yields hits, best first, from the rows visible to `query.by`.

    `route` is the page that its hits lead to. A vendor gets them only if that page is open to them.
    """

    def register(find: Find) -> Find:
        _finders[kind] = Finder(kind, heading, route, order, find)
        return find

    return register


def search(text: str, *, by: Membership, with_claims: bool = False) -> list[Group]:
    query, groups = Query(text.strip(), by, with_claims), []
    for each in sorted(_finders.values(), key=lambda each: each.order):
        if not query.text or (by.files_only and each.route not in files_only.ROUTES):
            continue
        if hits := list(islice(each.find(query), MOST_HITS + 1)):
            groups.append(Group(each.kind, each.heading, hits[:MOST_HITS], len(hits) > MOST_HITS))
    return groups
