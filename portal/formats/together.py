"""Read several small uploads into one warehouse, each with the results that it would have alone.

A statement costs nearly as much for 200 claims as for 10,000, so they share every statement.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from portal.formats import limits
from portal.formats.documents import Document, Format, documents_in
from portal.formats.payer_ids import payer_key
from portal.formats.reading import LAYOUTS, Reading, UploadReader
from portal.formats.tables.claims import ClaimTables
from portal.formats.tables.layouts import ENCOUNTERS
from portal.formats.tables.mappings import Mappings
from portal.formats.tables.reader import HeldTable, load_together
from portal.formats.units import Unalike
from portal.problems import BadInput
from portal.warehouse import Warehouse

# A larger file takes long enough by itself that sharing would gain little.
LARGEST_BYTES = 2 * limits.MB
# Tables wait in Python's memory, at about ten times their size.
MOST_BYTES = 12 * limits.MB


@dataclass(frozen=True)
class SmallUpload:
    path: Path
    name: str
    mappings: Mappings | None = None


def read_together(
    uploads: Sequence[SmallUpload], warehouse: Warehouse, plan_ids: Iterable[str] = ()
) -> list[Reading]:
    """Do as `read_upload` does for each. Raises Unalike if any has to be read alone.

    Each upload's units and claims are numbered on from those of the one read before it, and
    tables are read last.
    """
    reader = UploadReader(warehouse, lambda _: None, None, frozenset(map(payer_key, plan_ids)))
    readings = [Reading() for _ in uploads]
    alike: dict[tuple[str, ...], list[tuple[Reading, HeldTable]]] = defaultdict(list)
    room = MOST_BYTES
    for place, (upload, reading) in enumerate(zip(uploads, readings, strict=True)):
        try:
            documents = _small_documents(upload, warehouse)
            room -= sum(each.path.stat().st_size for each in documents)
            if room < 0:  # archives held more than their size showed
                raise Unalike
            if documents[0].format == Format.TEXT:
                held = HeldTable.of(documents[0], LAYOUTS, upload.mappings)
                if held.table.layout is not ENCOUNTERS:
                    raise Unalike
                alike[tuple(held.columns)].append((reading, held))
            else:
                _turn_to(reading, reader)
                reader.read(documents)
        except (BadInput, Unalike) as error:
            raise Unalike(place) from error
    for group in alike.values():
        _read_tables(group, reader)
    reader.complete([unit for reading in readings for unit in reading.units])
    return readings


def _small_documents(upload: SmallUpload, warehouse: Warehouse) -> list[Document]:
    """Return its one text table, or its EDI files."""
    documents = documents_in(upload.path, upload.name, warehouse.scratch)
    formats = [each.format for each in documents]
    is_small = sum(each.path.stat().st_size for each in documents) <= LARGEST_BYTES
    if is_small and (formats == [Format.TEXT] or set(formats) <= {Format.X12, Format.NCPDP}):
        return documents
    raise Unalike


def _turn_to(reading: Reading, reader: UploadReader) -> None:
    reading.units_before = reader.reading.units_before + len(reader.reading.units)
    reading.claims_before = reader.claims
    reader.reading = reading


def _read_tables(group: list[tuple[Reading, HeldTable]], reader: UploadReader) -> None:
    try:
        load_together([held for _, held in group], reader.warehouse)
    except BadInput as error:  # one file's decimal commas would refuse them all
        raise Unalike from error
    claim_tables = ClaimTables(reader.warehouse, are_files=True)
    for reading, held in group:
        _turn_to(reading, reader)
        reader.add_table(held.table, claim_tables)
    claim_tables.gather(reader.claims)
    for reading, _ in group:
        reading.claims_before = reader.claims
        reader.claims += reading.units[0].claims
