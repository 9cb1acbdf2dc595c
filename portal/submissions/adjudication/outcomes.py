"""Give every claim that was read exactly one outcome."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import islice
from operator import attrgetter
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
from portal.submissions.adjudication.batches import each_batch
from portal.submissions.adjudication.chains import Chains, Claim, Sending
from portal.submissions.adjudication.claim_edits import apply_edits
from portal.submissions.adjudication.condition_edits import apply_conditions
from portal.submissions.adjudication.identity import traits_among
from portal.submissions.adjudication.plausibility import apply_plausibility
from portal.submissions.models import Submission
from portal.submissions.store import CLAIMS_PER_SUBMISSION, Store
from portal.warehouse import Warehouse

_VERDICTS = {
    "n": "INTEGER",
    "chain": "BIGINT",
    "outcome": "VARCHAR",
    "replaces": "BIGINT",
    "corrects": "BIGINT[]",
    "corrects_a_pend": "BOOLEAN",
    "duplicate_of": "BIGINT",
    "first_pended_on": "DATE",
    "ends_pend": "BOOLEAN",
}
SQL = Path(__file__).parent
_FEW_CLAIMS = 20_000
_IDENTITY = (SQL / "identity.sql").read_text(encoding="utf-8")
_STORED_CLAIMS = _IDENTITY.format(
    claims="""(SELECT *, judged_in IS NOT NULL AS has_site
               FROM encounters SEMI JOIN touched_encounters USING (encounter))""",
    lines="received_lines SEMI JOIN touched_encounters USING (encounter)",
    further="chain, outcome, received_on, first_pended_on, corrects, standing",
)
_NEW_CLAIMS = _IDENTITY.format(
    claims="""(SELECT c.*, encounter, failed, failed_edits, may_replace, original_id,
                      original_prescription, original_encounter, true AS has_site
               FROM dependent_claims JOIN claims c USING (n))""",
    lines="(SELECT encounter, l.* FROM lines l JOIN dependent_claims USING (n))",
    further="""n, failed, may_replace, coalesce(reversal, false) AS reversal, original_id,
               original_prescription, original_encounter""",
)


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
    basis = basis or Basis.now(submission)
    history, references = Store(warehouse, basis.earlier, basis.deleted_pends), basis.references
    for kind in ("enrollment", "providers"):
        snapshots.attach(warehouse, kind, references.get(kind))
    if enrollment := references.get("enrollment"):
        submission.enrollment_checked = enrollment.pk
    if submission.again_of:
        submission.claims = resendable.keep_only_those_of(submission.again_of, warehouse)
        submission.refused = 0

    received_on = submission.first_sending.received_on
    warehouse.define(SQL / "macros.sql")
    found, prefixes = _survey(warehouse)
    apply_edits(received_on, rules, warehouse, found, has_providers="providers" in references)
    lists = CodeLists.in_snapshot(references.get(code_lists.KIND))
    apply_plausibility(received_on, rules, lists, warehouse)
    apply_conditions(submission.plan, received_on, rules, warehouse, lists)
    has_verdicts = _settle_chains(submission, rules, history, found, prefixes)
    warehouse.run(
        parts_for(SQL / "outcomes.sql", ["verdicts"] if has_verdicts else []),
        received_on=received_on,
        failure=rules.intake.failure,
        submission=submission.pk,
    )
    warehouse.define_later(SQL / "to_store.sql")
    return _summary(submission, rules, warehouse, has_verdicts)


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


def _settle_chains(
    submission: Submission, rules: Rulebook, history: Store, found: set[str], prefixes: list[str]
) -> bool:
    """Fill `sendings` and `verdicts`, and return whether any claim depended on another."""
    warehouse, needs = history.warehouse, set(found)
    named = [
        (prefix, history.by_prefix[prefix] * CLAIMS_PER_SUBMISSION)
        for prefix in prefixes
        if prefix in history.by_prefix
    ]
    warehouse.load("prefixes", "prefix VARCHAR, first_encounter BIGINT", named)
    if named:
        needs.add("control_numbers")
    first_encounter = submission.first_sending.pk * CLAIMS_PER_SUBMISSION
    warehouse.run(parts_for(SQL / "sendings.sql", needs), first_encounter=first_encounter)
    if history.by_prefix and warehouse.fill(parts_for(SQL / "touched.sql", needs)):
        needs.add("touched")
    warehouse.load("verdicts", ", ".join(f"{name} {kind}" for name, kind in _VERDICTS.items()), [])
    if not warehouse.fill(parts_for(SQL / "dependent_claims.sql", needs)):
        return False
    if "touched" not in needs:
        warehouse.load("touched", "chain BIGINT", [])
    warehouse.load("chain_faults", "n INTEGER, edit VARCHAR, message VARCHAR", [])
    for has_stored in each_batch(warehouse):
        _keep_verdicts(_judge_batch(submission, rules, history, has_stored), warehouse)
    return True


def _keep_verdicts(sendings: list[Sending], warehouse: Warehouse) -> None:
    verdicts = map(attrgetter(*_VERDICTS), sendings)
    while chunk := list(islice(verdicts, 50_000)):
        warehouse.append("verdicts", chunk)
    faults = [(claim.n, claim.edit, claim.message) for claim in sendings if claim.edit]
    notes = [(claim.n, *note) for claim in sendings for note in claim.notes]
    warehouse.append("chain_faults", [*faults, *notes])


def _judge_batch(
    submission: Submission, rules: Rulebook, history: Store, has_stored: bool
) -> list[Sending]:
    warehouse, severities = history.warehouse, edits.severities(rules)

    def whereabouts(encounter: int) -> str:
        if encounter // CLAIMS_PER_SUBMISSION == submission.pk:
            return "earlier in this file"
        return f"control number {history.control_number(encounter)}"

    chains = Chains(rules.intake.failure, submission.received_on, whereabouts, severities)
    questioned = {
        key: traits_among(given.checked(rules).tree.field_names)
        for key, given in edits.own_conditions(rules).items()
    }
    with_codes = severities["second_original"] != "off"
    if has_stored:
        for row in warehouse.stream(_STORED_CLAIMS, with_codes=with_codes):
            chains.remember(Claim(**row, questioned_by=questioned), row["standing"])
    sendings = [
        Sending(**row, questioned_by=questioned)
        for row in warehouse.stream(_NEW_CLAIMS, with_codes=with_codes)
    ]
    judge = chains.judge_again if submission.judges_again else chains.judge
    for sending in sendings:
        judge(sending)
    return sendings


def _looks_past_receipt(measure: Measure) -> bool:
    """Return whether it is a ratio over anything but claims or files by their day of receipt."""
    keys = measure.parameters
    by_receipt = keys.get("dated_by", "received_on") == "received_on"
    return measure.kind == "ratio" and not (by_receipt and keys["rows"] in ("claims", "files"))


def _summary(
    submission: Submission, rules: Rulebook, warehouse: Warehouse, has_verdicts: bool
) -> Adjudicated:
    outcomes = warehouse.rows("SELECT outcome, count(*) AS claims FROM judged GROUP BY outcome")
    related = """SELECT unnest(list_concat([replaces, duplicate_of], corrects)) AS encounter
                 FROM verdicts"""
    # A ratio can also count a failed claim by its date of service, and a corrected one by its receipt.
    dates = """SELECT unnest([if(outcome = 'accepted' OR ($has_ratios AND start_date > received_on - 1096),
                                 start_date, NULL),
                              if($has_ratios, received_on, NULL),
                              if(paid_date > received_on - 1096, paid_date, NULL)]) AS day FROM"""
    ended = f"UNION {dates} received SEMI JOIN ({related}) USING (encounter)"
    depends_on = []
    if has_verdicts:
        depends_on = warehouse.column(
            f"SELECT DISTINCT encounter // $size AS earlier FROM ({related}) WHERE earlier <> $own",
            size=CLAIMS_PER_SUBMISSION,
            own=submission.first_sending.pk,
        )
    months = warehouse.column(
        f"""SELECT DISTINCT date_trunc('month', day)::DATE
            FROM ({dates} claims JOIN judged USING (n) {ended if depends_on else ""})
            WHERE day BETWEEN DATE '1990-01-01' AND $received_on ORDER BY ALL""",
        received_on=submission.received_on,
        has_ratios=any(map(_looks_past_receipt, rules.measures.values())),
    )
    return Adjudicated(
        outcomes={row["outcome"]: row["claims"] for row in outcomes},
        causes=_causes(rules, warehouse),
        months=[str(Period(month, "month")) for month in months],
        depends_on=sorted(depends_on),
    )


def _causes(rules: Rulebook, warehouse: Warehouse) -> list[dict[str, Any]]:
    causes = warehouse.rows(
        """SELECT edit, critical, count(DISTINCT n) AS claims,
                  count(DISTINCT n) FILTER (outcome = 'pended') AS pended
           FROM edits_to_store GROUP BY ALL ORDER BY critical DESC, claims DESC, edit"""
    )
    known = edits.edits_of(rules)
    for cause in causes:
        if (edit := known[cause["edit"]]) is not edits.EDITS.get(cause["edit"]):
            cause |= {"title": edit.title, "mend": edit.fix}
    return causes
