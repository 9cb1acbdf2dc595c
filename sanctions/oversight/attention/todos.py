"""To-dos, each with the money that turns on it."""

from collections import defaultdict
from decimal import Decimal

from django.db.models import QuerySet
from django.urls import reverse

from portal.accounts.roles import Permission
from portal.activity.models import Todo
from portal.activity.notifications.todos import due_from
from portal.wording import dollars
from sanctions.ledger.reports.exposure import Exposure
from sanctions.ledger.reports.stages import Item, Stage
from sanctions.oversight.attention.ranking import (
    Concern,
    left_to,
    or_summed_up,
    sentences,
    sole_plan,
)

_FIELDS = ("key", "title", "url", "plan", "due", "permission", "assignee", "for_plan")


def concerns(exposure: Exposure) -> list[Concern]:
    membership, plans = exposure.member, exposure.plans
    stakes = defaultdict(list)
    for item in exposure.totals.items:
        if subject := subject_of(item):
            stakes[subject].append(item)
    own, pends = [], []
    rows = _todos(exposure).values_list(*_FIELDS)
    for key, title, url, plan, due, permission, assignee, for_plan in rows:
        concern = Concern("todo", title, url, plans[plan], due=due, key=key)
        if membership.is_state and for_plan:
            concern.kind, concern.title = "pends", f"The plan must {title[:1].lower()}{title[1:]}"
            pends.append(concern)
            continue
        if assignee == membership.pk:
            concern.assigned = True
        elif not membership.is_state:
            concern.detail = left_to(permission, membership)
        if items := stakes.get(key.rpartition(":")[0]):
            _add_stake(concern, items, paying=key.endswith(":pay"))
        own.append(concern)
    return own + or_summed_up(pends, lambda: _all_pends(pends))


def subject_of(item: Item) -> str:
    """Return how the keys of the to-dos about this amount begin."""
    if item.sanction_id:
        return f"sanction:{item.sanction_id}"
    return f"worksheet:{item.worksheet_id}" if item.worksheet_id else ""


def is_about(key: str, item: Item) -> bool:
    """A to-do about a proposal is for the proposal's amount, and any other for the balance."""
    proposed = key.endswith((":intent", ":respond", ":approve"))
    posted = item.stage in (Stage.OWED, Stage.OWED_TO_PLAN, Stage.IN_FORCE)
    return bool(item.worksheet_id) or posted != proposed


def _todos(exposure: Exposure) -> QuerySet[Todo]:
    """Return the person's own, and those that are another's but that the person must know of."""
    membership = exposure.member
    own, everyone = due_from(membership), Todo.visible_to(membership)
    if Permission.OVERSEE_INTAKE in membership.can:
        own |= everyone.filter(key__startswith="pends:")
    elif {Permission.ANSWER_NOTICES, Permission.CERTIFY} & set(membership.can):
        own = everyone
    # An uncertified file is listed with the files, under its name.
    own = own.exclude(key__startswith="certify:").order_by("pk")
    return own.filter(plan=exposure.plan) if exposure.plan else own


def _add_stake(concern: Concern, items: list[Item], *, paying: bool) -> None:
    items = [i for i in items if is_about(concern.key, i)]
    items = [i for i in items if paying or i.stage != Stage.OWED_TO_PLAN]
    concern.amount = sum((abs(i.amount) for i in items if i.amount), Decimal(0)) or None
    if concern.amount:  # it has a column of its own
        concern.title = concern.title.removesuffix(f" ({dollars(concern.amount)})")
    if items and items[0].title not in concern.title:
        concern.detail = sentences(f"{items[0]}.", concern.detail)
    concern.grave = any(item.amount is None or item.restriction for item in items)


def _all_pends(pends: list[Concern]) -> Concern:
    first = min(pends, key=lambda concern: (concern.due is None, concern.due))
    return Concern(
        "pends",
        f"{len(pends)} plans have claims to correct",
        reverse("plans"),
        sole_plan(concern.plan for concern in pends),
        f"The earliest deadline is {first.plan}'s.",
        due=first.due,
    )
