"""Amounts and restrictions that no to-do mentions."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal

from django.urls import reverse

from portal.accounts.models import Membership
from portal.accounts.roles import Permission
from portal.wording import dollars
from sanctions.ledger.reports.exposure import Exposure
from sanctions.ledger.reports.stages import Item, Stage
from sanctions.oversight.attention.ranking import (
    MOST_ALIKE,
    Concern,
    left_to,
    sentences,
    sole_plan,
)
from sanctions.oversight.attention.todos import is_about, subject_of

# By kind: the title of one item, the title of several, and their part of the Money page.
_WORDS = {
    "owed": ("Unpaid: {}", "{} assessed amounts are unpaid", Stage.OWED),
    "disputed": ("In dispute: {}", "{} sanctions are in dispute", Stage.OWED),
    "to_assess": ("Ready to assess: {}", "{} amounts are ready to assess", "ready"),
    "pending": (
        "Pending assessment: {}",
        "{} amounts are pending assessment",
        Stage.PENDING_ASSESSMENT,
    ),
    "under_review": (
        "Worksheet under review: {}",
        "{} worksheets are under review",
        Stage.UNDER_REVIEW,
    ),
    "projected": ("Projected: {}", "{} costs are projected for open periods", Stage.PROJECTED),
    "unknown": ("Cannot be calculated: {}", "{} amounts cannot be calculated", ""),
}


def concerns(exposure: Exposure, todos: list[Concern]) -> Iterator[Concern]:
    membership = exposure.member
    keys_by_subject = defaultdict(list)
    for todo in todos:
        if todo.key and (todo.amount or todo.grave):
            keys_by_subject[todo.key.rpartition(":")[0]].append(todo.key)
    included = {pk for todo in todos for pk in todo.estimates}
    by_kind = defaultdict(list)
    for item in exposure.totals.total.items:
        if item.estimate_id in included:
            continue
        mentioned = any(is_about(key, item) for key in keys_by_subject.get(subject_of(item), ()))
        if (kind := _kind_of(item, membership)) and (
            kind in ("to_assess", "unknown") or not mentioned
        ):
            by_kind[kind].append(item)
    for kind, items in by_kind.items():
        # A restriction has no dollars to add to a sum, so it keeps a row of its own.
        summed = [item for item in items if not item.restriction]
        # The state's own work comes first, so what merely waits takes one row.
        waits = membership.is_state and kind in ("owed", "pending")
        if len(summed) > (1 if waits else MOST_ALIKE):
            yield _several(kind, summed, membership)
            items = [item for item in items if item.restriction]
        yield from (_one(kind, item, membership) for item in items)


def restrictions(exposure: Exposure) -> Iterator[Concern]:
    for item in exposure.totals.restrictions:
        title, url = f"{item.title} is in force", item.get_absolute_url()
        yield Concern("restriction", title, url, item.plan, item.restriction, grave=True)


def _kind_of(item: Item, membership: Membership) -> str:
    if item.amount is None:
        return "unknown"
    if not (item.amount or item.restriction):
        return ""
    if item.stage == Stage.OWED:
        return "disputed" if item.disputed else "owed"
    if item.stage == Stage.PENDING_ASSESSMENT:
        return "to_assess" if item.ready and membership.is_state else "pending"
    if item.stage == Stage.UNDER_REVIEW:
        return "under_review"
    # The state can do nothing about an open period, and the plan can.
    return "" if membership.is_state else "projected"


def _explained(kind: str, membership: Membership) -> str:
    return {
        "to_assess": left_to(Permission.REVIEW_CASES, membership),
        "pending": "The state has not assessed it.",
        "under_review": "The full amount is at stake until the review is complete.",
        "projected": "There is still time to lower this.",
    }.get(kind, "")


def _one(kind: str, item: Item, membership: Membership) -> Concern:
    why = item.blocked or (item.note if kind in ("pending", "disputed") else "")
    terms = item.restriction and f"If it is imposed: {item.restriction}"
    return Concern(
        kind,
        _WORDS[kind][0].format(item),
        item.get_absolute_url(),
        item.plan,
        sentences(why or _explained(kind, membership), terms),
        due=item.due,
        amount=item.cost or None,
        grave=item.amount is None or bool(item.restriction),
    )


def _several(kind: str, items: list[Item], membership: Membership) -> Concern:
    _, title, anchor = _WORDS[kind]
    largest = max(items, key=lambda item: item.cost or 0)
    named = f"{largest} ({largest.plan})" if membership.is_state else str(largest)
    example = (
        f"The largest is {named}, at {dollars(largest.cost)}."
        if largest.cost
        else f"One is {named}. {largest.blocked}"
    )
    return Concern(
        kind,
        title.format(f"{len(items):,}"),
        reverse("money", fragment=str(anchor) or None),
        sole_plan(item.plan for item in items),
        sentences(example, "" if kind == "pending" else _explained(kind, membership)),
        due=min((item.due for item in items if item.due), default=None),
        amount=Decimal(0) - sum(item.amount for item in items if item.amount) or None,
        grave=kind == "unknown",
    )
