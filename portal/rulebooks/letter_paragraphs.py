"""The standard paragraphs of a state's letters, which the state can reword."""

from collections.abc import Mapping
from dataclasses import dataclass

LONGEST = 2000


@dataclass(frozen=True)
class Paragraph:
    title: str
    used_in: str
    # Empty where only the state can know what to say.
    standard: str = ""


PARAGRAPHS = {
    "payment": Paragraph(
        "How to pay",
        "Printed when a plan owes money. Name the payee and where to send payment, or say that "
        "the amount is deducted from capitation.",
    ),
    "payout": Paragraph(
        "How the state pays",
        "Printed when the state owes a plan an incentive, a refund or a withhold.",
    ),
    "appeal": Paragraph(
        "Further appeal rights",
        "Printed with every adverse decision, after the plan's rights in Planwatch. Name any "
        "hearing or review that the contract or state law provides, or say that there is none.",
    ),
    "notice": Paragraph(
        "Notice of noncompliance",
        "Opens a notice.",
        "We have determined that your plan is not in compliance with the contract named above. "
        "This letter is your written notice of the findings below.",
    ),
    "cap": Paragraph(
        "Corrective action plan required",
        "Opens the letter that escalates a notice.",
        "Because the findings below have not been resolved, we require your plan to submit a "
        "formal corrective action plan (CAP).",
    ),
    "intent": Paragraph(
        "Notice of intent",
        "Opens a notice of intent to impose or increase a sanction.",
        "This letter is your written notice under 42 CFR 438.710 of the proposed sanction below. "
        "We have not made a decision, and nothing is owed under this notice.",
    ),
    "sanction": Paragraph(
        "Notice of sanction",
        "Opens the letter that imposes a sanction.",
        "We are imposing the sanction below on your plan under the contract named above.",
    ),
    "incentive": Paragraph(
        "Incentive award",
        "Opens the letter that awards an incentive.",
        "Your plan has earned the incentive below under the contract named above.",
    ),
    "withhold": Paragraph(
        "Withhold determination",
        "Opens the letter that settles a withhold.",
        "We have determined how much of the withhold below your plan earned back.",
    ),
    "records": Paragraph(
        "Request for records",
        "Opens a validation study's request for medical records.",
        "We are validating your plan's encounter data against members' records, and have selected "
        "the members below at random. This letter is your notice of the review.",
    ),
}


def in_force(reworded: Mapping[str, str]) -> dict[str, str]:
    """Return every paragraph, in the state's own words where it has any."""
    return {key: reworded.get(key) or each.standard for key, each in PARAGRAPHS.items()}
