"""One pass over claims and lines that tests the criteria of many services at once.

Each criterion has a bit. Looking up a claim's code gives the bits of the criteria whose code sets
hold it, and a claim keeps the bits that none of its fields rules out.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import cached_property, partial
from itertools import product
from typing import cast, get_args

from measures.engine import stored_codes
from measures.engine.inputs import PlanData, digest
from portal.rulebooks.codes import ByStart, CodeSet, System, grouper_changes, grouper_of
from portal.rulebooks.schema import ClaimType, Criterion, Rulebook

# A BIGINT has this many bits besides its sign.
MOST_CRITERIA = 63
_CLAIMS_WITHIN = "start_date BETWEEN $start AND $end"
_LINES_WITHIN = "claim_start_date BETWEEN $start AND $end"
# A DRG is keyed with the day from which its grouper has been in use.
_DRG = """CASE WHEN drg IS NOT NULL THEN concat(drg, ' ', list_max(list_filter($groupers::DATE[],
              lambda day: day <= coalesce(discharge_date, end_date, start_date)))) END"""


@dataclass(frozen=True)
class Column:
    """A stored code, and the fields of a criterion that it can meet."""

    sql: str
    fields: tuple[str, ...]
    on_line: bool = False
    is_list: bool = False
    # For an ICD code, which matches only within its own version: "diagnosis" or "procedure".
    icd: str = ""

    @property
    def place(self) -> stored_codes.Place:
        return "received_lines" if self.on_line else "received", self.sql


_COLUMNS = {
    "bill": Column("bill_type", ("bill_type",)),
    "status": Column("disposition", ("discharge_status",)),
    "drg": Column("drg", ("drg",)),
    "primary": Column("primary_diagnosis", ("primary_diagnosis", "diagnosis"), icd="diagnosis"),
    "secondary": Column(
        "other_diagnoses", ("secondary_diagnosis", "diagnosis"), is_list=True, icd="diagnosis"
    ),
    "procedure": Column("procedures", ("procedure",), is_list=True, icd="procedure"),
    "hcpcs": Column("hcpcs", ("hcpcs",), on_line=True),
    "revenue": Column("revenue_code", ("revenue",), on_line=True),
    "place": Column("place_of_service", ("place_of_service",), on_line=True),
    "ndc": Column("ndc", ("ndc",), on_line=True),
    "modifier": Column("modifiers", ("modifier",), on_line=True, is_list=True),
}
_ON_A_LINE = {field for each in _COLUMNS.values() if each.on_line for field in each.fields}
_RAREST_FIRST = (
    "hcpcs", "ndc", "revenue", "place_of_service", "procedure", "drg", "primary_diagnosis",
    "secondary_diagnosis", "diagnosis", "discharge_status", "bill_type",
)  # fmt: skip
# A code, with its ICD version or 0, gives bits for each of its column's fields.
Lookup = dict[tuple[str, int], list[int]]


@dataclass(frozen=True)
class Scan:
    # Each with its service, in the order of their labels. The first has the lowest bit.
    criteria: tuple[tuple[str, Criterion], ...]

    @property
    def labels(self) -> list[str]:
        return [criterion.label for _, criterion in self.criteria]

    def bits_of(self, service: str) -> int:
        return sum(1 << n for n, (name, _) in enumerate(self.criteria) if name == service)

    def bits_where(self, test: Callable[[Criterion], object]) -> int:
        return sum(1 << n for n, (_, criterion) in enumerate(self.criteria) if test(criterion))

    @cached_property
    def code_sets(self) -> dict[str, dict[str, int]]:
        """By field, the code sets that criteria name, each with the bits of those criteria."""
        found: dict[str, dict[str, int]] = defaultdict(lambda: defaultdict(int))
        for place, (_, criterion) in enumerate(self.criteria):
            for field, code_set in criterion.code_sets.items():
                found[field][code_set] |= 1 << place
        return dict(found)

    def needing(self, field: str) -> int:
        return sum(self.code_sets.get(field, {}).values())

    @cached_property
    def on_lines(self) -> int:
        return _union(map(self.needing, _ON_A_LINE))

    @cached_property
    def key(self) -> str:
        return digest(self.criteria)

    def table(
        self,
        data: PlanData,
        start: date,
        end: date,
        lines: str,
        claims: str,
        columns: str,
        *,
        with_lines: bool = False,
        then: str = "FROM {matched}",
    ) -> str:
        """A table of the claims that may meet a criterion, with their `columns` and `bits`.

        A claim has a row for each of its lines that meets the conditions on a line of a criterion.
        """
        how = (start, end, lines, claims, columns, with_lines, then)
        return data.step((self.key, how), partial(self._make, *how))

    def _make(
        self,
        start: date,
        end: date,
        lines: str,
        claims: str,
        columns: str,
        with_lines: bool,
        then: str,
        data: PlanData,
        name: str,
    ) -> None:
        query = _Query(self, data, start, end, f"{name}_codes")
        matched = query.of_claims(claims, lines, columns, with_lines)
        rows = then.replace("{matched}", f"({matched})")
        data.warehouse.run_as_written(f"CREATE TABLE {name} AS {rows}", **query.values)


def scans_for(rules: Rulebook, services: Sequence[str]) -> list[Scan]:
    criteria = [(name, each) for name in services for each in rules.services[name].any_of]
    return [
        Scan(tuple(sorted(criteria[first : first + MOST_CRITERIA], key=lambda pair: pair[1].label)))
        for first in range(0, len(criteria), MOST_CRITERIA)
    ]


class _Query:
    """A scan's SQL for the codes that one store has. It leaves out what no code could meet."""

    def __init__(self, scan: Scan, data: PlanData, start: date, end: date, codes: str) -> None:
        self.scan, self.data, self.codes = scan, data, codes
        groupers = grouper_changes(data.rules.intake.drg_groupers)
        self.values: dict[str, object] = {"start": start, "end": end, "groupers": groupers}
        used = [name for name, each in _COLUMNS.items() if any(map(scan.needing, each.fields))]
        found = self._distinct(used, start, end)
        lookups = {name: self._lookup(name, ByStart(codes)) for name, codes in found.items()}
        self.possible = (1 << len(scan.criteria)) - 1
        met: dict[str, int] = defaultdict(int)
        for name, lookup in lookups.items():
            for place, field in enumerate(_COLUMNS[name].fields):
                met[field] |= _union(bits[place] for bits in lookup.values())
        for field in scan.code_sets:
            self.possible &= met[field] | ~scan.needing(field)
        self.lookups = {
            name: useful
            for name, lookup in lookups.items()
            if (useful := {k: bits for k, bits in lookup.items() if _union(bits) & self.possible})
        }
        if self.lookups:
            data.warehouse.load(
                codes,
                "of_column VARCHAR, code VARCHAR, version TINYINT, bits_0 BIGINT, bits_1 BIGINT",
                [
                    (n, *k, *bits)
                    for n, lookup in self.lookups.items()
                    for k, bits in lookup.items()
                ],
            )

    def _distinct(self, names: list[str], start: date, end: date) -> dict[str, list[str]]:
        places = [_COLUMNS[name].place for name in names]
        found = stored_codes.within(self.data, places, start, end)
        return {name: found[place] for name, place in zip(names, places, strict=True)}

    def _lookup(self, name: str, codes: ByStart) -> Lookup:
        column, lookup = _COLUMNS[name], cast(Lookup, defaultdict(lambda: [0, 0]))
        for place, field in enumerate(column.fields):
            for code_set, bits in self.scan.code_sets.get(field, {}).items():
                for key in self._held(self.data.rules.code_sets[code_set], column, codes):
                    lookup[key][place] |= bits
        return lookup

    def _held(self, held: CodeSet, column: Column, codes: ByStart) -> Iterator[tuple[str, int]]:
        if column.icd:
            for version in (9, 10):
                system = cast(System, f"icd{version}_{column.icd}")
                yield from ((code, version) for code in held.among(system, codes))
        elif column.fields == ("drg",):
            stated = self.data.rules.intake.drg_groupers
            for drg, since in product(codes, grouper_changes(stated)):
                if held.holds(grouper_of(drg, since, stated), drg):
                    yield f"{drg} {since}", 0
        else:
            yield from ((code, 0) for code in held.among(cast(System, column.fields[0]), codes))

    def of_claims(self, claims: str, lines: str, columns: str, with_lines: bool) -> str:
        by_type = " ".join(
            f"WHEN '{name}' THEN {self._of_type(name)}" for name in get_args(ClaimType)
        )
        terms = [f"(CASE claim_type {by_type} ELSE 0 END)::BIGINT", *self._in_time()]
        joins, more = self._looked_up(on_line=False)
        of_line = "NULL::DATE AS line_day, NULL::VARCHAR AS line_provider"
        signs = self._signs(self._but(self.scan.on_lines), on_line=False)
        if self.possible & self.scan.on_lines:
            joins += f" LEFT JOIN ({self._of_lines(lines)}) USING (encounter)"
            more.append(f"(coalesce(line_bits, 0) | {self._but(self.scan.on_lines)})")
            of_line = "line_day, line_provider"
            signs.append("line_bits IS NOT NULL")
        return f"""SELECT {columns}, {f"{of_line}," if with_lines else ""}
                          {" & ".join(terms + more)} AS bits
                   FROM (FROM {claims} WHERE {_CLAIMS_WITHIN}) {joins}
                   WHERE {" OR ".join(signs) or "false"}"""

    def _signs(self, bits: int, *, on_line: bool) -> list[str]:
        """Return conditions of which a row meets at least one if it keeps any of these bits.

        They are far quicker to test on every row than the bits themselves.
        """
        signs = []
        for field in _RAREST_FIRST:
            if bits & self.scan.needing(field) and (field in _ON_A_LINE) == on_line:
                bits &= ~self.scan.needing(field)
                columns = (name for name in self.lookups if field in _COLUMNS[name].fields)
                signs += [f"of_{name}.bits_0 IS NOT NULL" for name in columns]
        if on_line:
            return ["true"] if bits else signs
        types = (name for name in get_args(ClaimType) if bits & self._of_type(name))
        return [*dict.fromkeys(signs), *(f"claim_type = '{name}'" for name in types)]

    def _but(self, bits: int) -> int:
        return self.possible & ~bits

    def _of_type(self, claim_type: str) -> int:
        return self.possible & self.scan.bits_where(lambda each: claim_type in each.claim_types)

    def _in_time(self) -> Iterator[str]:
        for place, (_, criterion) in enumerate(self.scan.criteria):
            if criterion.served_before:
                self.values[f"before_{place}"] = criterion.served_before
                yield f"if(start_date < $before_{place}, -1, {self._but(1 << place)})"

    def _of_lines(self, lines: str) -> str:
        joins, terms = self._looked_up(on_line=True)
        bits = " & ".join([f"{self.possible & self.scan.on_lines}::BIGINT", *terms])
        signs = " OR ".join(self._signs(self.possible & self.scan.on_lines, on_line=True))
        may_match = f"({signs}) AND {bits} <> 0"
        # Few lines get as far as needing their modifiers looked at.
        for place, needed in enumerate(self.scan.code_sets.get("modifier", {}).values()):
            if needed & self.possible:
                held = self.lookups["modifier"].items()
                self.values[f"modifiers_{place}"] = [k[0] for k, has in held if has[0] & needed]
                bits += f""" & CASE WHEN {" & ".join([str(needed), *terms])} = 0 THEN -1
                                    WHEN list_has_any(modifiers, $modifiers_{place}) THEN -1
                                    ELSE {self._but(needed)} END"""
        return f"""SELECT encounter, start_date AS line_day, rendering_npi AS line_provider,
                          {bits} AS line_bits
                   FROM {lines} {joins} WHERE {_LINES_WITHIN} AND {may_match}"""

    def _looked_up(self, *, on_line: bool) -> tuple[str, list[str]]:
        """Return the joins, and for each field the bits that it leaves standing."""
        joins, found = [], defaultdict(list)
        for name in self.lookups:
            column, alias = _COLUMNS[name], f"of_{name}"
            if column.on_line == on_line and name != "modifier":
                joins.append(self._join(name, alias))
                for place, field in enumerate(column.fields):
                    found[field].append(f"coalesce({alias}.bits_{place}, 0)")
        return " ".join(joins), [
            f"({' | '.join(bits)} | {self._but(self.scan.needing(field))})"
            for field, bits in found.items()
            if self.scan.needing(field) & self.possible
        ]

    def _join(self, name: str, alias: str) -> str:
        column, codes = _COLUMNS[name], f"(FROM {self.codes} WHERE of_column = '{name}')"
        version = f"{column.icd}_version"
        if column.is_list:
            return f"""LEFT JOIN (
                SELECT encounter, bit_or(bits_0) AS bits_0, bit_or(bits_1) AS bits_1
                FROM (SELECT encounter, {version}, unnest({column.sql}) AS code
                      FROM received WHERE {_CLAIMS_WITHIN} AND {version} IS NOT NULL)
                JOIN {codes} USING (code) WHERE version = {version} GROUP BY encounter
            ) {alias} USING (encounter)"""
        same_version = f"AND {alias}.version = {version}" if column.icd else ""
        code = _DRG if name == "drg" else column.sql
        return f"LEFT JOIN {codes} {alias} ON {alias}.code = {code} {same_version}"


def _union(bits: Iterable[int]) -> int:
    whole = 0
    for each in bits:
        whole |= each
    return whole
