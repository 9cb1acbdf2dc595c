"""Find the claims that depend on another, and have `Chains` give each its verdict."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby, islice
from operator import attrgetter
from pathlib import Path
from typing import Any

from portal.formats.units import Unalike
from portal.rulebooks.schema import Rulebook
from portal.sql_text import parts_for
from portal.submissions.adjudication import edits
from portal.submissions.adjudication.batches import each_batch
from portal.submissions.adjudication.chains import Chains, Claim, Sending
from portal.submissions.adjudication.identity import traits_among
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


def settle_chains(
    files: Sequence[Submission],
    rules: Rulebook,
    history: Store,
    found: set[str],
    prefixes: list[str],
) -> dict[int, set[int]]:
    """Fill `sendings` and `verdicts`. `prefixes` are those of the control numbers that claims name.

    Returns, for each file with a verdict, the other submissions that its verdicts rest on.
    """
    warehouse, needs = history.warehouse, set(found)
    known = (
        history.by_prefix | {file.control_prefix: file.pk for file in files[:-1]}
        if prefixes
        else {}
    )
    named = [(each, known[each] * CLAIMS_PER_SUBMISSION) for each in prefixes if each in known]
    if named:
        needs.add("control_numbers")
    warehouse.load("prefixes", "prefix VARCHAR, first_encounter BIGINT", named)
    warehouse.run(parts_for(SQL / "sendings.sql", needs))
    if history.files and warehouse.fill(parts_for(SQL / "touched.sql", needs)):
        needs.add("touched")
    warehouse.load("verdicts", ", ".join(f"{name} {kind}" for name, kind in _VERDICTS.items()), [])
    if not warehouse.fill(parts_for(SQL / "dependent_claims.sql", needs)):
        return {}
    if "touched" not in needs:
        warehouse.load("touched", "chain BIGINT", [])
    warehouse.load("chain_faults", "n INTEGER, edit VARCHAR, message VARCHAR", [])
    by_first_id = {file.first_sending.pk: file for file in files}
    rests_on: dict[int, set[int]] = defaultdict(set)
    for has_stored in each_batch(warehouse):
        sendings = _judge_batch(by_first_id, rules, history, has_stored)
        _keep_verdicts(sendings, warehouse)
        for own, claims in groupby(sendings, _file_of):
            related: set[int | None] = set()
            for claim in claims:
                related.update((claim.replaces, claim.duplicate_of), claim.corrects or ())
            rests_on[own].update(each // CLAIMS_PER_SUBMISSION for each in related if each)
        del sendings
    return {by_first_id[own].pk: others - {own} for own, others in rests_on.items()}


def _file_of(claim: Claim) -> int:
    return claim.encounter // CLAIMS_PER_SUBMISSION


def _keep_verdicts(sendings: list[Sending], warehouse: Warehouse) -> None:
    verdicts = map(attrgetter(*_VERDICTS), sendings)
    while chunk := list(islice(verdicts, 50_000)):
        warehouse.append("verdicts", chunk)
    faults = [(claim.n, claim.edit, claim.message) for claim in sendings if claim.edit]
    notes = [(claim.n, *note) for claim in sendings for note in claim.notes]
    warehouse.append("chain_faults", [*faults, *notes])


def _judge_batch(
    files: Mapping[int, Submission], rules: Rulebook, history: Store, has_stored: bool
) -> list[Sending]:
    warehouse, severities = history.warehouse, edits.severities(rules)
    file = next(iter(files.values()))

    def whereabouts(encounter: int) -> str:
        submission, n = divmod(encounter, CLAIMS_PER_SUBMISSION)
        if submission == file.pk:
            return "earlier in this file"
        if submission in files:
            return f"control number {files[submission].control_prefix}{n:07}"
        return f"control number {history.control_number(encounter)}"

    chains = Chains(rules.intake.failure, file.received_on, whereabouts, severities)
    questioned = {
        key: traits_among(given.checked(rules).tree.field_names)
        for key, given in edits.own_conditions(rules).items()
    }
    with_codes = severities["second_original"] != "off"
    rows = warehouse.stream(_STORED_CLAIMS, with_codes=with_codes) if has_stored else ()
    stored = [Claim(**row, questioned_by=questioned) for row in rows]
    for claim in stored:
        chains.remember(claim, claim.standing)
    sendings = [
        Sending(**row, questioned_by=questioned)
        for row in warehouse.stream(_NEW_CLAIMS, with_codes=with_codes)
    ]
    if len(files) > 1 and _mirrors_another_fill(sendings, stored):
        raise Unalike
    for first_id, its_claims in groupby(sendings, _file_of):
        file = files[first_id]
        chains.begin_file(file.received_on)
        judge = chains.judge_again if file.judges_again else chains.judge
        for sending in its_claims:
            judge(sending)
    return sendings


def _mirrors_another_fill(sendings: Sequence[Sending], stored: Iterable[Claim]) -> bool:
    """Return whether a reversal row could find a claim only because another file brought it up.

    A reversal mirrors a service whatever its fill number, but claims are picked out by fill.
    """
    fills: dict[Any, set[str | None]] = {
        claim.service: set() for claim in sendings if claim.reversal
    }
    for claim in (*stored, *sendings):
        if claim.service in fills:
            fills[claim.service].add(claim.prescription_key)
    return any(len(keys) > 1 for keys in fills.values())
