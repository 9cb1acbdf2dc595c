"""What an auditor can find of a rate."""

import re

from django.db import models


class Designation(models.TextChoices):
    REPORT = "R", "Report"
    NOT_REPORT = "NR", "Not Report"
    FULLY_COMPLIANT = "FC", "Fully Compliant"
    SUBSTANTIALLY_COMPLIANT = "SC", "Substantially Compliant"
    NOT_VALID = "NV", "Not Valid"
    NOT_APPLICABLE = "NA", "Not Applicable"

    @property
    def scored(self) -> bool:
        return self.value in ("R", "FC", "SC")


# For a rate that the plan reports, and for one that is computed for it.
OF_AN_AUDIT = (Designation.REPORT, Designation.NOT_REPORT, Designation.NOT_APPLICABLE)
OF_A_VALIDATION = (
    Designation.FULLY_COMPLIANT,
    Designation.SUBSTANTIALLY_COMPLIANT,
    Designation.NOT_VALID,
    Designation.NOT_APPLICABLE,
)


def _letters(text: str) -> str:
    return re.sub(r"[^a-z]", "", text.lower())


_SPELLINGS = {
    _letters(spelling): designation
    for designation in Designation
    for spelling in (designation.value, designation.label, designation.label + designation.value)
} | {
    "reportable": Designation.REPORT,
    "reported": Designation.REPORT,
    "notreportable": Designation.NOT_REPORT,
    "notreported": Designation.NOT_REPORT,
}


def designation_of(written: str) -> Designation | None:
    """`NR`, `not_report` and `Not Report (NR)` are the same designation."""
    return _SPELLINGS.get(_letters(written))
