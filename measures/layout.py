"""Arrange a run's results into the tables of a scorecard."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from measures.models import Result

MOST_COLUMNS = 4


@dataclass
class Row:
    # Any result of the row's measure.
    example: Result
    # Blank if the columns are the strata.
    stratum: str
    # None where the stratum has no result for the column's period.
    results: Sequence[Result | None]


@dataclass
class Grid:
    columns: list[str]
    rows: list[Row] = field(default_factory=list)


@dataclass
class Group:
    grids: list[Grid] = field(default_factory=list)
    # One result of each measure that does not apply at all, for a single reason.
    inapplicable: list[Result] = field(default_factory=list)


def groups_of(results: Iterable[Result]) -> dict[str, Group]:
    """Measures of one group that have the same columns share a table."""
    by_measure = defaultdict(list)
    for result in results:
        by_measure[result.measure].append(result)
    groups: dict[str, Group] = defaultdict(Group)
    rows: list[tuple[Sequence[Result | None], str]]
    for own in by_measure.values():
        if len(own) > 1 and own[0].reason and len({(r.reason, r.value) for r in own}) == 1:
            groups[own[0].rule.group].inapplicable.append(own[0])
            continue
        if (
            len({result.period for result in own}) == 1
            and own[0].stratum
            and len(own) <= MOST_COLUMNS
        ):
            columns, rows = [result.stratum_name for result in own], [(own, "")]
        else:
            columns = list(dict.fromkeys(result.span.label for result in own))
            cells = {(result.stratum_name, result.span.label): result for result in own}
            names = dict.fromkeys(result.stratum_name for result in own)
            rows = [([cells.get((name, column)) for column in columns], name) for name in names]
        grids = groups[own[0].rule.group].grids
        grid = next((grid for grid in grids if grid.columns == columns), None)
        if grid is None:
            grids.append(grid := Grid(columns))
        grid.rows += [Row(own[0], stratum, results) for results, stratum in rows]
    return dict(groups)
