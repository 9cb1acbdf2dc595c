"""What a claim and its lines say. The names are those of the flat layout."""

from typing import get_args

from portal.rulebooks.codes import plain
from portal.rulebooks.schema import ClaimType
from portal.submissions.row_sets.fields import amount, code, day, flag, number, padded, text

FORMATS = ("837P", "837I", "837D", "NCPDP", "table")
_CATEGORY = """CASE WHEN c.claim_type = 'pharmacy' THEN 'pharmacy'
    WHEN c.claim_type IS DISTINCT FROM 'institutional' THEN 'other'
    WHEN left(c.bill_type, 2) IN ('11', '41') THEN 'inpatient'
    WHEN left(c.bill_type, 2) IN ('18', '21', '25', '26', '27', '28') OR left(c.bill_type, 1) = '6'
        THEN 'long_term_care'
    WHEN c.bill_type IS NULL AND (c.admission_date IS NOT NULL OR c.drg IS NOT NULL)
        THEN 'inpatient'
    ELSE 'other' END"""
_DIAGNOSES = """if(c.primary_diagnosis IS NULL, c.other_diagnoses,
                   list_prepend(c.primary_diagnosis, c.other_diagnoses))"""
_HAS_DIAGNOSIS = "c.primary_diagnosis IS NOT NULL OR c.other_diagnoses IS NOT NULL"
_REASONS = """list_transform(list_concat(c.adjustments, l.adjustments),
                             lambda adjustment: split_part(adjustment, ':', 2))"""


# The reasons that leave a payment of nothing undenied are those of `denies` in claims_complete.sql.
_LINE_IS_DENIED = """CASE WHEN coalesce(l.paid, 0) <> 0 OR l.adjustments IS NULL THEN false
    ELSE len(list_filter(l.adjustments, lambda adjustment:
             split_part(adjustment, ':', 2) NOT IN ('1', '2', '3', '23', '24', '45'))) > 0 END"""


def _kept(*labels: str) -> str:
    """Return SQL for a value that a reader keeps in `other_codes`, as its label, a colon and it."""
    test = " OR ".join(f"starts_with(kept, '{label}:')" for label in labels)
    return f"string_split(list_filter(c.other_codes, lambda kept: {test})[1], ':')[-1]"


def _if_pharmacy(sql: str) -> str:
    return f"if(c.claim_type = 'pharmacy', {sql}, NULL)"


def _unless_pharmacy(sql: str) -> str:
    return f"if(c.claim_type = 'pharmacy', NULL, {sql})"


# fmt: off
CLAIM = (
    text("claim_id", "the claim id", "The provider's account number, which need not be unique.",
         "c.claim_id", identifies=True),
    text("payer_claim_id", "the plan's claim number", "The plan's own number for the claim.",
         "c.payer_claim_id", identifies=True),
    text("original_claim_id", "the original's id", "What a replacement or a void names as its original.",
         "c.original_claim_id", identifies=True),
    text("payer_id", "the payer id", "The id under which the plan reports itself.", "c.payer_id"),
    text("claim_type", "the claim type",
         "A stored claim that came with none has the type that it looks like.",
         "c.claim_type", choices=get_args(ClaimType), spelling=str.lower),
    text("claim_category", "the claim category",
         "Inpatient is bill type 11x or 41x, or a facility's claim with no bill type that has an "
         "admission date or a DRG. Long-term care is 18x, 21x, 25x to 28x, or 6xx.",
         _CATEGORY, choices=("inpatient", "long_term_care", "other", "pharmacy"), spelling=str.lower),
    text("format", "the format", "The format that the claim came in.", "c.format", choices=FORMATS),
    text("frequency_code", "the frequency code", "1 is an original, 7 a replacement and 8 a void.",
         "c.frequency", choices=("1", "7", "8")),
    text("claim_status", "the payment status",
         "What the plan did with the claim. A claim that was paid $0 and not denied is paid.",
         "if(c.status = 'zero_paid', 'paid', c.status)",
         choices=("paid", "denied", "capitated"), spelling=str.lower),
    flag("is_denied", "the claim is denied", "Whether the plan denied it. One with no status is not.",
         "c.status IS NOT DISTINCT FROM 'denied'"),
    flag("is_capitated", "the claim is capitated", "Whether the plan pays for it by capitation.",
         "c.status IS NOT DISTINCT FROM 'capitated'"),
    flag("paid_by_line", "the claim is paid line by line",
         "False only if the plan gave its payment for the whole claim and for none of its lines.",
         "totals.paid IS NOT NULL OR c.paid IS NULL"),
    flag("crossover", "the claim is a Medicare crossover",
         "Whether the claim says that Medicare is among the other payers.", "coalesce(c.crossover, false)"),
    day("received_on", "the day the state received it", "The day on which the claim's file came.",
        "c.received_on"),
    day("claim_start_date", "the first date of service", "The claim's first date of service.",
        "c.start_date"),
    day("claim_end_date", "the last date of service", "The claim's last date of service.", "c.end_date"),
    day("admission_date", "the admission date", "The day on which a stay began.", "c.admission_date"),
    day("discharge_date", "the discharge date", "The day on which a stay ended.", "c.discharge_date"),
    day("dispensing_date", "the dispensing date", "A pharmacy claim's date of service.",
        _if_pharmacy("c.start_date")),
    day("prescribed_date", "the day it was prescribed", "On a pharmacy claim.",
        _if_pharmacy(f"try_strptime({_kept('AM07:DE', 'prescribed')}, '%Y%m%d')::DATE")),
    text("compound_code", "the compound code",
         "Only in NCPDP: 1 if the drug is not a compound, 2 if it is, and 0 if that is not said.",
         _if_pharmacy(f"nullif({_kept('AM07:D6')}, '')")),
    text("admit_type_code", "the admission type", "Such as 1 for an emergency, on a facility's claim.",
         f"if(c.claim_type = 'institutional', {_kept('admit_type')}, NULL)"),
    day("plan_received_date", "the day the plan received the claim",
        "The day on which the provider's claim reached the plan.", "c.plan_received_date"),
    code("bill_type_code", "the type of bill", "Three characters, such as 111.", "c.bill_type", "bill_type",
         spelling=lambda written: plain(written).lstrip("0")),
    code("discharge_disposition_code", "the discharge status", "The patient's status, such as 01.",
         "c.disposition", "discharge_status", spelling=padded(2)),
    code("drg_code", "the DRG", "The diagnosis-related group, in the grouper of the day of discharge.",
         "c.drg", "drg", spelling=padded(3)),
    text("billing_npi", "the billing provider", "The NPI, or other id, of who billed.", "c.billing_npi",
         system="npi"),
    text("billing_name", "the billing provider's name", "As the claim gives it.", "c.billing_name"),
    text("billing_zip_code", "the billing provider's ZIP code", "As the claim gives it.", "c.billing_zip"),
    code("taxonomy_code", "the taxonomy code",
         "The rendering or attending provider's, as the claim gives it, or else the billing provider's.",
         "c.taxonomy", "taxonomy"),
    code("billing_taxonomy_code", "the billing provider's taxonomy code", "As the claim gives it.",
         f"if(c.taxonomy IS NULL, NULL, nullif(coalesce({_kept('billing_taxonomy')}, c.taxonomy), ''))",
         "taxonomy"),
    text("referring_npi", "the referring provider", "Whom the claim names as having made the referral.",
         _unless_pharmacy(_kept("referring")), system="npi"),
    text("claim_rendering_npi", "the claim's own rendering provider",
         "Whom an 837 names for the whole claim, whatever its lines say.", "c.rendering_npi", system="npi"),
    text("facility_npi", "the facility", "The NPI of the place where care was given.", "c.facility_npi",
         system="npi"),
    text("dispensing_provider_npi", "the pharmacy", "The NPI of the pharmacy, on a pharmacy claim.",
         _if_pharmacy("c.billing_npi"), system="npi"),
    number("line_count", "the number of lines", "How many service lines the claim has.", "c.line_count"),
    amount("claim_paid_amount", "the claim's paid amount", "What the plan paid for the whole claim.",
           "c.paid"),
    amount("claim_charge_amount", "the claim's charge", "What was charged for the whole claim.", "c.charge"),
    amount("claim_third_party_amount", "the claim's third-party amount",
           "What other insurers paid for the whole claim.", "c.third_party_amount"),
    amount("line_paid_total", "the sum of the lines' payments",
           "Blank if the plan gave its payment only for the whole claim.", "totals.paid"),
    amount("line_charge_total", "the sum of the lines' charges", "Blank if no line has a charge.",
           "totals.charge"),
)

CODES = (
    text("diagnosis_code_type", "the diagnosis code system", "Blank if the claim has no diagnosis.",
         f"if({_HAS_DIAGNOSIS}, 'icd-' || c.diagnosis_version || '-cm', NULL)",
         choices=("icd-9-cm", "icd-10-cm"), spelling=str.lower),
    code("diagnosis_code", "a diagnosis", "All of the claim's diagnoses.", _DIAGNOSES, "diagnosis",
         is_list=True),
    code("secondary_diagnosis_code", "a secondary diagnosis", "All but the principal diagnosis.",
         "c.other_diagnoses", "diagnosis", is_list=True),
    code("diagnosis_code_1", "the principal diagnosis", "The principal diagnosis, without its dot.",
         "c.primary_diagnosis", "diagnosis"),
    *(code(f"diagnosis_code_{n}", f"diagnosis {n}", "A secondary diagnosis, in the claim's order.",
           f"c.other_diagnoses[{n - 1}]", "diagnosis") for n in range(2, 26)),
    number("diagnosis_count", "the number of diagnoses", "How many diagnoses the claim has.",
           "(c.primary_diagnosis IS NOT NULL)::INTEGER + coalesce(len(c.other_diagnoses), 0)"),
    text("procedure_code_type", "the procedure code system", "Blank if the claim has no ICD procedure.",
         "if(c.procedures IS NULL, NULL, 'icd-' || c.procedure_version || '-pcs')",
         choices=("icd-9-pcs", "icd-10-pcs"), spelling=str.lower),
    code("procedure_code", "an ICD procedure", "All of the claim's ICD procedures.", "c.procedures",
         "procedure", is_list=True),
    *(code(f"procedure_code_{n}", f"ICD procedure {n}", "An ICD procedure. The first is the principal one.",
           f"c.procedures[{n}]", "procedure") for n in range(1, 26)),
    number("procedure_count", "the number of ICD procedures", "How many ICD procedures the claim has.",
           "coalesce(len(c.procedures), 0)"),
)

_OWN_OR_TOTAL = "On a line it is the line's own, and on a claim it is the total."
_ON_FIRST_LINE = "It is kept for the whole claim, and among lines it is on the first."
# Each has its SQL for a claim. LINE_FIGURES has the same names' SQL for a line.
FIGURES = (
    day("paid_date", "the paid date", "When the plan paid or denied it: the day of adjudication.",
        "c.paid_date"),
    amount("paid_amount", "the paid amount",
           f"What the plan paid. {_OWN_OR_TOTAL} A payment given only for the claim is on its first line.",
           "c.paid"),
    amount("charge_amount", "the charge", f"What the provider charged. {_OWN_OR_TOTAL}", "c.charge"),
    amount("allowed_amount", "the allowed amount", f"What the plan allowed. {_OWN_OR_TOTAL}",
           f"coalesce(try_cast({_unless_pharmacy(_kept('allowed'))} AS DECIMAL(14, 2)), totals.allowed)"),
    amount("third_party_amount", "the third-party amount", f"What other insurers paid. {_ON_FIRST_LINE}",
           "c.third_party_amount"),
    amount("member_amount", "the member's share",
           f"The copayment, coinsurance and deductible. {_ON_FIRST_LINE}", "c.member_amount"),
    number("service_unit_quantity", "the units of service", f"Blank for pharmacy. {_OWN_OR_TOTAL}",
           _unless_pharmacy("totals.units"), decimals=3),
    number("quantity", "the quantity dispensed", f"Only for pharmacy. {_OWN_OR_TOTAL}",
           _if_pharmacy("totals.units"), decimals=3),
)
LINE_FIGURES = {
    "paid_date": "coalesce(l.paid_date, c.paid_date)",
    "paid_amount": "coalesce(l.paid, if(l.line = 1 AND totals.paid IS NULL, c.paid, NULL))",
    "charge_amount": "l.charge",
    "allowed_amount": "l.allowed",
    "third_party_amount": "if(l.line = 1, c.third_party_amount, NULL)",
    "member_amount": "if(l.line = 1, c.member_amount, NULL)",
    "service_unit_quantity": _unless_pharmacy("l.units"),
    "quantity": _if_pharmacy("l.units"),
}

LINE = (
    number("claim_line_number", "the line number", "1 for the first line.", "l.line"),
    day("claim_line_start_date", "the line's first date of service", "The claim's, if the line gives none.",
        "l.start_date"),
    day("claim_line_end_date", "the line's last date of service", "The line's first, if it gives only one.",
        "l.end_date"),
    code("place_of_service_code", "the place of service", "Such as 11. The claim's, if the line gives none.",
         "l.place_of_service", "place_of_service", spelling=padded(2)),
    code("revenue_center_code", "the revenue code", "Four digits, such as 0450.", "l.revenue_code", "revenue",
         spelling=padded(4)),
    code("hcpcs_code", "the procedure code", "The CPT, HCPCS or CDT code.", "l.hcpcs", "hcpcs"),
    code("hcpcs_modifier", "a modifier", "All of the line's modifiers.", "l.modifiers", "modifier",
         is_list=True),
    *(code(f"hcpcs_modifier_{n}", f"modifier {n}", "A modifier, in the line's order.", f"l.modifiers[{n}]",
           "modifier") for n in range(1, 6)),
    text("rendering_npi", "the rendering provider",
         "Who gave the service, as the line or its claim names them. Blank if neither does.",
         "if(l.rendering_source = 'billing', NULL, l.rendering_npi)", system="npi"),
    text("servicing_npi", "the servicing provider",
         "The rendering provider, or else the billing provider. An 837 names no rendering provider "
         "where the two are the same.", "l.rendering_npi", system="npi"),
    code("carc", "an adjustment reason", "The reason codes of the line and of its claim.", _REASONS,
         "adjustment_reason", is_list=True),
    flag("line_is_denied", "the line is denied",
         "Whether the plan paid nothing for it, with an adjustment reason that is a denial.",
         _LINE_IS_DENIED),
    text("tooth_number", "a tooth", "The line's teeth.", "l.teeth", is_list=True, spelling=plain),
    text("tooth_surface", "the tooth surfaces", "Such as MO.",
         "nullif(trim(array_to_string(l.surfaces, ' ')), '')", spelling=str.upper),
    text("tooth_quadrant", "a quadrant", "The line's areas of the mouth, such as 10.", "l.quadrants",
         is_list=True),
    code("ndc_code", "the drug code", "The National Drug Code, as 11 digits.", "l.ndc", "ndc",
         spelling=padded(11)),
    number("days_supply", "the days' supply", "How many days the quantity lasts.", "l.days_supply"),
    number("refills", "the fill number", "0 for the first fill.", "l.fill_number"),
    text("rx_number", "the prescription number", "Without its leading zeros.", "l.rx_number",
         identifies=True),
    text("prescribing_provider_npi", "the prescriber", "The prescriber's NPI.", "l.prescriber_npi",
         system="npi"),
)
# fmt: on
