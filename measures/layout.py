"""Arrange a run's results into the tables of a scorecard."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field

from measures.models import Result

MOST_COLUMNS = 4


@dataclass
class Grid:
    columns: list[str]
    # Each row's results, and the stratum that the row is about, if its columns are not strata.
    rows: list[tuple[list[Result], str]] = field(default_factory=list)


def groups_of(results: Iterable[Result]) -> dict[str, list[Grid]]:
    """Measures of one group that have the same columns share a table."""
    by_measure = defaultdict(list)
    for result in results:
        by_measure[result.measure].append(result)
    groups: dict[str, list[Grid]] = defaultdict(list)
    for own in by_measure.values():
        if (
            len({result.period for result in own}) == 1
            and own[0].stratum
            and len(own) <= MOST_COLUMNS
        ):
            columns, rows = [result.stratum_name for result in own], [(own, "")]
        else:
            columns = list(dict.fromkeys(result.span.label for result in own))
            names = dict.fromkeys(result.stratum_name for result in own)
            rows = [([r for r in own if r.stratum_name == name], name) for name in names]
        grids = groups[own[0].rule.group]
        grid = next((grid for grid in grids if grid.columns == columns), None)
        if grid is None:
            grids.append(grid := Grid(columns))
        grid.rows += rows
    return dict(groups)
