"""The staged columns of ordinary claims' service lines."""

import pyarrow as pa
import pyarrow.compute as pc

from portal.formats.staging import AND
from portal.formats.x12.bulk.claim_columns import ClaimColumns
from portal.formats.x12.bulk.columns import (
    ONE,
    Loops,
    Segments,
    every_place,
    for_each_value,
    is_blank,
)
from portal.formats.x12.bulk.loop_columns import LoopColumns
from portal.formats.x12.bulk.outline import Outline
from portal.formats.x12.claims import CODE_SYSTEMS, SERVICE_SEGMENT, TOTAL_REVENUE_CODES
from portal.formats.x12.scanner import COMPONENT

# The element of SV1, SV2 or SV3 that has each column. The code's composite is split afterwards.
_SERVICE_ELEMENTS = {
    "837P": {"hcpcs": 1, "charge": 2, "units": 4, "place_of_service": 5},
    "837I": {"revenue_code": 1, "hcpcs": 2, "charge": 3, "units": 5},
    "837D": {"hcpcs": 1, "charge": 2, "place_of_service": 3, "units": 6},
}


class LineColumns(LoopColumns):
    """It also completes the claims' `status`, which depends on their lines."""

    def __init__(self, outline: Outline, lines: Loops, claims: ClaimColumns) -> None:
        super().__init__(outline, lines, "line", claims.kind)
        self.claims, self.claim_of_each = claims, claims.loops.around(lines.starts)
        self.report(claims.loops.starts, pc.invert(claims.loops.have(lines.starts)))
        first_lines = pc.search_sorted(lines.starts.places, claims.loops.starts.places)
        counted = pc.add(every_place(len(lines)), ONE)
        self.columns["line"] = pc.subtract(
            counted, first_lines.cast(pa.int32()).take(self.claim_of_each)
        )
        self.services = self._read_service()
        self._read_dates()
        self.read_rendering_provider()
        self._read_teeth()
        self._read_drug()
        self._read_payment()
        hcp = self.allowed_amounts()
        self.put(hcp, {"allowed": hcp[2]})
        self._complete_status()

    def _of_claim(self, name: str) -> pa.Array:
        return self.claims.columns[name].take(self.claim_of_each)

    def _read_service(self) -> Segments:
        """Returns each line's service segment, or its LX if it has none."""
        lines, tag = self.loops.starts, SERVICE_SEGMENT[self.kind]
        for other in set(SERVICE_SEGMENT.values()) - {tag}:
            self.outline.report(self.of(other))
        services = self.pick(tag, "", required=True, **_SERVICE_ELEMENTS[self.kind])
        read = _code_if_any if self.kind == "837I" else _code
        codes = self.columns["hcpcs"].fill_null("")
        self.columns |= self.fields(lines, codes, read, ["hcpcs", "modifiers"])
        if self.kind == "837I":
            not_services = pa.array(["", *TOTAL_REVENUE_CODES])
            self.report(lines, pc.is_in(self.columns["revenue_code"], not_services))
        if self.kind == "837D":
            self.report(services, pc.invert(is_blank(services[4])))
            units = self.columns["units"]
            self.columns["units"] = pc.if_else(is_blank(units), "1", units)
        (places,) = self.loops.pick(services, services.places)
        return Segments(lines.text, pc.coalesce(places, lines.places))

    def _read_dates(self) -> None:
        self.read_service_dates()
        self.read_other_dates(self.of("DTP"))
        if (own := self.columns["start_date"]).null_count:
            self.report(self.loops.starts, pc.coalesce(own, self._of_claim("start_date")).is_null())

    def _read_teeth(self) -> None:
        if too := self.of("TOO"):
            self.report(too, pc.not_equal(too[1], "JP"))
            surfaces = pc.replace_substring(too[3], COMPONENT, "")
            self.columns["teeth"] = self.loops.joined((too, too[2]))
            self.columns["surfaces"] = self.loops.joined((too, surfaces))

    def _read_drug(self) -> None:
        lin, prescriptions = self.pick("LIN", ndc=3), self.of("REF*XZ")
        self.report(lin, pc.not_equal(lin[2], "N4"))
        self.put(prescriptions, {"rx_number": pc.utf8_ltrim(prescriptions[2], "0")})

    def _read_payment(self) -> None:
        self.pick("SVD", "line payment", paid=2, payer_id=1)
        is_others = pc.not_equal(self.columns.pop("payer_id"), self._of_claim("payer_id"))
        self.report(self.loops.starts, is_others)
        self.read_payment("line payment")

    def _complete_status(self) -> None:
        """A capitated line makes its claim so, unless that is a void or another line was paid."""
        claims, is_capitated = self.claims, self.claims.is_capitated
        if capitated := self.capitated():
            is_paid = for_each_value(
                self.columns["paid"], lambda paid: bool(paid.strip("0. ")), pa.bool_()
            )
            paid = self.loops.starts.where(pc.and_not(is_paid, self.loops.have(capitated)))
            by_lines = pc.and_not(claims.loops.have(capitated), claims.loops.have(paid))
            is_void = pc.equal(claims.columns["frequency"], "8")
            is_capitated = pc.or_(is_capitated, pc.and_not(by_lines, is_void))
        claims.columns["status"] = pc.if_else(is_capitated, "capitated", None)


def _code(composite: str) -> tuple[str, str | None] | None:
    system, code, *modifiers = (composite + COMPONENT).split(COMPONENT)
    if system not in CODE_SYSTEMS or not code:
        return None
    return code, AND.join(filter(None, modifiers[:4])) or None


def _code_if_any(composite: str) -> tuple[str | None, str | None] | None:
    return _code(composite) if composite else (None, None)
