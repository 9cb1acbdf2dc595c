"""The worksheet as an Excel workbook, with live formulas and the state's figures locked.

Each formula is stored with the server's own result, which is what a preview or Protected View
shows. The locks only prevent slips: an upload believes nothing but the plan's own cells.
"""

import io
from datetime import date
from typing import Any

from sanctions.reconciliation.calculation.assessment import LACKS, Variance
from sanctions.reconciliation.calculation.tables import (
    ENTRIES,
    LARGEST,
    MEASURES,
    PLACES,
    SIDE_NAMES,
    SIDES,
    Compared,
    Measure,
    Side,
)
from sanctions.reconciliation.workbook import layout
from sanctions.reconciliation.workbook.sheet_writer import SheetWriter
from sanctions.reconciliation.worksheet_state import Reviewed, WorksheetState

_STEPS = (
    "1. Table A compares the state's encounters with your cost report. Each ratio outside the "
    "range is a variance.",
    "2. Fill in the yellow cells of Table B (encounters) and Table C (cost report). Write a "
    "decrease with a minus sign. Moves between categories must net to zero.",
    "3. On the Variances sheet, explain each variance and give the file names of its documents, "
    "separated by semicolons.",
    "4. Upload this workbook with those documents, then submit it in Planwatch. An upload alone "
    "does not stop the clock.",
    "You can add rows, notes and sheets. Rows that name the same category add up.",
)
# The row of the header on Tables B and C and on Variances.
_TOP = 4
# On Tables B and C: the columns of the released figure, the moves, the rest and the result.
_COLUMNS = {"dollars": list("BCDE"), "units": list("FGHI")}
_RATIOS: dict[Measure, str] = {"dollars": "J", "units": "K", "unit_cost": "L"}
_NO_RATIO, _IN, _OUT = "No ratio", "In range", "Out of range"


def workbook_of(standing: WorksheetState) -> bytes:
    target = io.BytesIO()
    _Writer(target, standing).write()
    return target.getvalue()


def _ratio(encounter: str, reported: str) -> str:
    return f'IF(ROUND({reported},3)=0,"{_NO_RATIO}",{encounter}/{reported})'


def _holds(ratio: str, encounter: str | None) -> str:
    """Rounded far below a cent, so that binary arithmetic cannot push 0.95 out of range."""
    within = f"AND(ROUND({ratio},13)>=Lowest,ROUND({ratio},13)<=Highest)"
    return f"IF(ISNUMBER({ratio}),{within},{f'ROUND({encounter},3)=0' if encounter else 'TRUE'})"


class _Writer(SheetWriter):
    def __init__(self, target: io.BytesIO, standing: WorksheetState) -> None:
        super().__init__(target)
        self.worksheet_state, self.assessment = standing, standing.assessment
        self.table_a = standing.worksheet.comparison
        self.place = {row.key: number for number, row in enumerate(self.table_a.rows, 1)}
        self.total_row = _TOP + len(self.place) + 1

    def write(self) -> None:
        self.start()
        self.comparison()
        for side in SIDES:
            self.adjustments(side)
        self.variances()
        self.book.close()

    def start(self) -> None:
        worksheet, rules = self.worksheet_state.worksheet, self.worksheet_state.rules
        who, cycle = layout.identity_of(worksheet), worksheet.cycle
        self.begin(
            layout.START,
            "Encounter data reconciliation worksheet",
            worksheet.plan.state.agency,
            [30, 90],
        )
        needs = f"{layout.VARIANCES}!H{_TOP}:H{_TOP + len(self.assessment.variances) + 1}"
        totals = (
            f"'{name}'!{column}{self.total_row}" for name in SIDES.values() for column in "CG"
        )
        balanced = ",".join(f"ROUND({total},3)=0" for total in totals)
        facts: list[tuple[str, Any, str]] = [
            (layout.STATE, who.state, ""),
            (layout.PLAN, who.plan, ""),
            (layout.PLAN_CODE, who.plan_code, ""),
            ("Line of business", worksheet.plan.line_of_business, ""),
            (layout.CYCLE, who.cycle, ""),
            ("Services from", cycle.start, ""),
            ("Services through", cycle.end, ""),
            ("Encounters received by", cycle.cutoff, ""),
            ("Due", worksheet.due, ""),
            ("Lowest ratio in range", rules.range.low, ""),
            ("Highest ratio in range", rules.range.high, ""),
            ("Variances", len(self.assessment.variances), ""),
            ("Variances answered", self.assessment.answered, f'COUNTIF({needs},"Answered")'),
            (
                "Moves net to zero",
                "No" if any(self.assessment.answers.unbalanced()) else "Yes",
                f'IF(AND({balanced}),"Yes","No")',
            ),
            (layout.BASED_ON, self.worksheet_state.number, ""),
            (layout.FORMAT_LABEL, layout.FORMAT, ""),
        ]
        for row, (label, value, formula) in enumerate(facts, _TOP):
            self.put(f"A{row}", label, look="bold")
            self.put(
                f"B{row}", value, "date" if isinstance(value, date) else "text", "left", formula
            )
            if label.endswith("ratio in range"):
                self.book.define_name(label.split()[0], f"={layout.START}!$B${row}")
        first = _TOP + len(facts) + 1
        self.put(f"A{first}", "What to do", look="bold")
        self.put(f"A{first + len(_STEPS)}", "The clock", look="bold")
        for row, text in enumerate((*_STEPS, str(rules.clock)), first):
            self.sheet.set_row(row - 1, 16 * (len(text) // 90 + 1))
            self.put(f"B{row}", text, look="left")

    def row_in_a(self, measure: Measure, category: str) -> int:
        return _TOP + list(MEASURES).index(measure) * (len(self.place) + 3) + self.place[category]

    def comparison(self) -> None:
        lead = "The state's figures, frozen at the cut-off. Changing them here changes nothing."
        self.begin(
            layout.TABLE_A,
            "Table A: encounters against the cost report",
            lead,
            [28, 21, 21, 15, 21, 12, 14, 18],
        )
        for measure, title in MEASURES.items():
            top = self.row_in_a(measure, self.table_a.rows[0].key) - 1
            total = top + len(self.place) + 1
            share = "Share of cost report" if measure in PLACES else ""
            extra = {"dollars": "Member months", "units": "Counted as"}.get(measure, "")
            self.header(
                top,
                [title, *SIDE_NAMES.values(), share, "Difference", "Ratio", "Standing", extra],
                range(1, 6),
            )
            for row in self.table_a.rows:
                self.compared(Compared(row, measure, self.worksheet_state.rules.range), total)
            if measure in PLACES:
                whole = Compared(self.table_a.total, measure, self.worksheet_state.rules.range)
                self.put(f"A{total}", layout.TOTAL, look="total")
                for column, value in zip("BC", (whole.encounter, whole.cost_report), strict=True):
                    self.put(
                        f"{column}{total}",
                        value,
                        measure,
                        "total",
                        f"SUM({column}{top + 1}:{column}{total - 1})",
                    )
                self.put(f"D{total}", None, look="total")
                self.put(f"E{total}", whole.difference, measure, "total", f"B{total}-C{total}")
                self.ratio(f"F{total}", whole, _ratio(f"B{total}", f"C{total}"), "total")
            self.redden(f"F{top + 1}:G{total - 1}", f'$G{top + 1}="{_OUT}"')

    def ratio(self, cell: str, compared: Compared, formula: str, look: str = "plain") -> None:
        self.put(
            cell, _NO_RATIO if compared.ratio is None else compared.ratio, "ratio", look, formula
        )

    def compared(self, each: Compared, total: int) -> None:
        row, measure = each.row, each.measure
        n = self.row_in_a(measure, row.key)
        self.put(f"A{n}", row.title)
        figures = zip("BC", (each.encounter, each.cost_report), strict=True)
        if measure in PLACES:
            for column, value in figures:
                self.put(f"{column}{n}", value, measure)
            share = self.table_a.share(row, measure)
            self.put(
                f"D{n}", share and share / 100, "share", formula=f'IF(C{total}=0,"",C{n}/C{total})'
            )
            self.put(f"E{n}", each.difference, measure, formula=f"B{n}-C{n}")
            self.ratio(f"F{n}", each, _ratio(f"B{n}", f"C{n}"))
            self.put(
                f"H{n}",
                *((row.member_months, "count") if measure == "dollars" else (row.unit, "text")),
            )
        else:
            dollars, units = (self.row_in_a(of, row.key) for of in PLACES)
            for column, value in figures:
                self.put(
                    f"{column}{n}",
                    value,
                    measure,
                    formula=f'IF({column}{units}=0,"",{column}{dollars}/{column}{units})',
                )
            self.put(
                f"E{n}", each.difference, measure, formula=f'IF(COUNT(B{n}:C{n})=2,B{n}-C{n},"")'
            )
            self.ratio(
                f"F{n}", each, f'IF(AND(COUNT(B{n}:C{n})=2,C{n}<>0),B{n}/C{n},"{_NO_RATIO}")'
            )
        holds = _holds(f"F{n}", f"B{n}" if measure in PLACES else None)
        self.put(f"G{n}", _IN if each.in_range else _OUT, formula=f'IF({holds},"{_IN}","{_OUT}")')

    def adjustments(self, side: Side) -> None:
        name = SIDE_NAMES[side].lower()
        lead = "Fill in the yellow cells, a decrease with a minus sign. Ratios use Tables B and C."
        self.begin(
            SIDES[side],
            f"{SIDES[side]}: adjustments to the {name}",
            lead,
            [26, *[20] * 4, *[15] * 4, 12, 12, 12, 40],
        )
        headings = [layout.CATEGORY]
        for measure in PLACES:
            entries = (heading for heading, of in ENTRIES.values() if of == measure)
            headings += [f"{MEASURES[measure]} in Table A", *entries, f"Adjusted {measure}"]
        ratios = ("Dollar ratio", "Unit ratio", "Unit cost ratio")
        self.header(_TOP, [*headings, *ratios, "Your own notes"], range(1, 12))
        self.sheet.freeze_panes(_TOP, 1)
        first, total = _TOP + 1, self.total_row
        self.put(f"A{total}", layout.TOTAL, look="total")
        for row in self.table_a.rows:
            self.put(f"A{_TOP + self.place[row.key]}", row.title)
            self.adjusted_ratios(row.key)
        for measure in PLACES:
            self.adjustment_columns(side, measure)
        self.redden(f"J{first}:L{total - 1}", f"NOT({_holds(f'J{first}', None)})")

    def adjustment_columns(self, side: Side, measure: Measure) -> None:
        released, moved, other, result = _COLUMNS[measure]
        entries = dict(
            zip((moved, other), (e for e, (_, of) in ENTRIES.items() if of == measure), strict=True)
        )
        answers, total = self.assessment.answers, self.total_row
        for before, after in zip(self.table_a.rows, self.assessment.adjusted.rows, strict=True):
            n = _TOP + self.place[before.key]
            in_a = "B" if side == "encounter" else "C"
            source = f"'{layout.TABLE_A}'!{in_a}{self.row_in_a(measure, before.key)}"
            self.put(f"{released}{n}", getattr(before, side).of(measure), measure, formula=source)
            for column, entry in entries.items():
                self.put(
                    f"{column}{n}",
                    getattr(answers.adjustment(side, before.key), entry) or None,
                    measure,
                    "entry",
                )
            # Not SUMIF, which would read * or > in a category's name as a pattern.
            added = (
                f"SUMPRODUCT(--(A${_TOP}:A${total}=A{n}),{c}${_TOP}:{c}${total})" for c in entries
            )
            self.put(
                f"{result}{n}",
                getattr(after, side).of(measure),
                measure,
                formula="+".join([f"{released}{n}", *added]),
            )
        totals = {
            released: getattr(self.table_a.total, side).of(measure),
            result: getattr(self.assessment.adjusted.total, side).of(measure),
            **{column: answers.total(side, entry) for column, entry in entries.items()},
        }
        for column, value in totals.items():
            # OFFSET takes in a row that is inserted just above the total.
            self.put(
                f"{column}{total}",
                value,
                measure,
                "total",
                f"SUM({column}{_TOP}:OFFSET({column}{total},-1,0))",
            )
        verdict = "Must net to zero" if totals[moved] else "Nets to zero"
        balanced = f"ROUND({moved}{total},3)=0"
        self.put(
            f"{moved}{total + 1}",
            verdict,
            "count",
            formula=f'IF({balanced},"Nets to zero","Must net to zero")',
        )
        self.redden(f"{moved}{total}:{moved}{total + 1}", f"ROUND(${moved}${total},3)<>0")
        only_numbers = {
            "validate": "decimal",
            "criteria": "between",
            "minimum": -LARGEST,
            "maximum": LARGEST,
        }
        message = {"error_message": "Type a number. Write a decrease with a minus sign."}
        self.sheet.data_validation(f"{moved}{_TOP + 1}:{other}{total - 1}", only_numbers | message)

    def adjusted(self, side: Side, measure: Measure, category: str) -> str:
        return f"'{SIDES[side]}'!{_COLUMNS[measure][-1]}{_TOP + self.place[category]}"

    def adjusted_ratios(self, category: str) -> None:
        spent, reported, used, counted = (
            self.adjusted(s, m, category) for m in PLACES for s in SIDES
        )
        lacking = ",".join(f"ROUND({cell},3)=0" for cell in (reported, used, counted))
        formulas = {
            "dollars": _ratio(spent, reported),
            "units": _ratio(used, counted),
            "unit_cost": f'IF(OR({lacking}),"{_NO_RATIO}",({spent}/{used})/({reported}/{counted}))',
        }
        for measure, column in _RATIOS.items():
            cell = f"{column}{_TOP + self.place[category]}"
            self.ratio(cell, self.assessment.ratios[f"{category}.{measure}"], formulas[measure])

    def variances(self) -> None:
        items = self.worksheet_state.reviewed(self.assessment).values()
        lead = "Explain each variance, and name its documents. Separate file names with semicolons."
        self.begin(
            layout.VARIANCES,
            "Variances",
            lead if items else "There are none. Submit the worksheet all the same.",
            [24, 11, 13, 13, 13, 64, 30, 30, 40],
        )
        headings = [
            layout.CATEGORY,
            layout.MEASURE,
            "Ratio in Table A",
            "Adjusted ratio",
            "Standing",
        ]
        self.header(
            _TOP,
            [
                *headings,
                layout.EXPLANATION,
                layout.DOCUMENTS,
                "Still needs",
                "The state's latest comment",
            ],
            range(2, 4),
        )
        self.sheet.freeze_panes(_TOP, 2)
        for n, item in enumerate(items, _TOP + 1):
            self.variance(n, item)
        last = _TOP + len(items) + 1
        self.redden(f"D{_TOP + 1}:E{last}", f'$E{_TOP + 1}="{_OUT}"')

    def variance(self, n: int, item: Reviewed) -> None:
        variance = item.variance
        category, measure = variance.released.row.key, variance.released.measure
        self.sheet.set_row(
            n - 1, min(15 * max(len(variance.response.explanation) // 60 + 1, 4), 400)
        )
        self.put(f"A{n}", variance.released.row.title)
        self.put(f"B{n}", MEASURES[measure])
        self.ratio(
            f"C{n}", variance.released, f"'{layout.TABLE_A}'!F{self.row_in_a(measure, category)}"
        )
        self.ratio(
            f"D{n}",
            variance.adjusted,
            f"'{SIDES['encounter']}'!{_RATIOS[measure]}{_TOP + self.place[category]}",
        )
        holds = _holds(
            f"D{n}", self.adjusted("encounter", measure, category) if measure in PLACES else None
        )
        self.put(
            f"E{n}",
            _IN if variance.adjusted.in_range else _OUT,
            formula=f'IF({holds},"{_IN}","{_OUT}")',
        )
        self.put(f"F{n}", variance.response.explanation, "typed", "entry")
        self.put(f"G{n}", "\n".join(document.name for document in item.documents), "typed", "entry")
        self.still_needs(n, variance)
        said = [remark for remark in item.remarks if remark.kind in remark.DECISIONS]
        self.put(
            f"I{n}", f"{said[-1].get_kind_display()}. {said[-1].text}" if said else "", look="left"
        )

    def still_needs(self, n: int, variance: Variance) -> None:
        lacks = {
            "in_range": f'E{n}="{_OUT}"',
            "explanation": f'TRIM(F{n})=""',
            "document": f'TRIM(G{n})=""',
        }
        needs = self.worksheet_state.rules.clock.an_answer_needs
        listed = "&".join(f'IF({lacks[need]},", {LACKS[need]}","")' for need in needs)
        formula = f'IF(OR({",".join(lacks[need] for need in needs)}),MID({listed},3,99),"Answered")'
        self.put(f"H{n}", variance.lacking or "Answered", look="left", formula=formula)
