"""Missing, surplus and erroneous encounters. Only a source outside the portal can show them."""

from collections.abc import Iterator
from typing import get_args

from measures.studies.models import Study
from measures.validation_reports.content import NOT_KNOWN, Section, count, percent, share, text
from measures.validation_reports.sections.context import PlanReview
from portal.rulebooks.schema import ClaimType

_ERRORS = (
    text("claim_type", "Claim type"),
    text("basis", "Basis"),
    count("missing", "Missing"),
    percent("missing_share", "Share missing", NOT_KNOWN),
    count("surplus", "Surplus"),
    percent("surplus_share", "Share surplus", NOT_KNOWN),
    count("erroneous", "Erroneous"),
    percent("erroneous_share", "Share erroneous", NOT_KNOWN),
)
_STUDIES = (text("study", "Study"), text("status", "Status"), text("result", "Result"))
_ABOUT = (
    "Against the plan's own claims, missing is a share of those claims, surplus a share of the "
    "state's encounters, and erroneous a share of the matched claims whose payment or provider "
    "differs. Against medical records, the figures are a sample's, and an encounter that the record "
    "does not show counts as erroneous."
)


def sections(review: PlanReview) -> list[Section]:
    begun = Study.unscoped.filter(plan=review.plan).exclude(status=Study.Status.CANCELED)
    studies = sorted(
        (each for each in begun.select_related("outcome") if each.span.overlaps(review.period)),
        key=lambda each: (each.span, each.pk),
    )
    found = [study for study in studies if study.outcome]
    rows = [row for study in found for row in _rows_of(study)]
    studied = {name for study in found for name in study.design.claim_types}
    if unstudied := [name for name in get_args(ClaimType) if name not in studied]:
        rows += [[name.capitalize(), "No study", *[None] * 6] for name in unstudied]
        review.unknowns.append(
            "How many encounters are missing, surplus or erroneous is not known for "
            f"{', '.join(unstudied)} claims. That takes the plan's own claims or medical records."
        )
    if found and (left := [m for m in review.months if not any(s.span.covers(m) for s in found)]):
        review.unknowns.append(f"No study covers {', '.join(month.label for month in left)}.")
    review.findings += [f"{study}: {study.found}." for study in found]
    listed = ([str(s), s.get_status_display(), _result_of(s)] for s in studies)
    return [
        Section.of("errors", "Missing, surplus and erroneous", [_ABOUT], _ERRORS, rows),
        Section.of("studies", "Studies", [], _STUDIES, listed, "No study covers this period."),
    ]


def _rows_of(study: Study) -> Iterator[list[object]]:
    assert study.outcome
    summary = study.outcome.summary
    if study.reviews_records:
        omitted, wrong = summary["omission"], summary["accuracy"]
        yield [
            *(", ".join(study.design.claim_types).capitalize(), str(study)),
            *(omitted["errors"], omitted["rate"], None, None, wrong["errors"], wrong["rate"]),
        ]
        return
    for row in summary["by_claim_type"]:
        erroneous = row["matched"] - row["agreeing"]
        yield [
            *(row["claim_type"].capitalize(), str(study)),
            *(row["omissions"], share(row["omissions"], row["in_extract"])),
            *(row["surplus"], share(row["surplus"], row["in_encounters"])),
            *(erroneous, share(erroneous, row["matched"])),
        ]


def _result_of(study: Study) -> str:
    if not (study.outcome and study.reviews_records):
        return study.found
    parts = {"omission": "Omitted", "missing_records": "Records missing", "accuracy": "Inaccurate"}
    return " ".join(
        f"{name}: {part['errors']:,} of {part['observed']:,}, or {part['rate']}% "
        f"({part['confidence']}% interval, {part['rate_low']}% to {part['rate_high']}%)."
        for key, name in parts.items()
        if (part := study.outcome.summary[key])["rate"] is not None
    )
