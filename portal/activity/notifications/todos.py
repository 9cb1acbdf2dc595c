"""What is due from whom. Opening a to-do is a hand-over, so it also sends an e-mail."""

from datetime import date

from django.db.models import F, Q, QuerySet

from portal.accounts import files_only
from portal.accounts.models import Membership, Plan
from portal.accounts.roles import PLAN_ROLES, Permission, roles_with
from portal.activity.models import Todo
from portal.activity.notifications import mail
from portal.wording import long_date

SOONEST_FIRST = (F("due").asc(nulls_last=True), "pk")


def assign(
    key: str,
    *,
    plan: Plan,
    to: Permission,
    title: str,
    url: str,
    due: date | None = None,
    assignee: Membership | None = None,
) -> None:
    """Open or update the to-do with this key. `title` goes into e-mail: our own words only.

    `assignee` counts only at a hand-over. After that the to-do stays with whoever has it.
    """
    fields = {"plan": plan, "title": title, "url": url, "due": due}
    if Todo.unscoped.filter(key=key, permission=to).update(**fields):
        return
    handed_over = {
        "for_plan": all(role in PLAN_ROLES for role in roles_with(to)),
        "permission": to,
        "assignee": assignee,
        "told_on": plan.state.today(),
    }
    todo, _ = Todo.unscoped.update_or_create(key=key, defaults=fields | handed_over)
    mail.tell(owed_by(todo), f"{title} ({plan})", url, deadline_in_words(due))


def give(todo: Todo, assignee: Membership | None) -> None:
    """Call it from an action that has checked who may do so."""
    Todo.unscoped.filter(pk=todo.pk).update(assignee=assignee)


def close(key: str) -> None:
    Todo.unscoped.filter(key=key).delete()


def owed_by(todo: Todo) -> list[Membership]:
    """Work that was assigned to someone who has left goes back to everyone."""
    holders = mail.holders(Permission(todo.permission), todo.plan)
    holders = [
        each for each in holders if not each.files_only or files_only.is_about_files(todo.url)
    ]
    return [member for member in holders if member.pk == todo.assignee_id] or holders


def due_from(member: Membership) -> QuerySet[Todo]:
    """Soonest first."""
    mine = Q(assignee=None) | Q(assignee=member) | Q(assignee__active=False)
    todos = Todo.visible_to(member).filter(mine, permission__in=list(member.can))
    if member.files_only:
        links = todos.values_list("pk", "url")
        todos = todos.filter(pk__in=[pk for pk, url in links if files_only.is_about_files(url)])
    return todos.select_related("plan").order_by(*SOONEST_FIRST)


def deadline_in_words(due: date | None) -> str:
    return f"It is due by {long_date(due)}." if due else ""
