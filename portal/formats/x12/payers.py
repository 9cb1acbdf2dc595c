"""Which of a claim's other payers (loop 2320) is the plan, and what it paid."""

from dataclasses import dataclass, field
from decimal import Decimal

from portal.formats.staging import Record, add

_MEDICAID_OR_HMO = ("MC", "HM")
_ORDER_OF_PAYMENT = "PSTABCDEFGH"


@dataclass(slots=True)
class Payer:
    responsibility: str
    # SBR06 is 6 on the payer that reports a post-adjudicated claim.
    is_reporting: bool
    filing_code: str
    id: str = ""
    name: str = ""
    payment: Record = field(default_factory=dict)


def apply_plan_payment(
    claim: Record,
    payers: list[Payer],
    line_payments: list[tuple[Record, str, Record]],
    submitter: set[str],
) -> None:
    """Copy the plan's own payment onto the claim and its lines, and no other payer's.

    The plan is the payer that is also the submitter. Failing that, it is the Medicaid or HMO
    payer, and failing that the last to pay, since Medicaid is the payer of last resort.
    """
    plan = payers[0]
    if len(payers) > 1:
        plan = max(
            reversed(payers),
            key=lambda payer: (
                payer.id in submitter or payer.name.upper() in submitter,
                payer.is_reporting,
                payer.filing_code in _MEDICAID_OR_HMO,
                _ORDER_OF_PAYMENT.find(payer.responsibility),
            ),
        )
    claim.update(plan.payment)
    for line, payer_id, payment in line_payments:
        if payer_id != plan.id:
            continue
        if "paid" not in line:
            line.update(payment)
            continue
        # An unbundled line is paid in several 2430 loops.
        line["paid"] = _sum(line["paid"], payment["paid"])
        if "adjustments" in payment:
            add(line, "adjustments", payment["adjustments"])


def _sum(first: str, second: str) -> str:
    try:
        return f"{Decimal(first or 0) + Decimal(second or 0):.2f}"[:40]
    except ArithmeticError:
        return f"{first}+{second}"  # reported later as an amount that cannot be read
