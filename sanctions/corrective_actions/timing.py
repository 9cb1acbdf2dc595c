"""When a step would come too early, or a date cannot be right (Oregon, Exhibit D, VI.A.3 to 5).

The rulebook's `corrective_action` part turns these guards on.
"""

from datetime import date, timedelta

from portal.accounts.models import State
from portal.problems import BadInput
from portal.rulebooks.deadlines import due_date
from portal.rulebooks.models import rules_of
from portal.rulebooks.schema import CorrectiveAction
from portal.wording import day
from sanctions.corrective_actions.models import Answer, Cap, ExceptionRequest, Milestone, Notice

_NO_OPTIONS = CorrectiveAction(assumption="The rulebook sets no options.")
# A date further from today than this is a slip in the year.
_MOST_YEARS = 10
_LONGEST_ADVANCE_EXCEPTION = timedelta(days=366)


def procedure_of(state: State) -> CorrectiveAction:
    return rules_of(state).corrective_action or _NO_OPTIONS


def too_early_for_not_met(cap: Cap) -> str:
    """Return why the CAP cannot be closed as not met today, or nothing if it can."""
    state = cap.plan.state
    if not procedure_of(state).wait_for_deadlines:
        return ""
    if cap.agreed:
        milestones = cap.milestones.filter(done_on=None)
        last_day = min([cap.agreed.terms.target_date, *(_last_day(m, state) for m in milestones)])
        has_until = "has until {} to meet its next date"
    elif cap.status == Cap.Status.WITH_PLAN and cap.due:
        last_day, has_until = cap.due, "has until {} to propose or agree to a version"
    else:
        return (
            f"{cap} cannot be closed as not met while the plan's proposal is waiting for the "
            "state. Agree to it or request a new version."
        )
    if state.today() > last_day:
        return ""
    return f"{cap} cannot be closed as not met yet. The plan {has_until.format(day(last_day))}."


def _last_day(milestone: Milestone, state: State) -> date:
    """A plan whose evidence was turned down gets the time that it has for any reply."""
    if not milestone.reopened_on:
        return milestone.due
    return max(milestone.due, due_date(state, "propose_cap", milestone.reopened_on))


def too_early_to_escalate(notice: Notice) -> str:
    """Return why an accepted answer still bars a CAP, or nothing if it does not."""
    state = notice.plan.state
    if notice.status != Notice.Status.ACCEPTED or not procedure_of(state).wait_for_deadlines:
        return ""
    promised = notice.answers.latest("pk").resolved_by
    if promised is None:
        return (
            "The state accepted the circumstances that the plan cited, so this notice cannot be "
            "escalated. A later failure needs a finding and a notice of its own."
        )
    if state.today() <= promised:
        return f"The state accepted the plan's solution, and the plan has until {day(promised)}."
    return ""


def not_imposable(cap: Cap) -> str:
    if procedure_of(cap.plan.state).state_may_impose:
        return ""
    return "This state's rulebook does not allow a CAP to be imposed. Propose a version instead."


def check_answer_dates(answer: Answer) -> None:
    state = answer.notice.plan.state
    if not procedure_of(state).check_dates:
        return
    today = state.today()
    if answer.resolved_by and answer.resolved_by < today:
        message = (
            "This date has passed. If the work is already done, enter today's date and say in the "
            "explanation when it was finished."
        )
        raise BadInput.at("resolved_by", "in_the_past", message)
    for field, given in (("starts_on", answer.starts_on), ("resolved_by", answer.resolved_by)):
        if given and abs(given.year - today.year) > _MOST_YEARS:
            message = "This date is over ten years from today. Check the year."
            raise BadInput.at(field, "out_of_range", message)


def check_exception_dates(asked: ExceptionRequest) -> None:
    state = asked.plan.state
    if not procedure_of(state).check_dates:
        return
    latest = state.today() + _LONGEST_ADVANCE_EXCEPTION
    for field, given in (("served_to", asked.served_to), ("received_to", asked.received_to)):
        if given and given > latest:
            message = f"An exception can extend at most one year ahead, to {day(latest)}."
            raise BadInput.at(field, "out_of_range", message)
    if asked.served_from and asked.received_to and asked.received_to < asked.served_from:
        message = "This is before the first day of service, so the request would cover no claim."
        raise BadInput.at("received_to", "order", message)
