"""Give every claim that was read exactly one outcome."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

from portal.periods import Period
from portal.reference_data import code_lists, snapshots
from portal.reference_data.code_lists.editions import CodeLists
from portal.reference_data.models import Snapshot
from portal.rulebooks.schema import Measure, Rulebook
from portal.sql_text import parts_for
from portal.submissions import resendable, store
from portal.submissions.adjudication import edits
from portal.submissions.adjudication.claim_edits import apply_edits
from portal.submissions.adjudication.condition_edits import apply_conditions
from portal.submissions.adjudication.files import FileAtHand, list_files
from portal.submissions.adjudication.plausibility import apply_plausibility
from portal.submissions.adjudication.verdicts import settle_chains
from portal.submissions.models import Submission
from portal.submissions.store import CLAIMS_PER_SUBMISSION, Store
from portal.warehouse import Warehouse

SQL = Path(__file__).parent
_FEW_CLAIMS = 20_000


@dataclass(frozen=True)
class Adjudicated:
    outcomes: dict[str, int]
    causes: list[dict[str, Any]]
    months: list[str]
    depends_on: list[int]


@dataclass(frozen=True)
class Basis:
    """What a file is judged against."""

    earlier: Iterable[Submission]
    deleted_pends: list[int]
    references: Mapping[str, Snapshot]

    @classmethod
    def now(cls, submission: Submission) -> "Basis":
        plan = submission.plan
        earlier = store.submissions_of(plan, test=submission.test).filter(pk__lt=submission.pk)
        return cls(earlier, store.deleted_pends(plan), snapshots.in_force(plan))


def adjudicate(
    submission: Submission, rules: Rulebook, warehouse: Warehouse, basis: Basis | None = None
) -> Adjudicated:
    """Judge the warehouse's `claims`. Leaves `judged` and the `*_to_store` tables there."""
    file = FileAtHand(submission, warehouse.column("SELECT unit FROM units"))
    return adjudicate_together([file], rules, warehouse, basis)[0]


def adjudicate_together(
    files: Sequence[FileAtHand], rules: Rulebook, warehouse: Warehouse, basis: Basis | None = None
) -> list[Adjudicated]:
    """Give the outcomes that judging the files one by one would, or else raise Unalike.

    They are one plan's, in order of receipt, and have the same `rules_on` their days.
    """
    submissions = [file.submission for file in files]
    first = submissions[0]
    basis = basis or Basis.now(first)
    history, references = Store(warehouse, basis.earlier, basis.deleted_pends), basis.references
    for kind in ("enrollment", "providers"):
        snapshots.attach(warehouse, kind, references.get(kind))
    if enrollment := references.get("enrollment"):
        for submission in submissions:
            submission.enrollment_checked = enrollment.pk
    if first.again_of:
        first.claims = resendable.keep_only_those_of(first.again_of, warehouse)
        first.refused = 0

    day = first.first_sending.received_on
    warehouse.define(SQL / "macros.sql")
    list_files(files, warehouse)
    found, prefixes = _survey(warehouse)
    apply_edits(day, rules, warehouse, found, has_providers="providers" in references)
    lists = CodeLists.in_snapshot(references.get(code_lists.KIND))
    apply_plausibility(rules, lists, warehouse)
    apply_conditions(first.plan, day, rules, warehouse, lists, by_file=len(files) > 1)
    rests_on = settle_chains(submissions, rules, history, found, prefixes)
    warehouse.run(
        parts_for(SQL / "outcomes.sql", ["verdicts"] if rests_on else []),
        failure=rules.intake.failure,
        size=CLAIMS_PER_SUBMISSION,
    )
    warehouse.define_later(SQL / "to_store.sql")
    return _summaries(submissions, rules, warehouse, rests_on)


def rules_on(rules: Rulebook) -> Callable[[date], object]:
    """Return a function that is equal for two days of receipt if the same edits apply on both."""
    changes = [given.starts for given in edits.own_conditions(rules).values() if given.starts]
    changes.append(edits.parameters_of("default_provider", rules).barred_from)
    # Business days are counted with the holidays of the years around a file's own.
    return lambda day: (day.year, [day >= change for change in changes])


def _survey(warehouse: Warehouse) -> tuple[set[str], list[str]]:
    """Return the kinds of claim that call for a step of their own, and the prefixes named."""
    found = warehouse.row(
        """SELECT bool_or(status = 'denied') AS denied,
                  bool_or(charge <> coalesce(line_charges, 0)) AS unbalanced,
                  bool_or(frequency <> '1') AS corrections,
                  bool_or(frequency <> '1' AND prescription_key IS NOT NULL) AS prescriptions,
                  list(DISTINCT upper(original_claim_id[:12]))
                      FILTER (length(original_claim_id) = 19) AS prefixes, count(*) AS claims
           FROM claims"""
    )
    warehouse.holds_little = found.pop("claims") <= _FEW_CLAIMS
    prefixes = found.pop("prefixes") or []
    return {name for name, is_found in found.items() if is_found}, prefixes


def _looks_past_receipt(measure: Measure) -> bool:
    """Return whether it is a ratio over anything but claims or files by their day of receipt."""
    keys = measure.parameters
    by_receipt = keys.get("dated_by", "received_on") == "received_on"
    return measure.kind == "ratio" and not (by_receipt and keys["rows"] in ("claims", "files"))


def _summaries(
    files: Sequence[Submission],
    rules: Rulebook,
    warehouse: Warehouse,
    rests_on: dict[int, set[int]],
) -> list[Adjudicated]:
    found = {file.pk: Adjudicated({}, [], [], sorted(rests_on.get(file.pk, ()))) for file in files}
    for row in warehouse.rows(
        "SELECT judged_in, outcome, count(*) AS claims FROM judged GROUP BY ALL"
    ):
        found[row["judged_in"]].outcomes[row["outcome"]] = row["claims"]
    resting = [pk for pk, others in rests_on.items() if others]
    needs = {"resting", "several" if len(files) > 1 else "alone"} if resting else set()
    last_days = {file.pk: file.received_on for file in files}
    for row in warehouse.rows(
        parts_for(SQL / "months.sql", needs),
        resting=resting,
        has_ratios=any(map(_looks_past_receipt, rules.measures.values())),
    ):
        if row["first_day"] <= last_days[row["file"]]:
            found[row["file"]].months.append(str(Period.containing(row["first_day"], "month")))
    known = edits.edits_of(rules)
    for cause in warehouse.rows(
        """SELECT judged_in, edit, critical, count(DISTINCT n) AS claims,
                  count(DISTINCT n) FILTER (outcome = 'pended') AS pended
           FROM found_edits GROUP BY ALL ORDER BY critical DESC, claims DESC, edit"""
    ):
        if (edit := known[cause["edit"]]) is not edits.EDITS.get(cause["edit"]):
            cause |= {"title": edit.title, "mend": edit.fix}
        found[cause.pop("judged_in")].causes.append(cause)
    return list(found.values())
