"""Fill staged columns from one kind of loop. These steps are alike for a claim and for a line."""

from collections.abc import Callable, Mapping, Sequence

import pyarrow as pa
import pyarrow.compute as pc

from portal.formats.x12.bulk.columns import (
    Loops,
    Segments,
    every_place,
    for_each_value,
    is_blank,
    with_colons,
)
from portal.formats.x12.bulk.outline import Outline
from portal.formats.x12.claim_loop import AMOUNT, is_capitated
from portal.formats.x12.payers import MEMBERS_SHARE
from portal.formats.x12.scanner import COMPONENT, ELEMENT


class LoopColumns:
    def __init__(self, outline: Outline, loops: Loops, loop: str, kind: str) -> None:
        self.outline, self.loops, self.loop, self.kind = outline, loops, loop, kind
        self.columns: dict[str, pa.Array] = {}

    def of(self, name: str, loop: str = "") -> Segments:
        return self.outline.segments(loop or self.loop, name)

    def report(self, segments: Segments, is_odd: pa.Array) -> None:
        self.outline.report(segments.where(is_odd))

    def put(
        self, segments: Segments, values: Mapping[str, pa.Array], *, required: bool = False
    ) -> None:
        """Fill columns with values from a segment that a loop has at most one of."""
        picked = self.loops.pick(segments, *values.values(), required=required)
        self.columns |= dict(zip(values, picked, strict=True))

    def pick(
        self, name: str, loop: str = "", *, required: bool = False, **elements: int
    ) -> Segments:
        """Fill each named column with the element of that number, as it is written."""
        segments = self.of(name, loop)
        self.put(
            segments, {column: segments[at] for column, at in elements.items()}, required=required
        )
        return segments

    def fields(
        self,
        segments: Segments,
        values: pa.Array,
        read: Callable[[str], object],
        names: Sequence[str],
    ) -> dict[str, pa.Array]:
        """Split a value of each segment into fields. `read` returns None for one that is odd."""
        found = for_each_value(values, read, pa.struct([(name, pa.string()) for name in names]))
        self.report(segments, found.is_null())
        return dict(zip(names, found.flatten(), strict=True))

    def read_service_dates(self) -> None:
        dates = self.of("DTP*472")
        self.put(dates, self.fields(dates, dates.whole, _span_of, ["start_date", "end_date"]))

    def read_other_dates(self, *dates: Segments) -> None:
        sources = [(each, with_colons(each[1], each[3])) for each in dates if each]
        self.columns["other_dates"] = self.loops.joined(*sources)

    def read_rendering_provider(self) -> None:
        """The plain parser looks further for one that has no NPI."""
        self.pick("NM1*82", rendering_npi=9)
        self.report(self.loops.starts, is_blank(self.columns["rendering_npi"]))

    def read_payment(self, loop: str) -> None:
        """Read the paid date and the adjustments. The plain parser adds up a member's share."""
        dates, cas, sources = self.of("DTP*573", loop), self.of("CAS", loop), []
        self.put(dates, {"paid_date": for_each_value(dates.whole, _date_of, pa.string())})
        if cas:
            each = Segments(cas.whole.dictionary, every_place(len(cas.whole.dictionary)))
            for at in range(2, min(max(each.lengths[1], 3), 20), 3):
                written, is_odd = _adjustments(each, at)
                self.report(cas, is_odd.take(cas.whole.indices))
                sources.append((cas, written.take(cas.whole.indices)))
        self.columns["adjustments"] = self.loops.joined(*sources)

    def capitated(self) -> Segments:
        cn1 = self.of("CN1")
        return cn1.where(for_each_value(cn1[1], is_capitated, pa.bool_()))

    def allowed_amounts(self) -> Segments:
        """Return the HCP segments that have an amount."""
        hcp = self.of("HCP")
        hcp = hcp.where(pc.invert(is_blank(hcp[2])))
        if hcp:
            self.report(hcp, pc.invert(pc.match_substring_regex(hcp[2], f"^({AMOUNT.pattern})$")))
        return hcp


def _date_of(segment: str) -> str:
    return (segment + 2 * ELEMENT).split(ELEMENT)[3]


def _span_of(segment: str) -> tuple[str, str]:
    start, _, end = _date_of(segment).partition("-")
    return start, end


def _adjustments(cas: Segments, at: int) -> tuple[pa.Array, pa.Array]:
    """Return the adjustment that starts at that element of each segment, and whether it is odd."""
    group, reason, amount = cas[1], cas[at], cas[at + 1]
    has_none = is_blank(reason)
    lacks_reason = has_none if at == 2 else pc.and_not(has_none, is_blank(amount))
    is_share = for_each_value(with_colons(group, reason, ""), _is_share, pa.bool_())
    written = with_colons(group, reason, amount, cas[at + 2])
    return pc.if_else(has_none, None, written), pc.or_(lacks_reason, is_share)


def _is_share(adjustment: str) -> bool:
    """One with a separator inside its codes could be taken for a share."""
    has_separator = adjustment.count(":") > 2 or COMPONENT in adjustment
    return has_separator or adjustment.startswith(MEMBERS_SHARE)
