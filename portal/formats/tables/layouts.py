"""The columns of each table that people upload. Names follow the Tuva Project's input layer."""

import re
from dataclasses import dataclass
from functools import cached_property

from portal.formats.values import Column

# The sheet of a template that explains its columns.
GUIDE_SHEET = "How to fill it in"


def heading_key(heading: str) -> str:
    """`Member ID`, `member-id` and `MemberId` are the same heading."""
    return re.sub(r"[^a-z0-9]", "", heading.lower())


@dataclass(frozen=True)
class Layout:
    key: str
    title: str
    columns: tuple[Column, ...]
    # Groups of columns of which the header must have at least one.
    one_of: tuple[tuple[str, ...], ...] = ()
    # Whether it is read while the sender waits, so that a workbook must be small.
    is_small: bool = False

    @cached_property
    def by_heading(self) -> dict[str, Column]:
        return {
            heading_key(name): column
            for column in self.columns
            for name in (column.name, *column.aliases)
        }

    def missing_from(self, names: set[str]) -> list[str]:
        required = [(column.name,) for column in self.columns if column.required]
        return [group[0] for group in (*required, *self.one_of) if names.isdisjoint(group)]


def _numbered(prefix: str, count: int, kind: str, first_help: str) -> list[Column]:
    return [
        Column(f"{prefix}_{number}", kind, first_help if number == 1 else "")
        for number in range(1, count + 1)
    ]


_CLAIM = (
    Column("claim_id", "id", "The plan's id for the claim, on each of its lines.", required=True),
    Column("claim_line_number", "count", "1 for the first line. A repeat starts a new claim."),
    Column("member_id", "id", "The member's Medicaid id.", required=True),
)
_PAYMENT_AND_HISTORY = (
    Column("paid_date", "date", "When the plan paid or denied the line."),
    Column("paid_amount", "amount", "What the plan paid for the line."),
    Column("allowed_amount", "amount", "What the plan allowed for the line."),
    Column("charge_amount", "amount", "What the provider charged for the line."),
    Column("frequency_code", "frequency", "1 or blank: original. 7: replacement. 8: void."),
    Column("original_claim_id", "id", "For 7 and 8: the original's control number or claim id."),
    Column("claim_status", "claim_status", "paid, denied or capitated."),
    Column("carc", "text", "Claim adjustment reason codes, separated by spaces."),
    Column("member_first_name", "text", "The member's first name."),
    Column("member_last_name", "text", "The member's last name."),
    Column("birth_date", "date", "The member's date of birth."),
    Column("payer_claim_id", "id", "The plan's own number for the claim, if that is not claim_id."),
    Column("payer_id", "id", "The id under which the plan reports itself as the payer."),
    Column("plan_received_date", "date", "When the plan received the claim from the provider."),
    Column("third_party_amount", "amount", "What other insurers paid for the line."),
    Column("member_amount", "amount", "The member's share. If blank, the sum of the next three."),
    Column("copayment_amount", "amount", "The member's copayment for the line."),
    Column("coinsurance_amount", "amount", "The member's coinsurance for the line."),
    Column("deductible_amount", "amount", "The member's deductible for the line."),
    Column("crossover", "flag", "yes if Medicare is among the other payers, or else no."),
)
_SERVICE = (
    Column("claim_type", "claim_type", "professional, institutional or dental."),
    Column("claim_start_date", "date", "First date of service. If blank, the earliest line's."),
    Column("claim_end_date", "date", "Last date of service. If blank, the latest line's."),
    Column("claim_line_start_date", "date", "The line's first date of service."),
    Column("claim_line_end_date", "date", "The line's last date of service."),
    Column("admission_date", "date", "For an inpatient stay."),
    Column("discharge_date", "date", "For an inpatient stay."),
    Column("discharge_disposition_code", "code2", "Patient status, such as 01."),
    Column("place_of_service_code", "code2", "Such as 11 (office) or 23 (emergency room)."),
    Column("bill_type_code", "bill_type", "Type of bill, such as 111."),
    Column("drg_code", "code3", "Diagnosis-related group."),
    Column("revenue_center_code", "code4", "Revenue code, such as 0450."),
    Column("service_unit_quantity", "quantity", "Units of service."),
    Column("hcpcs_code", "hcpcs", "CPT, HCPCS or CDT code."),
    *_numbered("hcpcs_modifier", 5, "code", "Modifiers, up to hcpcs_modifier_5."),
    Column("rendering_npi", "id", "Who gave the service. If blank, the billing provider."),
    Column("billing_npi", "id", "Who billed for it."),
    Column("facility_npi", "id", "The facility. On a facility's claim, the default billing_npi."),
    Column("tooth_number", "text", "Tooth numbers, separated by spaces."),
    Column("tooth_surface", "text", "Surfaces, such as MO."),
    Column(
        "tooth_quadrant", "text", "Areas of the mouth: 10, 20, 30 and 40, or UR, UL, LL and LR."
    ),
    Column("diagnosis_code_type", "icd_version", "icd-9-cm or icd-10-cm. If blank, by date."),
    *_numbered("diagnosis_code", 25, "diagnosis", "The primary diagnosis; others up to _25."),
    Column("procedure_code_type", "icd_version", "icd-9-pcs or icd-10-pcs. If blank, by date."),
    *_numbered("procedure_code", 25, "procedure", "ICD procedures, up to procedure_code_25."),
)
_DRUG = (
    Column("prescribing_provider_npi", "id", "The prescriber."),
    Column("dispensing_provider_npi", "id", "The pharmacy."),
    Column("dispensing_date", "date", "The date of service."),
    Column("ndc_code", "ndc", "National Drug Code, 11 digits."),
    Column("quantity", "quantity", "Quantity dispensed."),
    Column("days_supply", "signed_count", "Days that the quantity lasts."),
    Column("refills", "count", "Fill number: 0 for the first fill."),
    Column("rx_number", "id", "Prescription number."),
)

# What only the federal checks read. These come last, so that no other column's place changes.
_MORE_SERVICE = (
    Column("billing_taxonomy_code", "code", "The billing provider's taxonomy, such as 282N00000X."),
    Column("referring_npi", "id", "Who made the referral."),
    Column("admit_type_code", "code", "Type of admission, such as 1 for an emergency."),
)
_MORE_DRUG = (Column("prescribed_date", "date", "When the prescription was written."),)

MEDICAL = Layout(
    "medical", "Medical claims", (*_CLAIM, *_SERVICE, *_PAYMENT_AND_HISTORY, *_MORE_SERVICE)
)
PHARMACY = Layout(
    "pharmacy", "Pharmacy claims", (*_CLAIM, *_DRUG, *_PAYMENT_AND_HISTORY, *_MORE_DRUG)
)
# Either of the two above, or both in one table.
ENCOUNTERS = Layout(
    "encounters",
    "Encounters",
    (*_CLAIM, *_SERVICE, *_DRUG, *_PAYMENT_AND_HISTORY, *_MORE_SERVICE, *_MORE_DRUG),
    one_of=(
        ("claim_type", "dispensing_date", "bill_type_code", "place_of_service_code"),
        ("claim_start_date", "claim_line_start_date", "admission_date", "dispensing_date"),
    ),
)

_SPAN = (
    Column("enrollment_start_date", "date", "First enrolled day.", required=True, early=True),
    Column("enrollment_end_date", "date", "Last enrolled day. Blank if still enrolled."),
    Column("birth_date", "date", "The member's date of birth."),
    Column("gender", "gender", "F, M or U.", aliases=("sex",)),
    Column("population", "word", "One of the rulebook's populations, such as CFC."),
)
_MEMBER = Column("member_id", "id", "The member's Medicaid id.", required=True)
_PLAN = Column("plan", "id", "The plan's code.", required=True)

_DEATH = Column("death_date", "date", "The member's date of death. Enrollment ends that day.")

ENROLLMENT = Layout("enrollment", "Enrollment", (_MEMBER, _PLAN, *_SPAN, _DEATH))
MEMBER_LIST = Layout("member-list", "A plan's member list", (_MEMBER, *_SPAN))
PROVIDERS = Layout(
    "providers",
    "Providers",
    (
        Column("npi", "id", "National Provider Identifier."),
        Column("medicaid_id", "id", "The state's Medicaid or reporting provider number."),
        Column("entity_type", "entity_type", "individual (1), group (2), consolidated or pseudo."),
        Column("provider_type", "word", "Such as physician, dental or inpatient_hospital."),
        Column("county", "text", "County code."),
        Column("zip_code", "id", "ZIP code.", aliases=("zip",)),
        Column("taxonomy", "code", "Taxonomy or specialty code.", aliases=("specialty",)),
        Column(
            "enrollment_start_date",
            "date",
            "First day enrolled with the state. Give a row for each span.",
            early=True,
        ),
        Column("enrollment_end_date", "date", "Last enrolled day. Blank if still enrolled."),
    ),
    one_of=(("npi",),),
)
PLANS = Layout(
    "plans",
    "Plans",
    (
        _PLAN,
        Column("name", "text", "The plan's name."),
        Column(
            "line_of_business",
            "code",
            "Such as MMC (mainstream managed care) or MLTC (managed long-term care).",
        ),
        Column("start_date", "date", "The day the plan first had Medicaid members.", early=True),
        Column(
            "payer_ids",
            "id",
            "The payer and submitter ids in the plan's 837 and NCPDP files, separated by spaces.",
            aliases=("payer_id", "submitter_id", "submitter_ids"),
        ),
    ),
)
_PERIOD = Column("period", "text", "2016, 2016Q3 or 2016-07.", required=True)
TERMS = Layout(
    "terms",
    "Contract terms",
    (
        _PLAN,
        _PERIOD,
        Column("term", "text", "Such as monthly_capitation.", required=True),
        Column("value", "number", "The figure.", required=True),
    ),
)
REPORTED = Layout(
    "reported",
    "Reported figures",
    (
        _PLAN,
        _PERIOD,
        Column("measure", "text", "The measure's key, such as timeliness.", required=True),
        Column("numerator", "count", "The count that met the measure."),
        Column("denominator", "count", "The count that was measured."),
        Column("value", "number", "The rate, where only a rate is reported."),
        Column("designation", "text", "The auditor's designation."),
    ),
)

TEMPLATES = {
    layout.key: layout
    for layout in (MEDICAL, PHARMACY, ENROLLMENT, MEMBER_LIST, PROVIDERS, PLANS, TERMS, REPORTED)
}
