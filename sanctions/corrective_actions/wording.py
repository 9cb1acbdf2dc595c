"""Findings and cases in words."""

from collections.abc import Iterable

from django.db.models import Q, QuerySet

from measures.scorecards.wording import rate_name, rate_of, standard_of
from portal.periods import Period
from portal.rulebooks.models import rules_of
from portal.rulebooks.schema import Rulebook
from portal.wording import day, long_date
from sanctions.corrective_actions.models import Cap, ExceptionRequest, Finding, Matter

_MOST_NAMED = 2
_LONGEST_SUBJECT = 200
_DEADLINES = {
    "sent": "{plan_has} until {due} to answer.",
    "answered": "The state's decision is due by {due}.",
    "with_plan": "{plan_has} until {due} to propose or agree to a version.",
    "with_state": "The state's response is due by {due}.",
    "pending": "The state's decision is due by {due}.",
}


def shortfall(finding: Finding) -> str:
    """Write the figures of a missed standard. Other findings have only their description."""
    result = finding.result
    if not (result and result.status == result.Status.NOT_MET):
        return ""
    figure = f"{rate_of(result)} {rate_name(result).lower()}".strip()
    return f"{figure}, against a standard of {standard_of(result)}"


def area_of(findings: Iterable[Finding]) -> str:
    """Suggest a notice's area of noncompliance."""
    areas = dict.fromkeys(f.result.rule.group if f.result else f.title for f in findings)
    return ", ".join(areas)[:200]


def section_of(finding: Finding, rules: Rulebook) -> str:
    """Return the section of the contract that the finding rests on, or nothing if none is known."""
    rule = finding.result.rule if finding.result else rules.measures.get(finding.measure)
    return finding.section or (rule and rule.source) or ""


def sections_of(matter: Matter) -> list[str]:
    rules = rules_of(matter.plan.state)
    if isinstance(matter, ExceptionRequest):
        return [
            rules.measures[key].source or "" for key in matter.measures if key in rules.measures
        ]
    findings = _findings_in(matter).prefetch_related("result__run__rulebook")
    return [section_of(finding, rules) for finding in findings]


def _findings_in(matter: Matter) -> QuerySet[Finding]:
    return Finding.unscoped.filter(Q(notice__case=matter.case) | Q(cap__case=matter.case))


def subject_of(matter: Matter) -> str:
    """Say what a case is about. It goes into e-mail, so it has nothing that a person typed."""
    if isinstance(matter, ExceptionRequest):
        return str(matter.case.title)  # one of the rulebook's circumstances
    return subject_of_findings(list(_findings_in(matter)), rules_of(matter.plan.state))


def subject_of_findings(findings: list[Finding], rules: Rulebook) -> str:
    names = list(
        dict.fromkeys(
            rules.measures[finding.measure].title
            if finding.measure in rules.measures
            else f"Finding of {day(finding.raised_on)}"
            for finding in findings
        )
    )
    subject = "; ".join(names[:_MOST_NAMED])[:_LONGEST_SUBJECT]
    if len(names) > _MOST_NAMED:
        subject += f" and {len(names) - _MOST_NAMED} more"
    periods = {finding.period for finding in findings}
    if len(periods) == 1 and (period := periods.pop()):
        subject += f", {Period.parse(period).label}"
    return subject


def what_comes_next(matter: Matter, *, for_state: bool) -> str:
    if matter.status in _DEADLINES and matter.due:
        plan_has = "The plan has" if for_state else "You have"
        return _DEADLINES[matter.status].format(plan_has=plan_has, due=long_date(matter.due))
    if isinstance(matter, Cap) and matter.agreed and matter.in_force:
        if milestone := matter.milestones.filter(done_on=None).first():
            return f"The next milestone is due by {long_date(milestone.due)}."
        return f"The CAP's target date is {long_date(matter.agreed.terms.target_date)}."
    if matter.status == Cap.Status.NOT_MET:
        return "The case is closed, and the state may now propose a sanction."
    return "The case is closed."
