"""Bar charts, laid out for templates that draw them as SVG."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

# In a view box that is 640 wide.
BARS_FROM, BARS_WIDTH, ROW_HEIGHT = 210, 330, 22
COLUMNS_FROM, COLUMNS_WIDTH, COLUMNS_BASE, COLUMNS_HEIGHT = 10, 620, 130, 110
LONGEST_LABEL = 37
# So that a chart of many plans can break across pages.
MOST_ROWS = 25


class Series(NamedTuple):
    label: str
    color: str


class Segment(NamedTuple):
    x: float
    width: float
    color: str


class Bar(NamedTuple):
    label: str
    y: int
    segments: list[Segment]
    end: float
    text: str


class Column(NamedTuple):
    label: str
    x: float
    middle: float
    y: float
    width: float
    height: float
    text: str
    color: str


@dataclass(frozen=True)
class Bars:
    series: list[Series]
    # Runs of bars on one scale, each with its height.
    parts: list[tuple[int, list[Bar]]]


def bars(
    series: Sequence[Series], rows: Sequence[tuple[str, Sequence[int | Decimal], str]]
) -> Bars | None:
    """Stack each row's values. A row is a label, a value for each series, and the text at its end."""
    longest = max((sum(values) for _, values, _ in rows), default=0)
    if not longest:
        return None
    laid_out = []
    for number, (label, values, text) in enumerate(rows):
        x, segments = float(BARS_FROM), []
        for each, value in zip(series, values, strict=True):
            if value:
                width = max(round(BARS_WIDTH * float(value) / float(longest), 1), 1)
                segments.append(Segment(x, width, each.color))
                x = round(x + width, 1)
        name = label if len(label) <= LONGEST_LABEL else label[: LONGEST_LABEL - 1] + "…"
        laid_out.append(Bar(name, number % MOST_ROWS * ROW_HEIGHT, segments, x + 5, text))
    runs = [laid_out[at : at + MOST_ROWS] for at in range(0, len(laid_out), MOST_ROWS)]
    used = [each for n, each in enumerate(series) if any(values[n] for _, values, _ in rows)]
    return Bars(used, [(len(run) * ROW_HEIGHT, run) for run in runs])


def columns(rows: Sequence[tuple[str, int | None, str]]) -> list[Column]:
    """Lay out percentages. A row is a label, a percentage or None, and a color."""
    step = COLUMNS_WIDTH / max(len(rows), 1)
    laid_out = []
    for number, (label, percent, color) in enumerate(rows):
        middle, height = (
            round(COLUMNS_FROM + step * (number + 0.5), 1),
            COLUMNS_HEIGHT * (percent or 0) / 100,
        )
        text = "No results" if percent is None else f"{percent}%"
        width = round(min(step * 0.6, 70), 1)
        laid_out.append(
            Column(
                label, middle - width / 2, middle, COLUMNS_BASE - height, width, height, text, color
            )
        )
    return laid_out
