"""Which of a claim's other payers (loop 2320) is the plan, and what it and the others paid."""

from collections.abc import Collection
from dataclasses import dataclass, field
from decimal import Decimal
from functools import reduce

from portal.formats.payer_ids import payer_key
from portal.formats.staging import AND, NOTE, Record, add

# Stands for the payer of a CAS that has no SVD or SBR before it. No element can hold it.
UNNAMED = "\n"
# A line, the payer that SVD01 names, and what that payer says of the line.
LinePayment = tuple[Record, str, Record]
# The edit, field, message and position of a fault or a note.
Remark = tuple[str, str, str, int]

_MEDICARE = ("MA", "MB", "16")
_ORDER_OF_PAYMENT = "PSTABCDEFGH"
# Deductible, coinsurance and copay.
MEMBERS_SHARE = ("PR:1:", "PR:2:", "PR:3:")


@dataclass(slots=True)
class Payer:
    responsibility: str
    # SBR06 is 6 on the payer that reports a post-adjudicated claim.
    is_reporting: bool
    filing_code: str
    id: str = ""
    name: str = ""
    payment: Record = field(default_factory=dict)
    # REF*2U.
    second_id: str = ""
    position: int = 0

    @property
    def is_medicare(self) -> bool:
        """Its name tells, where SBR09 is blank or says only that it is an HMO."""
        name = self.name.upper()
        is_named = "MEDICARE" in name and "MEDICAID" not in name and self.filing_code != "MC"
        return is_named or self.filing_code in _MEDICARE

    def __str__(self) -> str:
        return f'"{(self.id or self.name)[:40]}"'


def is_among(payer_id: str, keys: Collection[str]) -> bool:
    return payer_id in keys or payer_key(payer_id) in keys


def apply_plan_payment(
    claim: Record,
    payers: list[Payer],
    line_payments: list[LinePayment],
    submitter: set[str],
    plan_ids: Collection[str] = (),
) -> list[Remark]:
    """Copy the plan's own payment onto the claim and its lines, and no other payer's.

    `submitter` and `plan_ids`, which the state has recorded, are as `payer_key` gives them.
    """
    remarks: list[Remark] = []
    own_ids = plan_ids or submitter
    plan: Payer | None
    if len(payers) == 1 and is_among(payers[0].id, own_ids):
        plan = payers[0]
        claim["payer_id"] = plan.id
    else:
        plan = _find_plan(claim, payers, submitter, plan_ids, remarks)
    if plan:
        claim.update(plan.payment)
    adjustments = claim.get("adjustments", "")
    not_the_plans = []
    for line, payer_id, payment in line_payments:
        if not plan or payer_id != plan.id:
            payer = _payer_of(line, payer_id, plan, payers, line_payments, own_ids, remarks)
            if payer != "plan":
                not_the_plans.append((payer, payment))
                continue
        if "adjustments" in payment:
            adjustments += AND + payment["adjustments"]
        if "paid" in line or "adjustments" in line:
            _merge(line, payment)
        else:
            line.update(payment)
    if "PR:" in adjustments:
        shares = [a.split(":")[2] for a in adjustments.split(AND) if a.startswith(MEMBERS_SHARE)]
        if shares:
            claim["member_amount"] = reduce(_sum, shares)
    if len(payers) > 1 or plan is None:
        _add_other_payers(claim, [payer for payer in payers if payer is not plan], not_the_plans)
    return remarks


def _find_plan(
    claim: Record,
    payers: list[Payer],
    submitter: set[str],
    plan_ids: Collection[str],
    remarks: list[Remark],
) -> Payer | None:
    if not payers:
        return None

    def known_as(keys: Collection[str]) -> list[Payer]:
        return [p for p in payers if any(payer_key(i) in keys for i in (p.id, p.second_id, p.name))]

    def note(payer: Payer, message: str) -> None:
        remarks.append((NOTE, "loop 2320", message, payer.position))

    named = known_as(plan_ids) or known_as(submitter) or [p for p in payers if p.is_reporting]
    others = [payer for payer in payers if not payer.is_medicare]
    likely = (
        [payer for payer in others if payer.filing_code == "MC"]
        or [payer for payer in others if payer.filing_code == "HM"]
        or [payer for payer in others if len(payers) == 1 and payer.filing_code in ("", "ZZ")]
    )
    if not (named or likely):
        message = "No payer on the claim is the plan, so the claim has no payment by the plan."
        note(payers[0], f"{message} Report the plan as a payer under its own id.")
        return None
    # A plan that also has the member's Medicare pays under Medicaid last.
    plan = max(
        reversed(named or likely),
        key=lambda p: (not p.is_medicare, _ORDER_OF_PAYMENT.find(p.responsibility)),
    )
    recorded = [each for each in (plan.id, plan.second_id) if payer_key(each) in plan_ids]
    claim["payer_id"] = recorded[0] if recorded else plan.id or claim.get("payer_id")
    if plan_ids and not recorded:
        effect = (
            "It is read as the plan all the same." if named else "Its payment is not the plan's."
        )
        note(plan, f"Payer {plan} is not an id that the state has recorded for the plan. {effect}")
        if not named:
            return None
    elif not named:
        message = f"No payer has the submitter's id or name. Payer {plan} is read as the plan"
        note(plan, f'{message}, by its filing indicator (SBR09 is "{plan.filing_code}").')
    if len(named) > 1:
        message = (
            f"The plan is {len(named)} of the claim's payers. The claim's payment is read from"
        )
        note(plan, f"{message} this loop, and a line's from every SVD with this payer's id.")
    return plan


def _payer_of(
    line: Record,
    payer_id: str,
    plan: Payer | None,
    payers: list[Payer],
    line_payments: list[LinePayment],
    own_ids: Collection[str],
    remarks: list[Remark],
) -> Payer | str:
    """Return another payer, "plan" or "unknown", for an SVD01 that is not the plan's as written."""
    key = payer_key(payer_id)
    for payer in filter(None, (plan, *payers)):
        if key and key in (payer_key(payer.id), payer_key(payer.second_id)):
            return "plan" if payer is plan else payer
    if payer_id == UNNAMED:
        field, what = "CAS", "The adjustment has no SVD or SBR before it to name its payer."
        is_plans = all(payer is plan for payer in payers)
    else:
        field, what = "SVD01", f'"{payer_id[:40]}" is the id of no payer on the claim (loop 2330B).'
        is_plans = key in own_ids or (
            plan is not None
            and len(payers) == 1
            and all(other in (payer_id, UNNAMED) for _, other, _ in line_payments)
        )
    if is_plans:
        remarks.append((NOTE, field, f"{what} It is read as the plan's.", line["position"]))
        return "plan"
    message = f"{what} It may be the plan's or another payer's."
    remarks.append(("malformed", field, message, line["position"]))
    return "unknown"


def _merge(line: Record, payment: Record) -> None:
    """An unbundled line is paid in several 2430 loops."""
    if "paid" in payment:
        line["paid"] = _sum(line.get("paid", ""), payment["paid"])
    if "adjustments" in payment:
        add(line, "adjustments", payment["adjustments"])
    if "paid_date" in payment:
        line["paid_date"] = max(line.get("paid_date", ""), payment["paid_date"])


def _add_other_payers(
    claim: Record, others: list[Payer], line_payments: list[tuple[Payer | str, Record]]
) -> None:
    amounts = []
    for other in others:
        on_lines = [payment.get("paid") for payer, payment in line_payments if payer is other]
        amounts += [other.payment["paid"]] if other.payment.get("paid") else on_lines
        if other.is_medicare:
            claim["crossover"] = "true"
    if given := [amount for amount in amounts if amount]:
        claim["third_party_amount"] = reduce(_sum, given)


def _sum(first: str, second: str) -> str:
    try:
        return f"{Decimal(first or 0) + Decimal(second or 0):.2f}"[:40]
    except ArithmeticError:
        return f"{first}+{second}"  # reported later as an amount that cannot be read
