"""A column of plain text skips its macro, so the macro must leave all such text as it is."""

import pytest

from portal.formats import values
from portal.formats.tables import cells
from portal.formats.values import Column
from portal.warehouse import open_warehouse

TEXTS = [
    "", "0", "1", "7", "01", "011", "111", "0450", "007", "99213", "9921A", "J069", "N18", "N179",
    "F", "M", "U", "NA", "Na", "NAN", "NaT", "NULL", "None", "NONE", "Nancy", "DE LA CRUZ", "-1",
    "-1.50", "1.5", "1.505", "1E5", "99999999999", "00002323030", "0000232303", "A-1", "--", "paid",
    "zero_paid", "dental", "2016-07-10", "2016-02-30", "9999999999999999",
]  # fmt: skip


@pytest.mark.parametrize("kind", values.PLAIN)
def test_plain_text_is_read_as_its_macro_reads_it(kind):
    columns, read = [Column("cell", kind)], []
    with open_warehouse() as warehouse:
        warehouse.define(values.MACROS)
        warehouse.load("cells", "position INTEGER, cell VARCHAR", enumerate(TEXTS))
        pattern = f"({values.PLAIN[kind]})?"
        warehouse.run("DELETE FROM cells WHERE NOT regexp_full_match(cell, $plain)", plain=pattern)
        for plain in ({"cell"}, set()):
            source = cells._source(columns, False, plain)
            values.convert(warehouse, source, "typed", columns, "position", plain)
            read.append(
                [warehouse.rows(f"FROM {t} ORDER BY ALL") for t in ("typed", "typed_faults")]
            )

    assert read[0][0]
    assert read[0] == read[1]
