"""Say what a scorecard rests on that its folder cannot carry."""

from collections.abc import Iterator
from typing import Any

from django.utils.text import get_text_list

from measures.engine.inputs import EDITION
from measures.scorecards.reproduction.history import History
from portal.reference_data import code_lists
from portal.reference_data.models import Snapshot
from portal.reference_data.reference import KINDS
from portal.rulebooks.models import HolidayEdit, RulebookVersion
from portal.submissions.adjudication.plausibility_edits import ON_CODES

# These hold for every folder.
ALWAYS = (
    "Notices, corrective action plans, exceptions, studies, cost reports, worksheets and disputes "
    "are not in a folder. An amount that turns on one of them is missing or different.",
    "The amounts are what the rules give on these results. The ledger may differ where the state "
    "has waived, adjusted or restated an amount, or where a rule looks back to a period that was "
    "made final on other data.",
    "Test files, checks, and files that were withdrawn or not yet certified are left out.",
)
# The facts of a run that come from records that a folder has no table for.
_RECORDS = {
    "study": "a study",
    "claims_file": "the plan's own claims file",
    "risk": "a risk adjustment",
    "final": "earlier years' final results",
}


def limits_of(history: History) -> list[str]:
    """Return the reasons why this folder's results may differ from the scorecard's."""
    return [*_withheld(history), *_decisions(history), *_changes(history)]


def _withheld(history: History) -> Iterator[str]:
    if history.membership.is_state:
        return
    if history.comparing:
        yield (
            "Other plans' members and claims are never in a plan's folder, so these measures "
            f"may differ: {'; '.join(history.comparing)}. The state's or an auditor's folder has them."
        )
    used = history.inputs.snapshots.keys() - {"enrollment", "providers", code_lists.KIND}
    if titles := [kind.layout.title.lower() for key, kind in KINDS.items() if key in used]:
        yield (
            f"Plans are not shown the state's {get_text_list(titles, 'or')}, so measures that "
            "count care from there may be lower."
        )


def _decisions(history: History) -> Iterator[str]:
    inputs, files = history.inputs, history.files_of(history.plan)
    if inputs.exclusions:
        yield (
            "An exception or a declared outage leaves claims out of this scorecard. In the "
            "folder those claims count."
        )
    if inputs.deleted_pends:
        yield "Pends were deleted with the state's consent. In the folder they are still open."
    if inputs.correction_orders:
        yield "The state ordered encounters corrected. Those orders are not in the folder."
    if inputs.clock_changes:
        yield "The state held or restarted the time to correct claims. In the folder that time ran on."
    if any(file.again_of_id and not file.judges_again for file in files):
        yield (
            "The plan sent claims again after their members were enrolled. In the folder they "
            "are judged again on the day of the member list instead."
        )
    if {pk for file in files for pk in file.depends_on} - {file.pk for file in files}:
        yield (
            "Some claims replace, void or repeat claims in a file that was not certified. That "
            "file is not in the folder, so their outcomes may differ."
        )
    for name, what in _RECORDS.items():
        measures = history.run.rulebook.rules.measures
        if titles := [measures[k].title for k, f in inputs.facts.items() if _has(f, name)]:
            yield f"These measures use {what}, which the folder does not hold: {'; '.join(titles)}."
    if HolidayEdit.unscoped.filter(state=history.plan.state_id).exists():
        yield "The state has edited its holidays. The folder counts business days by the rulebook's."


def _has(facts_by_period: dict[str, Any], name: str) -> bool:
    return any(isinstance(facts, dict) and facts.get(name) for facts in facts_by_period.values())


def _changes(history: History) -> Iterator[str]:
    run, rules = history.run, history.run.rulebook.rules
    judged_under = {file.rulebook_id for file in history.files_of(history.plan) if file.rulebook_id}
    if earlier := [
        str(version.number)
        for version in RulebookVersion.unscoped.filter(pk__in=judged_under).order_by("number")
        if (version.rules.edits, version.rules.intake) != (rules.edits, rules.intake)
    ]:
        yield (
            f"Some files were judged under other intake rules (version {', '.join(earlier)} of "
            f"the rulebook). In the folder all are judged under version {run.rulebook.number}."
        )
    providers = Snapshot.unscoped.filter(state=history.plan.state_id, kind="providers")
    critical = (key for key, edit in rules.edits.items() if edit.severity == "critical")
    if any("provider" in key for key in critical) and providers.count() > 1:
        yield (
            "The provider file has changed over time, and a claim can fail on its provider. In "
            "the folder all claims are judged against the one that the scorecard used."
        )
    if Snapshot.unscoped.filter(state=history.plan.state_id, kind=code_lists.KIND).exists() and any(
        edit.severity == "critical"
        and (key in ON_CODES or "is_valid" in edit.parameters.get("fails_when", ""))
        for key, edit in rules.edits.items()
    ):
        yield (
            "A claim can fail on its codes. In the folder all claims are judged against the code "
            "lists that the scorecard used, including claims that came before those lists."
        )
    if not history.is_latest:
        yield (
            "Data has changed since these results were computed. The folder has the contract "
            "terms and reported figures of that time."
        )
    if history.inputs.edition != EDITION:
        yield (
            "These results were computed by an earlier release of Planwatch. The way that some "
            "files are read and some measures are counted has since been corrected."
        )
