"""What `planwatch inspect` says about one file."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from portal.formats import limits
from portal.formats.reading import SQL, Reading
from portal.formats.tables import layouts
from portal.formats.tables.writer import csv_chunks
from portal.problems import Problem
from portal.warehouse import Row, Warehouse


def summarize(reading: Reading, warehouse: Warehouse) -> dict[str, Any]:
    totals = warehouse.row(
        """SELECT coalesce(sum(charge), 0) AS charge, (SELECT count(*) FROM sent_lines) AS lines
           FROM claims"""
    )
    return {
        "kind": reading.kind,
        "ok": reading.ok,
        "claims": sum(unit.claims for unit in reading.units),
        "lines": totals["lines"],
        "total_charge": f"{totals['charge']:.2f}",
        "problems": [
            {"code": p.code, "where": p.where, "message": p.message, "refuses": p.fatal}
            for p in (*reading.problems, *_claim_problems(warehouse))
        ],
    }


def _claim_problems(warehouse: Warehouse) -> list[Problem]:
    rows = warehouse.rows(
        """SELECT edit, place_of(place, counted_in, f.position, field) AS place, message,
                  count(*) OVER () AS total
           FROM faults f JOIN claims USING (n) JOIN units USING (unit)
           ORDER BY n, f.position, field, message LIMIT $most""",
        most=limits.LISTED_PROBLEMS,
    )
    problems = [Problem(row["edit"], row["place"], row["message"], fatal=False) for row in rows]
    if rows and (more := rows[0]["total"] - len(rows)):
        message = f"{more:,} more faults in claims are not listed."
        problems.append(Problem("more", rows[-1]["place"], message, fatal=False))
    return problems


def flat_csv(warehouse: Warehouse) -> Iterator[str]:
    """The claim lines in the medical layout, the pharmacy layout, or both if there are both."""
    kinds = set(warehouse.column("SELECT DISTINCT claim_type = 'pharmacy' FROM claims"))
    layout = layouts.MEDICAL
    if True in kinds:
        layout = layouts.ENCOUNTERS if len(kinds) > 1 else layouts.PHARMACY
    elif warehouse.value("SELECT count(ndc) > 0 FROM sent_lines"):
        layout = layouts.ENCOUNTERS
    names = [column.name for column in layout.columns]
    rows = map(_spread, warehouse.stream(SQL / "flat_rows.sql"))
    return csv_chunks(names, ([row.get(name) for name in names] for row in rows))


def _spread(row: Row) -> Row:
    for prefix in ("hcpcs_modifier", "diagnosis_code", "procedure_code"):
        row |= {f"{prefix}_{number}": code for number, code in enumerate(row[prefix] or (), 1)}
    for name in ("service_unit_quantity", "quantity"):
        if row[name] is not None:
            row[name] = Decimal(f"{row[name].normalize():f}")
    return row
