"""Where a new version of a CAP starts from, and what it must hold."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from portal.problems import Problem
from portal.rulebooks.models import rules_of
from portal.wording import day
from sanctions.corrective_actions.models import Cap, Finding
from sanctions.corrective_actions.terms import Terms, measure_names
from sanctions.corrective_actions.timing import procedure_of

MOST_ROWS = 100


def starting_point(cap: Cap) -> dict[str, Any]:
    """The terms last discussed, with the contract's standard as each target that they lack."""
    last = cap.offered or (cap.agreed if cap.status == Cap.Status.ACTIVE else cap.versions.last())
    values = dict(last.content) if last else {}
    targets = {
        (finding.measure, finding.stratum, comparison): value
        for finding in _needing_target(cap)
        if finding.result and not (last and last.terms.covers(finding.measure, finding.stratum))
        for comparison, value in finding.result.bounds.items()
    }
    values["targets"] = values.get("targets", []) + [
        {"measure": measure, "stratum": stratum, "comparison": comparison, "value": value}
        for (measure, stratum, comparison), value in targets.items()
    ]
    return values


def _needing_target(cap: Cap) -> list[Finding]:
    names = measure_names(rules_of(cap.plan.state))
    findings = cap.findings.filter(clearance="").select_related("result")
    return [finding for finding in findings if (finding.measure, finding.stratum) in names]


def new_dates(terms: Terms, cap: Cap) -> Iterator[tuple[str, str, date]]:
    """Yield the field, the name and the day of each date that is not already in force."""
    in_force = {(milestone.title, milestone.due) for milestone in cap.milestones.all()}
    for number, milestone in enumerate(terms.milestones, 1):
        if (milestone.title, milestone.due) not in in_force:
            yield "milestones", f"Milestone {number}", milestone.due
    if not (cap.agreed and cap.agreed.terms.target_date == terms.target_date):
        yield "target_date", "The target date", terms.target_date


def faults_in(terms: Terms, cap: Cap) -> list[Problem]:
    today, names = cap.plan.state.today(), measure_names(rules_of(cap.plan.state))
    faults = []
    if not terms.actions:
        faults.append(("actions", "Enter at least one action, with its owner."))
    if not terms.milestones:
        faults.append(("milestones", "Enter at least one milestone, with its date."))
    if terms.target_date < today:
        faults.append(("target_date", "The target date cannot be in the past."))
    if terms.target_date.year > today.year + 10:
        faults.append(("target_date", "The target date is over ten years away. Check the year."))

    known = {(m.title, m.due) for version in cap.versions.all() for m in version.terms.milestones}
    if procedure_of(cap.plan.state).check_dates:
        known = {(m.title, m.due) for m in cap.milestones.all()}
    titles = [milestone.title for milestone in terms.milestones]
    for number, milestone in enumerate(terms.milestones, 1):
        if milestone.due > terms.target_date:
            when = day(terms.target_date)
            faults.append(("milestones", f"Milestone {number} is after the target date, {when}."))
        if milestone.due < today and (milestone.title, milestone.due) not in known:
            faults.append(("milestones", f"Milestone {number} is dated in the past."))
        if milestone.title in titles[: number - 1]:
            faults.append(
                ("milestones", f"Milestone {number} has the same name as an earlier one.")
            )

    for number, target in enumerate(terms.targets, 1):
        if (target.measure, target.stratum) not in names:
            faults.append(("targets", f"Target {number} is not for a measure in the rulebook."))
    for key in dict.fromkeys((f.measure, f.stratum) for f in _needing_target(cap)):
        if not terms.covers(*key):
            faults.append(("targets", f"Add a target for {names[key]}, which has a finding."))
    return [Problem("bad_terms", where, message) for where, message in faults]
