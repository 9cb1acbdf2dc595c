"""What is due from whom. Opening a to-do is a hand-over, so it also sends an e-mail."""

from datetime import date

from django.db.models import F, QuerySet

from portal.accounts.models import Member, Plan
from portal.accounts.roles import PLAN_ROLES, Permission, roles_with
from portal.activity import mail
from portal.activity.models import Todo


def assign(
    key: str, *, plan: Plan, to: Permission, title: str, url: str, due: date | None = None
) -> None:
    """Open or update the to-do with this key. `title` goes into e-mail: our own words only."""
    for_plan = all(role in PLAN_ROLES for role in roles_with(to))
    before = Todo.unscoped.filter(key=key).values_list("permission", flat=True).first()
    fields = {"for_plan": for_plan, "permission": to, "title": title, "url": url, "due": due}
    Todo.unscoped.update_or_create(key=key, defaults={"plan": plan, **fields})
    if before != to:
        deadline = f"It is due by {due:%B} {due.day}, {due.year}." if due else ""
        mail.tell(mail.holders(to, plan), f"{title} ({plan})", url, deadline)


def close(key: str) -> None:
    Todo.unscoped.filter(key=key).delete()


def due_from(member: Member) -> QuerySet[Todo]:
    """Soonest first."""
    todos = Todo.visible_to(member).filter(permission__in=list(member.can))
    return todos.select_related("plan").order_by(F("due").asc(nulls_last=True), "pk")
