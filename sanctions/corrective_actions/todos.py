"""Work out what is due from each side, from where a case stands, and tell them."""

from datetime import date

from django.urls import reverse

from portal.accounts.models import Membership, Plan
from portal.activity.notifications import mail, todos
from portal.rulebooks.deadlines import due_date
from portal.rulebooks.models import rules_of
from portal.wording import counted
from sanctions.corrective_actions.models import Cap, Case, Finding, Matter
from sanctions.corrective_actions.transitions import PERMISSION_OF, PLAN, STATE, side_of
from sanctions.corrective_actions.wording import subject_of, subject_of_findings

# For each status in which a move is owed: by whom, the rulebook's deadline, and the to-do.
OWED = {
    "sent": (PLAN, "answer_notice", "Answer notice {}"),
    "answered": (STATE, "decide_answer", "Decide on the answer to notice {}"),
    "with_plan": (PLAN, "propose_cap", "Propose or agree to a version of CAP {}"),
    "with_state": (STATE, "review_cap", "Review CAP {}"),
    "pending": (STATE, "decide_exception", "Decide on exception request {}"),
}


def after_move(matter: Matter, by: Membership | None, *, tell: bool = True) -> None:
    """Save the matter, start the next deadline, and hand it to whoever is next."""
    state, owed = matter.plan.state, OWED.get(matter.status)
    matter.due = due_date(state, owed[1], state.today()) if owed else None
    matter.save()
    Case.unscoped.filter(pk=matter.case.pk).update(open=bool(owed) or matter.status == "active")
    todos.close(key_of(matter.case))
    refresh(matter)
    if tell and not owed:
        now = f'"{matter.get_status_display()}"'  # type: ignore[attr-defined]
        tell_other_side(matter, by, f"The status of {matter} is now {now}")


def key_of(case: Case, duty: str = "move") -> str:
    return f"case:{case.pk}:{duty}"


def refresh(matter: Matter) -> None:
    duties: dict[str, tuple[str, str, date | None] | None] = {"move": None}
    if matter.status in OWED:
        side, _, title = OWED[matter.status]
        duties["move"] = (side, title.format(matter.number), matter.due)
    if isinstance(matter, Cap):
        duties |= _duties_under(matter)
    subject = subject_of(matter) if any(duties.values()) else ""
    for name, duty in duties.items():
        if duty is None:
            todos.close(key_of(matter.case, name))
            continue
        side, title, due = duty
        todos.assign(
            key_of(matter.case, name),
            plan=matter.plan,
            to=PERMISSION_OF[side],
            title=f"{title}: {subject}" if subject else title,
            url=matter.get_absolute_url(),
            due=due,
            assignee=matter.case.reviewer if side == STATE else None,
        )


def _duties_under(cap: Cap) -> dict[str, tuple[str, str, date | None] | None]:
    state = cap.plan.state
    duties: dict[str, tuple[str, str, date | None] | None]
    duties = dict.fromkeys(["milestone", "close", "late"])
    missed = [cap.due] if cap.status == Cap.Status.WITH_PLAN and cap.due else []
    if cap.agreed and cap.in_force:
        closing = due_date(state, "review_cap", cap.agreed.terms.target_date)
        duties["close"] = (STATE, f"Close {cap} as met or not met", closing)
        if milestone := cap.milestones.filter(done_on=None).first():
            duties["milestone"] = (PLAN, f"Complete the next milestone of {cap}", milestone.due)
            missed.append(milestone.due)
    if missed and min(missed) < state.today():
        title = f"Follow up on a missed deadline in {cap}"
        duties["late"] = (STATE, title, due_date(state, "review_cap", min(missed)))
    return duties


def tell_other_side(matter: Matter, by: Membership | None, subject: str) -> None:
    for side in {PLAN, STATE} - {side_of(by)}:
        tell(matter, side, subject)


def tell(matter: Matter, side: str, subject: str) -> None:
    people = mail.holders(PERMISSION_OF[side], matter.plan)
    people = [each for each in people if each.pk == matter.case.reviewer_id] or people
    mail.tell(people, f"{subject} ({matter.plan})", matter.get_absolute_url())


def refresh_findings(plan: Plan) -> None:
    waiting = list(Finding.unscoped.filter(plan=plan, status=Finding.Status.OPEN))
    if not waiting:
        todos.close(f"findings:{plan.pk}")
        return
    subject = subject_of_findings(waiting, rules_of(plan.state))
    todos.assign(
        f"findings:{plan.pk}",
        plan=plan,
        to=PERMISSION_OF[STATE],
        title=f"Send a notice for {counted(len(waiting), 'finding')}: {subject}",
        url=reverse("notice-new", args=[plan.pk]),
        due=min(finding.notice_due for finding in waiting),
    )
