"""277CA and 824: what became of each claim of an 837."""

from collections import defaultdict
from collections.abc import Iterator
from decimal import Decimal
from itertools import chain, groupby
from operator import itemgetter
from pathlib import Path
from typing import Any

from portal.formats.reading import Reading
from portal.formats.x12.envelopes import Interchange, TransactionSet
from portal.submissions.models import Submission
from portal.submissions.responses.codes import application_error
from portal.submissions.responses.envelope import X12Writer, amount, digits, text
from portal.warehouse import Row, Warehouse

VERSION_277, VERSION_824 = "005010X214", "005010X186A1"
Claims = Iterator[tuple[Any, ...]]
_QUERIES = {
    name: Path(__file__).with_name(f"{name}.sql").read_text(encoding="utf-8")
    for name in ("claim_acknowledgments", "claim_advice")
}


def share_between_files(warehouse: Warehouse) -> None:
    """Work the claims' segments out once, where several files each read their own part."""
    for name, query in _QUERIES.items():
        warehouse.define_later(f"CREATE TABLE {name} AS {query}")


def _source(warehouse: Warehouse, name: str) -> str:
    """A view would take as long to create as to read."""
    return name if warehouse.has_been_given(name) else f"({_QUERIES[name]})"


class _ClaimsBySet:
    """Hands out one stream of rows, ordered by unit, a transaction set at a time."""

    def __init__(self, warehouse: Warehouse, query: str, submission: Submission) -> None:
        rows = chain.from_iterable(
            zip(*(column.to_pylist() for column in batch.columns), strict=True)
            for batch in warehouse.batches(query, file=submission.pk)
        )
        self._groups = groupby(rows, itemgetter(0))
        self._next = next(self._groups, None)

    def of(self, unit: TransactionSet) -> Claims:
        while self._next and self._next[0] < unit.number:
            self._next = next(self._groups, None)
        return self._next[1] if self._next and self._next[0] == unit.number else iter(())


def _sets_of(interchange: Interchange) -> list[TransactionSet]:
    return [unit for group in interchange.groups for unit in group.sets]


def _parties(submission: Submission, unit: TransactionSet) -> tuple[str, str, str, str]:
    """The state's name and id, and the submitter's."""
    return (
        text(submission.plan.state.agency.upper(), 60),
        text(unit.interchange.header.at(8), 80, 2),
        text(unit.submitter_name, 60),
        text(unit.submitter_id or unit.interchange.sender, 80, 2),
    )


def write_277ca(
    writer: X12Writer, submission: Submission, reading: Reading, warehouse: Warehouse
) -> None:
    totals: dict[int, dict[bool, Row]] = defaultdict(dict)
    for row in warehouse.rows(
        """SELECT unit, outcome <> 'rejected' AS kept, count(*) AS claims,
                  coalesce(sum(charge), 0) AS charge
           FROM answered_claims WHERE judged_in = $file GROUP BY ALL""",
        file=submission.pk,
    ):
        totals[row["unit"]][row["kept"]] = row
    claims = _ClaimsBySet(
        warehouse,
        f"""SELECT unit, provider, segments, cents FROM {_source(warehouse, "claim_acknowledgments")}
           WHERE judged_in = $file ORDER BY n""",
        submission,
    )
    for interchange in reading.interchanges:
        if not (sets := [unit for unit in _sets_of(interchange) if unit.number in totals]):
            continue
        with writer.interchange(interchange), writer.group(sets[0].group, "HN", VERSION_277):
            for unit in sets:
                with writer.transaction_set("277", VERSION_277) as reference:
                    _write_277_heading(writer, submission, unit, reference, totals[unit.number])
                    writer.raws(_provider_and_patient_loops(claims.of(unit)))


def _write_277_heading(
    writer: X12Writer,
    submission: Submission,
    unit: TransactionSet,
    reference: str,
    totals: dict[bool, Row],
) -> None:
    state, state_id, submitter, submitter_id = _parties(submission, unit)
    writer.segment("BHT", "0085", "08", reference, writer.today, f"{writer.now:%H%M}", "TH")
    writer.segment("HL", 1, "", 20, 1)
    writer.segment("NM1", "PR", 2, state, "", "", "", "", "PI", state_id)
    writer.segment("TRN", 1, reference)
    writer.segment("DTP", "050", "D8", f"{submission.received_on:%Y%m%d}")
    writer.segment("DTP", "009", "D8", writer.today)
    writer.segment("HL", 2, 1, 21, 1)
    writer.segment("NM1", 41, 2, submitter, "", "", "", "", 46, submitter_id)
    writer.segment("TRN", 2, text(unit.reference, 50))
    charge = sum(row["charge"] for row in totals.values())
    writer.segment("STC", "A1:19:PR", writer.today, "WQ", amount(charge))
    for kept in sorted(totals, reverse=True):
        writer.segment("QTY", "90" if kept else "AA", totals[kept]["claims"])
    for kept in sorted(totals, reverse=True):
        writer.segment("AMT", "YU" if kept else "YY", amount(totals[kept]["charge"]))


def _provider_and_patient_loops(claims: Claims) -> Iterator[str]:
    level = 2
    for provider, its_claims in groupby(claims, itemgetter(1)):
        parent = level = level + 1
        patients, charged = "", 0
        for _, _, segments, cents in its_claims:
            level, charged = level + 1, charged + cents
            patients += f"HL*{level}*{parent}*PT~\n{segments}"
        total = amount(Decimal(charged).scaleb(-2)) if charged % 100 else charged // 100
        yield f"HL*{parent}*2*19*1~\n{provider}TRN*1*0~\nSTC*A1:19:PR**WQ*{total}~\n{patients}"


def write_824(
    writer: X12Writer, submission: Submission, reading: Reading, warehouse: Warehouse | None
) -> None:
    """`warehouse` is None when the whole file was refused, and no claim was judged."""
    verdicts, claims = {}, None
    if warehouse and submission.causes:
        # TP accepts a set in part, and TE accepts all of it with notes.
        verdicts = {
            row["unit"]: "TP" if row["failed"] else "TE"
            for row in warehouse.rows(
                """SELECT unit, bool_or(outcome <> 'accepted') AS failed
                   FROM claims JOIN found_edits USING (n) WHERE judged_in = $file GROUP BY unit""",
                file=submission.pk,
            )
        }
        claims = _ClaimsBySet(
            warehouse,
            f"""SELECT unit, n, is_accepted, claim, reason FROM {_source(warehouse, "claim_advice")}
               WHERE judged_in = $file ORDER BY n, turn""",
            submission,
        )
    for interchange in reading.interchanges:
        if interchange.refused or not (sets := _sets_of(interchange)):
            continue
        with writer.interchange(interchange), writer.group(sets[0].group, "AG", VERSION_824):
            for unit in sets:
                with writer.transaction_set("824", VERSION_824) as reference:
                    refused = unit.refused or warehouse is None
                    verdict = "TR" if refused else verdicts.get(unit.number, "TA")
                    original = _write_824_heading(writer, submission, unit, reference, verdict)
                    if refused:
                        _write_refusal(writer, unit, reading)
                    elif claims:
                        writer.raws(_advice_loops(claims.of(unit), original))


def _advice_loops(reasons: Claims, original: str) -> Iterator[str]:
    starts, last = [f"OTI*{code}*IX*NA***{original}~\n" for code in ("IR", "IE")], None
    for _, n, is_accepted, claim, reason in reasons:
        yield reason if n == last else f"{starts[is_accepted]}{claim}{reason}"
        last = n


def _write_824_heading(
    writer: X12Writer, submission: Submission, unit: TransactionSet, reference: str, verdict: str
) -> str:
    """Returns the elements that name the original set, which each OTI repeats."""
    state, state_id, submitter, submitter_id = _parties(submission, unit)
    action = {"TA": "WQ", "TE": "RU", "TP": "RU", "TR": "U"}[verdict]
    when = f"{writer.now:%H%M}"
    writer.segment(
        "BGN", 11, reference, writer.today, when, "", text(unit.reference, 50), "", action
    )
    writer.segment("N1", 41, state, 46, state_id)
    writer.segment("N1", 40, submitter, 46, submitter_id)
    group = unit.group.header
    original = "*".join(
        [
            digits(group.at(4), 8),
            digits(group.at(5), 8),
            digits(group.at(6), 9),
            text(unit.control_number, 9),
            text(unit.header.at(1), 3),
            text(unit.version, 12),
        ]
    )
    writer.segment("OTI", verdict, "TN", "NA", "", "", original)
    return original


def _write_refusal(writer: X12Writer, unit: TransactionSet, reading: Reading) -> None:
    problems = [
        p for p in (*reading.file_problems, *unit.group.problems, *unit.problems) if p.fatal
    ]
    for problem in problems[:10]:
        writer.segment("TED", "024")
        words = text(f"{problem.code.upper()} - {problem.message}", 80)
        writer.segment("RED", words, "", "94", "", "IBP", f"E{application_error(problem.code)}")
