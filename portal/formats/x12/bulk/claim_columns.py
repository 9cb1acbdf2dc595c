"""The staged columns of ordinary claims: their provider, member, own segments and payer."""

from collections.abc import Collection

import pyarrow as pa
import pyarrow.compute as pc

from portal.formats.x12.bulk.columns import (
    Loops,
    Segments,
    Values,
    for_each_value,
    is_blank,
    with_colons,
)
from portal.formats.x12.bulk.loop_columns import LoopColumns
from portal.formats.x12.bulk.outline import Outline
from portal.formats.x12.claim_loop import HEALTH_CODES, SINGLE_DATES, day_in
from portal.formats.x12.outer_loops import CLAIM_TYPES
from portal.formats.x12.payers import is_among
from portal.formats.x12.scanner import COMPONENT, ELEMENT

_CODE_FIELDS = ["primary_diagnosis", "other_diagnoses", "procedures", "drg", "other_codes"]
_VERSIONS = {"diagnosis_version": _CODE_FIELDS[:2], "procedure_version": _CODE_FIELDS[2:3]}


class ClaimColumns(LoopColumns):
    def __init__(
        self, outline: Outline, claims: Loops, kind: str, own_ids: Collection[str]
    ) -> None:
        super().__init__(outline, claims, "claim", kind)
        self.columns["claim_type"] = pa.repeat(CLAIM_TYPES[kind], len(claims))
        self.columns["crossover"] = pa.repeat("false", len(claims))
        self._read_outer_loops()
        self._read_clm()
        self._read_dates()
        self._read_payer(own_ids)
        self.read_rendering_provider()
        self.pick("NM1*77", facility_npi=9)
        self.pick("REF*F8", original_claim_id=2)
        self.pick("AMT*F5", member_amount=2)
        self.is_capitated = claims.have(self.capitated())
        self.columns["other_codes"] = claims.joined(
            self._read_health_codes(), self._read_taxonomy(), *self._read_other_codes()
        )

    def _read_outer_loops(self) -> None:
        outline, claims = self.outline, self.loops
        providers = LoopColumns(outline, outline.loops("provider", "HL*20"), "provider", self.kind)
        providers.pick("PRV", taxonomy=3)
        providers.pick("NM1*85", "billing name", required=True, billing_name=3, billing_npi=9)
        providers.pick("N4", "billing name", billing_zip=3)
        name = providers.columns["billing_name"]
        providers.columns["billing_name"] = pc.if_else(is_blank(name), "-", name)

        members = LoopColumns(
            outline, outline.loops("subscriber", "HL*22"), "subscriber", self.kind
        )
        members.pick("NM1*IL", required=True, last_name=3, first_name=4, middle_name=5, member_id=9)
        members.pick("DMG", birth_date=2, gender=3)
        levels = members.loops.starts
        parent = providers.loops.starts[1].take(providers.loops.around(levels))
        self.report(levels, pc.or_(is_blank(parent), pc.not_equal(levels[2], parent)))

        for outer in (providers, members):
            rows = outer.loops.around(claims.starts)
            self.columns |= {name: column.take(rows) for name, column in outer.columns.items()}
        # The plain parser looks further for a provider that has no NPI.
        self.report(claims.starts, is_blank(self.columns["billing_npi"]))

    def _read_clm(self) -> None:
        clm = self.loops.starts
        self.columns |= {"claim_id": clm[1], "charge": clm[2]}
        self.report(clm, is_blank(self.columns["charge"]))
        is_facilitys = self.kind == "837I"

        def read(composite: str) -> tuple[str, str] | None:
            facility, _, frequency, *_ = (composite + 2 * COMPONENT).split(COMPONENT)
            if len(facility) != 2 or not frequency or (is_facilitys and facility[0] == "0"):
                return None
            return frequency, facility + frequency if is_facilitys else facility

        names = ["frequency", "bill_type" if is_facilitys else "place_of_service"]
        self.columns |= self.fields(clm, clm[5], read, names)

    def _read_dates(self) -> None:
        self.read_service_dates()
        others = [self.of("DTP")]
        for qualifier, name in SINGLE_DATES.items():
            if not (dates := self.of(f"DTP*{qualifier}")):
                continue
            is_time = pc.equal(dates[2], "TM")
            others.append(dates.where(is_time))
            dates = dates.where(pc.invert(is_time))
            self.put(dates, {name: for_each_value(dates.whole, _day_of, pa.string())})
        self.read_other_dates(*others)

    def _read_payer(self, own_ids: Collection[str]) -> None:
        self.pick("NM1*PR", "payer", required=True, payer_id=9)
        ids = self.columns["payer_id"]
        is_other = for_each_value(ids, lambda id: not is_among(id, own_ids), pa.bool_())
        self.report(self.loops.starts, is_other)
        self.pick("AMT*D", "payer", paid=2)
        self.pick("REF*F8", "payer", payer_claim_id=2)
        self.read_payment("payer")

    def _read_health_codes(self) -> Values:
        """Returns the codes that have no column of their own."""
        claims, hi = self.loops, self.of("HI")
        composites = pc.list_slice(hi.elements, 1)
        places = hi.places.take(pc.list_parent_indices(composites))
        is_given = pc.invert(is_blank(composites.flatten()))
        hi, written = (
            Segments(hi.text, places).where(is_given),
            composites.flatten().filter(is_given),
        )
        codes = self.fields(hi, written, _health_code, ["version", *_CODE_FIELDS])

        for name in ("primary_diagnosis", "drg"):
            code, required = codes[name], name != "drg" and self.kind != "837D"
            self.put(hi.where(code.is_valid()), {name: code.drop_null()}, required=required)
        for name in ("other_diagnoses", "procedures"):
            self.columns[name] = claims.joined((hi, codes[name]))
        is_9, is_10 = (claims.have(hi.where(pc.equal(codes["version"], v))) for v in ("9", "10"))
        self.report(claims.starts, pc.and_(is_9, is_10))
        version = pc.if_else(is_9, "9", "10")
        for name, fields in _VERSIONS.items():
            has_any = pc.coalesce(*(self.columns[field] for field in fields)).is_valid()
            self.columns[name] = pc.if_else(has_any, version, None)
        return hi, codes["other_codes"]

    def _read_taxonomy(self) -> Values:
        """The rendering provider's taxonomy takes the billing provider's place, which is returned."""
        prv = self.of("PRV")
        own, billing = prv[3], self.columns["taxonomy"]
        (given,) = self.loops.pick(prv, pc.if_else(is_blank(own), None, own))
        self.columns["taxonomy"] = pc.coalesce(given, billing)
        replaced = billing.take(self.loops.around(prv)).fill_null("")
        return prv, pc.if_else(
            pc.equal(replaced, own), None, with_colons("billing_taxonomy", replaced)
        )

    def _read_other_codes(self) -> list[Values]:
        if cl1 := self.of("CL1"):
            dispositions = for_each_value(cl1[3], lambda code: code and code.zfill(2), pa.string())
            self.put(cl1, {"disposition": dispositions})
        sources = [
            (cl1, "admit_type", 1),
            (self.allowed_amounts(), "allowed", 2),
            (self.of("NM1*DN"), "referring", 9),
            (self.of("NM1*DN", "line"), "referring", 9),
        ]
        return [
            (each, pc.if_else(is_blank(each[at]), None, with_colons(label, each[at])))
            for each, label, at in sources
            if each
        ]


def _day_of(segment: str) -> str:
    _, _, date_format, value, *_ = (segment + 2 * ELEMENT).split(ELEMENT)
    return day_in(date_format, value)


def _health_code(composite: str) -> dict[str, str] | None:
    qualifier, has_code, rest = composite.partition(COMPONENT)
    code = rest.partition(COMPONENT)[0]
    if code and qualifier in HEALTH_CODES:
        name, _, version = HEALTH_CODES[qualifier]
        return {name: code, "version": version}
    if qualifier == "DR":
        return {"drg": code.zfill(3) if code.isdigit() else code}
    return {"other_codes": composite.replace(COMPONENT, ":")} if has_code else None
