"""A rule pack: checks that come with Planwatch, which a rulebook takes in with `include`."""

from datetime import date
from decimal import Decimal
from functools import cached_property
from typing import Literal

from portal.rulebooks.schema.measures import Measure, Standard
from portal.rulebooks.schema.parts import Part

Priority = Literal["critical", "high", "medium"]
PRIORITIES: tuple[Priority, ...] = ("critical", "high", "medium")


class Check(Measure):
    """A measure of a pack. It is held against its `range`, but only for monitoring."""

    # As the pack's source writes it, such as RULE-7716.
    id: str
    key: str
    priority: Priority
    range: Standard

    @cached_property
    def bounds(self) -> dict[str, Decimal]:
        return self.range.bounds("")

    @cached_property
    def measure(self) -> Measure:
        """The check as a measure whose standard has always been its range."""
        return self.model_copy(update={"standard": {date.min: self.range}})


class LeftOut(Part):
    """Checks of the pack's source that Planwatch's data cannot answer."""

    why: str
    ids: tuple[str, ...]


class Pack(Part):
    title: str
    # What people should know wherever its results are shown.
    caveat: str
    checks: dict[str, Check]
    left_out: tuple[LeftOut, ...] = ()
