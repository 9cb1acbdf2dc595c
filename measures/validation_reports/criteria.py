"""Which of MCPAR's criteria for encounter data (C1.III.2) each of a rulebook's measures serves."""

import re

from measures.kinds import KINDS
from measures.kinds.quality.base import QualityKind
from portal.rulebooks.schema import Measure

# These are the choices on CMS's form.
SUBMISSIONS = "Timeliness of initial data submissions"
CORRECTIONS = "Timeliness of data corrections"
CERTIFICATIONS = "Timeliness of data certifications"
FORMATS = "Use of correct file formats"
PROVIDER_IDS = "Provider ID field complete"
ACCURACY = "Overall data accuracy (as determined through data validation)"
OTHER = "Other, specify"
CRITERIA = (SUBMISSIONS, CORRECTIONS, CERTIFICATIONS, FORMATS, PROVIDER_IDS, ACCURACY, OTHER)

_KINDS = {
    SUBMISSIONS: "share_late share_on_time share_sent_after_payment due_files share_of_days_with_a_file",
    CORRECTIONS: "overdue_pends share_repended",
    FORMATS: "share_accepted share_rejected share_of_files_accepted files_accepted accepted_per_1000",
    PROVIDER_IDS: "share_default_provider unidentified_billing_providers "
    "unidentified_rendering_providers valid_providers",
    ACCURACY: "claims_agreement study_rate record_review field_check",
}
# A ratio goes by the first of these that its expressions match.
_READS = {
    CERTIFICATIONS: r"is_certified",
    CORRECTIONS: r"^errors|corrects_a_pend|is_correction",
    SUBMISSIONS: r"days_between\([^<>=]*(received_on|accepted_on)|received_(hour|time|week)",
    PROVIDER_IDS: r"_npi|_provider_known|provider_enrolled",
    FORMATS: r"\b(format|outcome|accepted|rejected|refused|accepted_first_time)\b",
}


def is_about_encounters(measure: Measure) -> bool:
    """Return whether it measures the plan's data, and not the quality of its care."""
    return measure.kind == "valid_providers" or not issubclass(KINDS[measure.kind], QualityKind)


def criterion_of(measure: Measure) -> str:
    if measure.kind != "ratio":
        return next(
            (name for name, kinds in _KINDS.items() if measure.kind in kinds.split()), OTHER
        )
    keys = measure.parameters
    counted = f"{keys.get('rows')} {keys.get('numerator', '')}"
    if re.search(_READS[CORRECTIONS], str(keys.get("where", ""))):
        return CORRECTIONS
    return next((name for name, reads in _READS.items() if re.search(reads, counted)), OTHER)
