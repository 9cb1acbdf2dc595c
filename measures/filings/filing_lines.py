"""The lines of the semi-annual claims data form, and the checks between them."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Literal

from portal.problems import Problem

FORMAT = 1
Answers = dict[str, Any]
RANKS = range(1, 6)


@dataclass(frozen=True)
class Line:
    name: str
    # Where it is on the paper form, such as "II.A".
    place: str
    label: str
    kind: Literal["count", "money", "text", "long_text", "tick"] = "count"
    required: bool = True

    @property
    def heading(self) -> str:
        return f"{self.place}. {self.label}" if self.place else self.label


SPEEDS = {
    "within_30": ("A", "30 days or less"),
    "within_60": ("B", "31 to 60 days"),
    "over_60": ("C", "Over 60 days"),
}
PARTS: dict[str, tuple[Line, ...]] = {
    "Part I. Clean claims": (
        Line("clean_received", "I.A", "Clean claims received"),
        Line("denied_not_clean", "I.B", "Claims denied for lack of an essential element"),
        Line("denied_for_data", "I.C(1)", "Denied for incomplete or missing form data"),
        Line("denied_for_attachment", "I.C(2)", "Denied for an incomplete or missing attachment"),
    ),
    "Part II. Claims adjudication": (
        Line("all_received", "II.A", "All claims received"),
        Line("paid", "II.B", "Of those, paid in whole or in part"),
        Line("denied", "II.C", "Of those, denied"),
    ),
    "Part II.D and Attachment B. The five most common denial reasons": tuple(
        line
        for rank in RANKS
        for line in (
            Line(
                f"reason_{rank}", f"II.D({rank})", "The reason, as it was sent", "long_text", False
            ),
            Line(f"reason_{rank}_count", f"II.D({rank})", "Claims denied for it", required=False),
        )
    ),
    "Part III. Claims inventory": (
        Line("beginning", "III.A", "On hand at the start of the period"),
        Line("pending", "III.B", "Pending for a dispute or for information at the end"),
        Line("unprocessed", "III.C", "Received but not processed at the end"),
    ),
    "Part IV. Prompt payment": tuple(
        Line(
            f"{speed}_{column}",
            f"IV.{letter}",
            f"{days}: {what}",
            "count" if column == "count" else "money",
        )
        for speed, (letter, days) in SPEEDS.items()
        for column, what in (
            ("count", "claims adjudicated"),
            ("paid", "dollars paid"),
            ("interest", "interest paid"),
        )
        if (speed, column) != ("within_30", "interest")
    ),
    "Part V. Payor information": (
        Line("payor_name", "", "Payor name", "text"),
        Line("naic_number", "", "NAIC number, if any", "text", False),
        Line("delegated", "", "The payor is a delegated agent", "tick", False),
        Line("on_behalf_of", "", "If so, on whose behalf it processes claims", "text", False),
        Line("address_1", "", "Address", "text"),
        Line("address_2", "", "Address, second line", "text", False),
        Line("city_state_zip", "", "City, state and ZIP code", "text"),
        Line("contact", "", "Contact person", "text"),
        Line("phone", "", "Phone number", "text"),
    ),
    "Attachment A. The payor's own definition of a clean claim": (
        Line(
            "fewer_elements",
            "",
            "Part I rests on fewer than all the essential data elements",
            "tick",
            False,
        ),
        Line(
            "institutional_elements", "", "UB 92 data elements used, one a line", "long_text", False
        ),
        Line(
            "professional_elements",
            "",
            "HCFA 1500 data elements used, one a line",
            "long_text",
            False,
        ),
    ),
}
LINES = {line.name: line for lines in PARTS.values() for line in lines}
# What stays the same from one half-year to the next.
CARRIED_OVER = [name for name, line in LINES.items() if not line.place]


def as_json(answers: Answers) -> Answers:
    return {n: f"{v:.2f}" if isinstance(v, Decimal) else v for n, v in answers.items()}


def with_totals(answers: Answers) -> Answers:
    """Adds lines III.D and IV.D, which nobody types."""

    def total(column: str) -> Decimal:
        return sum((Decimal(answers.get(f"{speed}_{column}") or 0) for speed in SPEEDS), Decimal(0))

    return answers | {
        "ending": (answers.get("pending") or 0) + (answers.get("unprocessed") or 0),
        "total_count": int(total("count")),
        "total_paid": f"{total('paid'):.2f}",
        "total_interest": f"{total('interest'):.2f}",
    }


def problems_in(answers: Answers, from_file: Answers, last_filed: Answers | None) -> list[Problem]:
    """A fatal problem keeps the form from being signed. The others are for the signer to weigh."""
    blank = [
        line for line in LINES.values() if line.required and answers.get(line.name) in (None, "")
    ]
    found = [Problem("blank", line.heading, "This is blank.") for line in blank]
    found += [Problem("contradiction", *each) for each in _contradictions(answers)]
    if not any(line.place for line in blank):
        found += [Problem("doubt", *each, fatal=False) for each in _doubts(answers, last_filed)]
    return found + [
        Problem("differs", *each, fatal=False) for each in _differences(answers, from_file)
    ]


def _contradictions(answers: Answers) -> Iterator[tuple[str, str]]:
    reasons = [f"reason_{rank}_count" for rank in RANKS]
    for parts, whole, name in (
        (["clean_received", "denied_not_clean"], "all_received", "I.A and I.B"),
        (["denied_not_clean"], "denied", "I.B"),
        (["denied_for_data", "denied_for_attachment"], "denied", "I.C"),
        (["paid", "denied"], "all_received", "II.B and II.C"),
        (reasons, "denied", "II.D"),
    ):
        total = sum(answers.get(part) or 0 for part in parts)
        if answers.get(whole) is not None and total > answers[whole]:
            yield (
                name,
                f"{total:,} claims is more than the {answers[whole]:,} of line {LINES[whole].place}.",
            )
    for rank in RANKS:
        if bool(answers.get(f"reason_{rank}")) != bool(answers.get(f"reason_{rank}_count")):
            yield f"II.D({rank})", "Give both the reason and its number of claims."
    if answers.get("denied") and not any(map(answers.get, reasons)):
        yield "II.D", "Claims were denied, so give the most common reasons."
    for speed, (letter, _) in SPEEDS.items():
        dollars = (
            Decimal(answers.get(f"{speed}_{column}") or 0) for column in ("paid", "interest")
        )
        if answers.get(f"{speed}_count") == 0 and any(dollars):
            yield f"IV.{letter}", "Dollars are shown, but no claims."
    if answers.get("delegated") and not answers.get("on_behalf_of"):
        yield "Part V", "A delegated agent must name the organization that it acts for."
    elements = answers.get("institutional_elements") or answers.get("professional_elements")
    if answers.get("fewer_elements") and not elements:
        yield "Attachment A", "List the data elements that the payor requires."


def _doubts(answers: Answers, last_filed: Answers | None) -> Iterator[tuple[str, str]]:
    lines = with_totals(answers)
    causes = lines["denied_for_data"] + lines["denied_for_attachment"]
    if causes != lines["denied_not_clean"]:
        yield (
            "I.C",
            f"Its two lines add up to {causes:,}, but line I.B is {lines['denied_not_clean']:,}.",
        )
    counts = [lines.get(f"reason_{rank}_count") or 0 for rank in RANKS]
    if counts != sorted(counts, reverse=True):
        yield "II.D", "The reasons are not in order, most common first."
    left = lines["beginning"] + lines["all_received"] - lines["total_count"]
    if left != lines["ending"]:
        yield (
            "III.D",
            (
                f"The starting inventory, plus claims received, less claims adjudicated, is {left:,}."
                f" The ending inventory is {lines['ending']:,}."
            ),
        )
    if last_filed and (ended := with_totals(last_filed)["ending"]) != lines["beginning"]:
        yield "III.A", f"It is {lines['beginning']:,}, but the last form ended with {ended:,}."
    late = [speed for speed in ("within_60", "over_60") if Decimal(lines[f"{speed}_paid"])]
    if late and not Decimal(lines["total_interest"]):
        yield "IV.D", "Claims were paid after 30 days, but no interest is shown."


def _differences(answers: Answers, from_file: Answers) -> Iterator[tuple[str, str]]:
    for name, line in LINES.items():
        given, counted = answers.get(name), from_file.get(name)
        if line.kind not in ("count", "money") or given is None or counted is None:
            continue
        if (given := Decimal(given)) != (counted := Decimal(counted)):
            yield line.heading, f"It is {given:,}, but the claims file gives {counted:,}."
