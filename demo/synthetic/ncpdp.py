"""Write made-up pharmacy claims as an NCPDP batch."""

from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal

from demo.synthetic.claims import Claim
from demo.synthetic.x12 import PLAN_ID, STATE_ID

_TRANSACTIONS = {"1": "B1", "8": "B2", "7": "B3"}


def write_ncpdp(
    claims: Iterable[Claim], *, sent: date, number: int = 1, test: bool = False
) -> Iterator[str]:
    usage = "T" if test else "P"
    yield f"\x0200T{PLAN_ID:24}{number:07}{sent:%Y%m%d}1200{usage}12{STATE_ID:24}\x03"
    count = 0
    for count, claim in enumerate(claims, 1):
        yield f"\x02G1{count:010}{_transmission(claim, sent)}\x03"
    yield f"\x0299{number:07}{count + 2:010}{'':35}\x03"


def _fields(**fields: object) -> str:
    return "".join(f"\x1c{key.lstrip('_')}{value}" for key, value in fields.items())


def _segment(number: str, **fields: object) -> str:
    return f"\x1e\x1cAM{number}{_fields(**fields)}"


def _money(amount: Decimal) -> str:
    cents = str(int(amount * 100))
    return cents[:-1] + "{ABCDEFGHI"[int(cents[-1])]


def _transmission(claim: Claim, sent: date) -> str:
    (line,) = claim.lines
    header = f"999999D0{_TRANSACTIONS[claim.frequency]}{'MEDICAID':10}101{claim.billing:15}"
    header += f"{claim.served:%Y%m%d}{'SAMPLE':10}"
    drug = _segment(
        "07", EM=1, D2=line.rx_number, E1="03", D7=line.ndc, D3=0, D5=30, E7=line.units * 1000
    )
    if claim.frequency == "8":
        return f"{header}\x1d{drug}"
    if claim.compound:
        drug += _fields(D6=claim.compound)
    if claim.prescribed:
        drug += _fields(DE=f"{claim.prescribed:%Y%m%d}")
    patient = {"C4": f"{claim.birth_date:%Y%m%d}", "C5": 2 if claim.gender == "F" else 1}
    return "".join(
        [
            header,
            _segment("04", C2=claim.member),
            _segment("01", **patient, CA=claim.first_name, CB=claim.last_name),
            f"\x1d{drug}",
            _segment("03", EZ="01", DB=claim.rendering),
            _segment("11", D9=_money(line.charge), DU=_money(line.charge)),
            _payers(claim, sent),
        ]
    )


def _payers(claim: Claim, sent: date) -> str:
    paid_on = f"{claim.paid_on or sent:%Y%m%d}"
    plan = _fields(E8=paid_on, A7=claim.id, HB=1, HC="07", DV=_money(claim.paid))
    if not claim.paid_by_other:
        return _segment("05", _4C=1, _5C="01") + plan
    other = _fields(_5C="01", E8=paid_on, HB=1, HC="07", DV=_money(claim.paid_by_other))
    return _segment("05", _4C=2) + other + _fields(_5C="02", _6C=99, _7C=PLAN_ID) + plan
