from collections.abc import Sequence
from typing import Any

from django.db import transaction

from measures.actions.exclusions import excusable, leave_out
from portal.accounts.models import Membership
from portal.accounts.roles import Permission
from portal.problems import BadInput, Conflict
from portal.rulebooks.models import rules_of
from portal.rulebooks.schema import Rulebook
from portal.web.uploads import Upload
from portal.wording import day
from sanctions.corrective_actions import timeline, timing, todos, transitions
from sanctions.corrective_actions.models import Case, ExceptionRequest
from sanctions.corrective_actions.timeline import IF_YOU_DISAGREE, Letter

DECISIONS = {"approve": "approved", "deny": "denied"}
MOST_CLAIM_IDS = 5000


@transaction.atomic
def request_exception(
    *,
    circumstance: str,
    explanation: str,
    by: Membership,
    documents: Sequence[Upload] = (),
    **scope: Any,
) -> ExceptionRequest:
    """`scope` takes the fields of ExceptionRequest.SCOPE. A claim must meet all that are given."""
    by.require(Permission.ANSWER_NOTICES)
    assert by.plan
    plan, rules = by.plan.locked(), rules_of(by.state)
    asked = ExceptionRequest(
        plan=plan, circumstance=circumstance, explanation=explanation, requested_by=by, **scope
    )
    _check(asked, rules)
    if not documents:
        raise BadInput.at(
            "documents", "missing", "Attach a document that supports the circumstance."
        )
    for other in ExceptionRequest.unscoped.filter(plan=plan, status=asked.Status.PENDING):
        if _scope_of(other) == _scope_of(asked):
            raise Conflict(
                f"{other} already covers the same claims, and is waiting for the state's decision."
            )
    cited = rules.acceptable_circumstances[circumstance]
    asked.case = Case.unscoped.create(plan=plan, title=cited[:200])
    todos.after_move(asked, by)
    timeline.record(
        asked,
        "exception.requested",
        "The plan requested an exception",
        by=by,
        text=explanation,
        facts={"Decision due": day(asked.due)},
        documents=documents,
    )
    return asked


def _check(asked: ExceptionRequest, rules: Rulebook) -> None:
    if asked.circumstance not in rules.acceptable_circumstances:
        message = "Choose one of the circumstances that the contract lists."
        raise BadInput.at("circumstance", "unknown", message)
    offered = excusable(rules)
    if not asked.measures or not set(asked.measures) <= set(offered):
        message = f"Choose one or more measures that allow exceptions: {', '.join(offered)}."
        raise BadInput.at("measures", "unknown", message)
    for dates in ("served", "received"):
        first, last = getattr(asked, f"{dates}_from"), getattr(asked, f"{dates}_to")
        if bool(first) != bool(last):
            lacking = f"{dates}_to" if first else f"{dates}_from"
            raise BadInput.at(lacking, "missing", "Enter both the first date and the last.")
        if first and last < first:
            raise BadInput.at(f"{dates}_to", "order", "The last date is before the first.")
    timing.check_exception_dates(asked)
    if not (asked.claim_ids or asked.served_from or asked.received_from):
        message = "Identify the claims by dates of service, dates of receipt or claim IDs."
        raise BadInput.at("served_from", "missing", message)
    if len(asked.claim_ids) > MOST_CLAIM_IDS:
        message = f"List at most {MOST_CLAIM_IDS:,} claims, or enter dates instead."
        raise BadInput.at("claim_ids", "too_many", message)


def _scope_of(asked: ExceptionRequest) -> dict[str, Any]:
    return {name: getattr(asked, name) for name in asked.SCOPE}


def scope_in_words(asked: ExceptionRequest, rules: Rulebook) -> dict[str, str]:
    titles = [rules.measures[key].title if key in rules.measures else key for key in asked.measures]
    words = {"Measures": "; ".join(titles), "Type of claim": asked.claim_type.capitalize() or "Any"}
    if asked.served_from:
        words["Dates of service"] = f"{day(asked.served_from)} to {day(asked.served_to)}"
    if asked.received_from:
        words["Dates of receipt"] = f"{day(asked.received_from)} to {day(asked.received_to)}"
    if asked.claim_ids:
        words["Claims listed"] = f"{len(asked.claim_ids):,}"
    return words


@transaction.atomic
def decide_exception(
    *,
    exception: ExceptionRequest,
    decision: str,
    reason: str,
    by: Membership,
    turn: int | None = None,
) -> None:
    """`decision` is approve or deny."""
    step = DECISIONS[decision]
    exception = transitions.take(exception, step, by, turn)
    todos.after_move(exception, by)
    if step == "approved":
        leave_out(
            state=by.state,
            plan=exception.plan,
            label=str(exception),
            url=exception.get_absolute_url(),
            by=by,
            **_scope_of(exception),
        )
    effect = "are excluded from" if step == "approved" else "still count in"
    timeline.record(
        exception,
        f"exception.{step}",
        f"The state {step} the exception",
        by=by,
        text=reason,
        facts=scope_in_words(exception, rules_of(by.state)),
        letter=Letter(
            f"We have {step} your request for an exception. "
            f"The claims that it covers {effect} the measures below.",
            title=f"Exception Request {step.title()}",
            rights=IF_YOU_DISAGREE if step == "denied" else "",
        ),
    )


@transaction.atomic
def withdraw_exception(
    *, exception: ExceptionRequest, reason: str, by: Membership, turn: int | None = None
) -> None:
    exception = transitions.take(exception, "withdrawn", by, turn)
    todos.after_move(exception, by)
    timeline.record(
        exception, "exception.withdrawn", "The plan withdrew its request", by=by, text=reason
    )
