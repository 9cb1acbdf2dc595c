"""Write made-up claims as an 837, the way a plan reports its encounters."""

from collections.abc import Iterable, Iterator
from datetime import date
from itertools import islice

from demo.synthetic.claims import Claim, Line

GUIDES = {"professional": "005010X222A1", "institutional": "005010X223A2", "dental": "005010X224A2"}
PLAN_ID, STATE_ID = "SAMPLEPLAN", "STATEMEDICAID"
_ADDRESS = ["N3*1 SAMPLE ST", "N4*COLUMBUS*OH*432150000"]


def write_837(
    claims: Iterable[Claim],
    claim_type: str,
    *,
    sent: date,
    number: int = 1,
    test: bool = False,
    per_set: int = 5000,
) -> Iterator[str]:
    """One interchange, a transaction set at a time."""
    guide, claims, sets = GUIDES[claim_type], iter(claims), 0
    yield _text([
        f"ISA*00*{'':10}*00*{'':10}*ZZ*{PLAN_ID:15}*ZZ*{STATE_ID:15}*{sent:%y%m%d}*1200*^*00501"
        f"*{number:09}*0*{'T' if test else 'P'}*:",
        f"GS*HC*{PLAN_ID}*{STATE_ID}*{sent:%Y%m%d}*1200*{number}*X*{guide}",
    ])  # fmt: skip
    while batch := list(islice(claims, per_set)):
        sets += 1
        segments = [
            f"ST*837*{sets:04}*{guide}",
            f"BHT*0019*00*{number}-{sets}*{sent:%Y%m%d}*1200*RP",
            f"NM1*41*2*SAMPLE HEALTH PLAN*****46*{PLAN_ID}",
            "PER*IC*EDI DESK*TE*6145550100",
            f"NM1*40*2*STATE MEDICAID*****46*{STATE_ID}",
            *_loops(batch, sent),
        ]
        yield _text([*segments, f"SE*{len(segments) + 1}*{sets:04}"])
    yield _text([f"GE*{sets}*{number}", f"IEA*1*{number:09}"])


def _text(segments: list[str]) -> str:
    return "~\n".join(segments) + "~\n"


def _loops(claims: list[Claim], sent: date) -> Iterator[str]:
    level = provider_level = 0
    provider = None
    for claim in claims:
        if (claim.billing, claim.taxonomy) != provider:
            provider, provider_level = (claim.billing, claim.taxonomy), (level := level + 1)
            yield f"HL*{level}**20*1"
            if claim.taxonomy:
                yield f"PRV*BI*PXC*{claim.taxonomy}"
            yield f"NM1*85*2*SAMPLE PROVIDER*****XX*{claim.billing}"
            yield from (*_ADDRESS, "REF*EI*310000001")
        level += 1
        name = f"NM1*IL*1*{claim.last_name}*{claim.first_name}****MI*{claim.member}"
        plans_turn, states_turn = "ST" if claim.paid_by_other else "PS"
        yield f"HL*{level}*{provider_level}*22*0"
        yield from (f"SBR*{states_turn}*18*******MC", name, *_ADDRESS)
        yield f"DMG*D8*{claim.birth_date:%Y%m%d}*{claim.gender}"
        yield f"NM1*PR*2*STATE MEDICAID*****PI*{STATE_ID}"
        yield from _claim(claim)
        if claim.paid_by_other:
            yield from _other_payer(claim, name)
        yield from (f"SBR*{plans_turn}*18*******HM", f"AMT*D*{claim.paid}", "OI***Y***Y", name)
        yield f"NM1*PR*2*SAMPLE HEALTH PLAN*****PI*{PLAN_ID}"
        for number, line in enumerate(claim.lines, 1):
            yield f"LX*{number}"
            yield from _line(claim, line, claim.paid_on or sent)


def _other_payer(claim: Claim, subscriber: str) -> Iterator[str]:
    filing, payer = "CI", "SAMPLE INSURER*****PI*SAMPLEINSURER"
    if claim.is_crossover:
        filing = "MA" if claim.bill_type.startswith("11") else "MB"
        payer = "MEDICARE*****PI*MEDICARE"
    yield from (f"SBR*P*18*******{filing}", f"AMT*D*{claim.paid_by_other}", "OI***Y***Y")
    yield from (subscriber, f"NM1*PR*2*{payer}")


def _claim(claim: Claim) -> Iterator[str]:
    if claim.type == "institutional":
        yield f"CLM*{claim.id}*{claim.charge}***{claim.bill_type[:2]}:A:{claim.frequency}**A*Y*Y"
        yield f"DTP*434*RD8*{claim.served:%Y%m%d}-{claim.until or claim.served:%Y%m%d}"
        if claim.bill_type.startswith("11"):
            yield f"DTP*435*D8*{claim.served:%Y%m%d}"
        yield "CL1*1*1*01"
    else:
        yield f"CLM*{claim.id}*{claim.charge}***{claim.place}:B:{claim.frequency}*Y*A*Y*Y"
    if claim.original:
        yield f"REF*F8*{claim.original}"
    between = "~\nHI*" if claim.type == "institutional" else "*"
    for first, other, codes in (("ABK", "ABF", claim.diagnoses), ("BBR", "BBQ", claim.procedures)):
        dated = f":D8:{claim.served:%Y%m%d}" if first == "BBR" else ""
        if codes:
            others = "*".join(f"{other}:{code}{dated}" for code in codes[1:])
            yield from between.join(filter(None, [f"HI*{first}:{codes[0]}{dated}", others])).split(
                "~\n"
            )
    if claim.referring:
        yield f"NM1*DN*1*SAMPLE*REFERRER****XX*{claim.referring}"
    if claim.rendering:
        yield f"NM1*82*1*SAMPLE*CLINICIAN****XX*{claim.rendering}"


def _line(claim: Claim, line: Line, paid_on: date) -> Iterator[str]:
    code = ":".join(
        filter(None, ["AD" if claim.type == "dental" else "HC", line.code, line.modifier])
    )
    if claim.type == "institutional":
        code = code if line.code else ""
        yield f"SV2*{line.revenue}*{code}*{line.charge}*UN*{line.units}"
    elif claim.type == "dental":
        yield f"SV3*{code}*{line.charge}****{line.units}"
        if line.tooth:
            yield f"TOO*JP*{line.tooth}*{':'.join(line.surface)}".rstrip("*")
    else:
        yield f"SV1*{code}*{line.charge}*UN*{line.units}***1"
    yield f"DTP*472*D8*{claim.served:%Y%m%d}"
    yield f"SVD*{PLAN_ID}*{line.paid}*{code}*{line.revenue}*{line.units}"
    if line.paid != line.charge:
        yield f"CAS*CO*45*{line.charge - line.paid}"
    yield f"DTP*573*D8*{paid_on:%Y%m%d}"
