"""Read an upload of any supported format into the warehouse, with no database.

Afterwards the warehouse has `claims`, `lines`, `faults` and `units`; see claims_tables.sql.
"""

from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from pathlib import Path

from portal.formats import limits, staging, values
from portal.formats.documents import Document, Format, documents_in
from portal.formats.ncpdp import BatchWalk
from portal.formats.parallel import ClaimParsers
from portal.formats.payer_ids import payer_key
from portal.formats.tables import layouts
from portal.formats.tables.claims import ClaimTables
from portal.formats.tables.mappings import Mappings
from portal.formats.tables.reader import Table, read_tables
from portal.formats.tables.strict import faults_of
from portal.formats.units import Unit
from portal.formats.x12.claims import SetFacts
from portal.formats.x12.envelopes import Interchange, TransactionSet
from portal.formats.x12.members import MemberChange, parse_members
from portal.formats.x12.pieces import EnvelopeWalk
from portal.problems import BadInput, Problem
from portal.warehouse import Warehouse

SQL = Path(__file__).parent
# Planning the queries for a file this small takes longer than running them.
SMALL_BYTES = 256 * 1024
_MANY_CLAIMS = 50_000
# Told the share of the upload's bytes that has been read.
Progress = Callable[[float], None]
# A table of one of the other layouts is recognized, so that it can be named for what it is.
LAYOUTS = (
    layouts.ENCOUNTERS,
    layouts.ENROLLMENT,
    layouts.PROVIDERS,
    layouts.PLANS,
    layouts.TERMS,
    layouts.REPORTED,
)


@dataclass(slots=True, kw_only=True)
class TableUnit(Unit):
    layout: layouts.Layout


@dataclass
class Reading:
    units: list[Unit] = field(default_factory=list)
    interchanges: list[Interchange] = field(default_factory=list)
    members: list[MemberChange] = field(default_factory=list)
    file_problems: list[Problem] = field(default_factory=list)
    # Where several uploads share a warehouse, the units and claims that others put there first.
    units_before: int = 0
    claims_before: int = 0

    @property
    def kind(self) -> str | None:
        kinds = {unit.kind for unit in self.units if unit.kind}
        return "mixed" if len(kinds) > 1 else next(iter(kinds), None)

    @property
    def problems(self) -> list[Problem]:
        """Problems of the file and its envelopes, outermost first. Not those inside a claim."""
        envelopes = [e for outer in self.interchanges for e in (outer, *outer.groups)]
        return [
            *self.file_problems,
            *(problem for envelope in envelopes for problem in envelope.problems),
            *(problem for unit in self.units for problem in unit.problems),
        ]

    @property
    def ok(self) -> bool:
        return not any(problem.fatal for problem in self.problems)

    def add_unit(self, unit: Unit) -> None:
        unit.number = self.units_before + len(self.units)
        self.units.append(unit)


def read_upload(
    path: Path,
    name: str,
    warehouse: Warehouse,
    progress: Progress = lambda share: None,
    *,
    mappings: Mappings | None = None,
    plan_ids: Iterable[str] = (),
) -> Reading:
    """`plan_ids` are the payer and submitter ids that the state has recorded for the sender."""
    reader = UploadReader(warehouse, progress, mappings, frozenset(map(payer_key, plan_ids)))
    with ExitStack() as settings:
        try:
            documents = documents_in(path, name, warehouse.scratch)
            if _are_small(documents):
                settings.enter_context(warehouse.unoptimized())
            reader.read(documents)
        except BadInput as error:
            # Past a limit, or a broken archive: nothing in the file can be relied on.
            reader.reading = Reading(file_problems=list(error.problems))
            reader.discard()
        if reader.claims > _MANY_CLAIMS:
            settings.enter_context(warehouse.in_any_order())
        reader.complete(reader.reading.units)
    return reader.reading


def _are_small(documents: Sequence[Document]) -> bool:
    """A workbook or a Parquet file is compressed, so its size says little about its rows."""
    is_text = all(each.format not in (Format.WORKBOOK, Format.PARQUET) for each in documents)
    return is_text and sum(each.path.stat().st_size for each in documents) < SMALL_BYTES


class UploadReader:
    """Call `read` for each upload, with a `reading` of its own, and then `complete`."""

    def __init__(
        self,
        warehouse: Warehouse,
        progress: Progress,
        mappings: Mappings | None,
        plan_ids: frozenset[str],
    ) -> None:
        self.plan_ids = plan_ids
        self.warehouse, self.progress, self.mappings = warehouse, progress, mappings
        self.reading = Reading()
        self.parts = warehouse.scratch / "parts"
        self.parts.mkdir()
        self.small_parts = staging.Parts(self.parts)
        self.claims = self.bytes_read = self.size = 0
        warehouse.define(values.MACROS)
        warehouse.run(SQL / "claims_tables.sql")

    def read(self, documents: Sequence[Document]) -> None:
        self.size = sum(document.path.stat().st_size for document in documents)
        for document in documents:
            if document.format == Format.X12:
                self.read_x12(document)
            elif document.format == Format.NCPDP:
                self.read_ncpdp(document)
            else:
                self.read_tables(document)
            self.bytes_read += document.path.stat().st_size
            self.advance(document, 0)
        if not self.reading.units and self.reading.ok:
            message = "The file holds no claims and no members."
            self.reading.file_problems.append(Problem("empty_file", documents[0].name, message))

    def advance(self, document: Document, offset: int) -> None:
        if self.claims > limits.CLAIMS:
            message = f"The file has over {limits.CLAIMS:,} claims. Split it."
            raise BadInput.at(document.name, "too_large", message)
        self.progress((self.bytes_read + offset) / self.size)

    def read_x12(self, document: Document) -> None:
        walk = EnvelopeWalk(document, self.reading.add_unit, self.plan_ids)
        size = document.path.stat().st_size
        with closing(
            ClaimParsers(self.parts, size, self.note_facts, self.small_parts.add)
        ) as parsers:
            for piece in walk:
                if piece.kind == "834":
                    self.reading.members += parse_members(piece, self.set_numbered(piece.unit))
                else:
                    parsers.add(piece, self.claims + 1)
                    self.claims += piece.claims
                self.advance(document, walk.offset)
            parsers.finish()
        self.reading.interchanges += walk.interchanges
        self.reading.file_problems += walk.problems

    def set_numbered(self, number: int) -> TransactionSet:
        unit = self.reading.units[number - self.reading.units_before]
        assert isinstance(unit, TransactionSet)
        return unit

    def note_facts(self, facts: SetFacts) -> None:
        unit = self.set_numbered(facts.unit)
        unit.reference = facts.reference or ""
        unit.submitter_name, unit.submitter_id = facts.submitter or ("", "")
        for error in facts.errors:
            unit.report_segment(error)

    def read_ncpdp(self, document: Document) -> None:
        walk = BatchWalk(document, self.reading.add_unit, self.claims, self.plan_ids)
        for part in walk:
            self.small_parts.add(part)
            self.claims = walk.claims
            self.advance(document, walk.offset)
        self.reading.file_problems += walk.problems

    def read_tables(self, document: Document) -> None:
        claim_tables = ClaimTables(self.warehouse)
        try:
            for table in read_tables(document, LAYOUTS, self.warehouse, self.mappings):
                self.add_table(table, claim_tables)
        except BadInput as error:
            self.reading.file_problems += error.problems
        self.claims += claim_tables.gather(self.claims)

    def add_table(self, table: Table, claim_tables: ClaimTables) -> None:
        unit = TableUnit(
            place=table.place,
            kind="table",
            counted_in="row",
            problems=table.notes,
            layout=table.layout,
            absent=tuple(c.name for c in table.layout.columns if c.name not in table.present),
        )
        self.reading.add_unit(unit)
        if table.layout is not layouts.ENCOUNTERS:
            unit.problems += faults_of(table, self.warehouse)
            counted = "DISTINCT member_id" if table.layout is layouts.ENROLLMENT else "*"
            unit.claims = self.warehouse.value(f"SELECT count({counted}) FROM rows")
            return
        claim_tables.add(table, unit)

    def discard(self) -> None:
        self.small_parts = staging.Parts(self.parts)
        for part in self.parts.iterdir():
            part.unlink()
        self.warehouse.run("TRUNCATE sent_claims; TRUNCATE sent_lines; TRUNCATE faults")

    def complete(self, units: Sequence[Unit]) -> None:
        self.small_parts.flush()
        if any(self.parts.iterdir()):
            self.type_parts("claims", staging.CLAIM_COLUMNS, "n, unit, position")
            self.type_parts("lines", staging.LINE_COLUMNS, "n, line, position")
            if faults := self.staged("faults"):
                self.warehouse.run(
                    "INSERT INTO faults BY NAME FROM read_parquet($parts)", parts=faults
                )
        self.warehouse.load(
            "units",
            "unit INTEGER, kind VARCHAR, place VARCHAR, counted_in VARCHAR, absent VARCHAR[]",
            [(u.number, u.kind, u.place, u.counted_in, u.absent) for u in units],
        )
        self.warehouse.run(SQL / "claims_complete.sql")

    def staged(self, name: str) -> list[str]:
        return sorted(map(str, self.parts.glob(f"{name}-*")))

    def type_parts(self, name: str, columns: Sequence[values.Column], keys: str) -> None:
        self.warehouse.view("staged", sorted(self.parts.glob(f"{name}-*")), by_name=True)
        filled = staging.filled_columns(self.staged(name))
        empty = {column.name for column in columns} - filled
        # The macro is quicker to run, and much slower to plan.
        trim = "edi_value({})" if self.claims > _MANY_CLAIMS else "nullif(trim({}, ' '), '')"
        names = (column.name for column in columns if column.name in filled)
        trimmed = "".join(f", {trim.format(name)} AS {name}" for name in names)
        source = f"SELECT {keys}{trimmed} FROM staged"
        if values.convert(self.warehouse, source, "typed", columns, keys, empty=empty):
            self.warehouse.run(
                """INSERT INTO faults
                   SELECT n, position, 'malformed', field, message, name FROM typed_faults"""
            )
        # The staged claims are nearly always all there is, so the few others move instead.
        self.warehouse.run(
            f"""INSERT INTO typed BY NAME FROM sent_{name};
                DROP TABLE sent_{name};
                ALTER TABLE typed RENAME TO sent_{name}"""
        )
