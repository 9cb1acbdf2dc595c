"""The edits that a claim goes through, and what each tells the plan."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any, Literal

from portal.rulebooks import loading
from portal.rulebooks.schema import Days, Part, Rulebook, Severity
from portal.submissions.adjudication import plausibility_edits as plausibility
from portal.submissions.adjudication.condition_scan import check_workable
from portal.submissions.adjudication.conditions import EditCondition
from portal.submissions.models import Submission

Element = Literal[
    "member_name",
    "birth_date",
    "provider",
    "diagnosis",
    "procedure_code",
    "tooth",
    "surface",
    "line_charge",
    "units",
    "paid_date",
    "adjustment_reason",
]


class Late(Part):
    days: Days = 180
    after: Literal["service", "paid_month"] = "service"


class DefaultProvider(Part):
    number: str = "999999"
    barred_from: date = date.min


class MinimumDataSet(Part):
    every_claim: tuple[Element, ...] = ()
    professional: tuple[Element, ...] = ()
    institutional: tuple[Element, ...] = ()
    dental: tuple[Element, ...] = ()
    pharmacy: tuple[Element, ...] = ()
    tooth_codes: str | None = None
    surface_codes: str | None = None


@dataclass(frozen=True)
class Edit:
    title: str
    fix: str
    severity: Severity
    # The 277CA's category and status codes, and NCPDP's reject code (511-FB).
    claim_status: str
    reject_code: str
    parameters: type[Part] = Part
    # The store relies on a fixed edit, so no rulebook can change its severity.
    fixed: bool = False
    # A second status for the 277CA, which names the element at fault.
    element_status: str | None = None


_CORRECT_IT = (
    "To correct an accepted claim, send a replacement. Otherwise, correct it and resubmit."
)
EDITS = {
    "missing": Edit(
        "A required element is missing",
        "Supply the missing element, and send the claim again under the same claim ID.",
        "critical", "A6:21", "85", fixed=True,
    ),
    "malformed": Edit(
        "An element cannot be read",
        "Correct the value shown, and send the claim again under the same claim ID.",
        "critical", "A7:21", "R8", fixed=True,
    ),
    "duplicate": Edit(
        "Exact duplicate",
        "Do not send it again. To change the stored encounter, send a replacement (frequency 7). "
        "If it repeats a pended claim, correct that claim under its own claim ID.",
        "critical", "A3:78", "83", fixed=True,
    ),
    "unknown_original": Edit(
        "The original was not found",
        "Identify the original by its control number, your own claim number or its claim ID. If it "
        "was never sent, or was voided, send this claim as an original (frequency 1). For a void, "
        "send the original first and then the void again.",
        "critical", "A7:35", "87", fixed=True,
    ),
    "void_of_pend": Edit(
        "A pended claim cannot be voided",
        "Correct the pended claim, or open it under Pends and ask the state to delete it.",
        "critical", "A3:21", "87", fixed=True,
    ),
    "not_enrolled": Edit(
        "Member not enrolled on the date of service",
        "Check the member ID and the date. If both are right, ask the state to correct its "
        "enrollment. The claim is then judged again automatically, so do not resend it.",
        "critical", "A7:88:QC", "65",
    ),
    "service_after_receipt": Edit(
        "Service after the file was received",
        "Correct the date of service, or send the claim after the service is provided.",
        "critical", "A7:510", "82",
    ),
    "minimum_data_set": Edit(
        "An element of the contract's minimum data set is missing",
        "Supply the missing element, and send the claim again under the same claim ID.",
        "off", "A6:21", "85", MinimumDataSet,
    ),
    "default_provider": Edit(
        "Default provider number",
        "Send the claim again with the provider's own NPI.",
        "off", "A7:562:85", "05", DefaultProvider,
    ),
    "provider_unknown": Edit(
        "Provider not in the state's provider file",
        "Check the NPI. If it is right, have the provider enroll with the state.",
        "informational", "A7:26:85", "50",
    ),
    "npi_invalid": Edit(
        "NPI fails its check digit",
        "Check the NPI for a mistyped digit, and send a replacement.",
        "informational", "A7:562:85", "05",
    ),
    "out_of_balance": Edit(
        "Charges do not balance",
        "Make the claim's total charge the sum of its lines, and send a replacement.",
        "informational", "A7:400", "DU",
    ),
    "late": Edit(
        "Sent late",
        "The claim needs no change. Send encounters sooner: late ones count against timeliness.",
        "informational", "A3:718", "81", Late,
    ),
    "member_id_restored": Edit(
        "Member ID matched after restoring leading zeros or letter case",
        "The claim needs no change. Format member IDs as Text, so that Excel keeps their zeros.",
        "informational", "A7:164:QC", "07",
    ),
    "near_duplicate": Edit(
        "Differs from another claim only in diagnosis, charge or status",
        "If both are separate claims, do nothing. If this one corrects the other, void the other, "
        "and send such changes as replacements (frequency 7).",
        "informational", "A3:54", "83",
    ),
    "second_original": Edit(
        "A second original for the same visit",
        "To change an encounter or add lines to it, send a replacement (frequency 7) with all of "
        "its lines. If this claim was meant to do that, void it and replace the first.",
        "off", "A3:54", "83",
    ),
    "pharmacy_rebill": Edit(
        "A pharmacy claim was rebilled",
        "To change a pharmacy encounter, void it (B2) and send a new original (B1).",
        "off", "A7:535", "1S",
    ),
    "denied_as_paid": Edit(
        "Denied as a duplicate or as already paid",
        "Do not send claims that you denied because the service was already paid. Void this one.",
        "off", "A3:54", "83",
    ),
    "impossible_code": Edit(
        "A code does not exist",
        f"Check the code against the provider's claim. {_CORRECT_IT}",
        "off", "A7:481", "R8",
    ),
    "code_not_valid": Edit(
        "A code is not valid on the state's code list for that day",
        f"Use the full code that was in effect on the date of service. {_CORRECT_IT}",
        "off", "A7:481", "R8",
    ),
    "birth_date_mismatch": Edit(
        "The date of birth differs from the state's enrollment record",
        "Check the member ID, especially on a newborn's claim, and the date. If both are right, ask "
        f"the state to correct its enrollment. {_CORRECT_IT}",
        "off", "A7:158:QC", "09", plausibility.BirthDateMismatch,
    ),
    "service_before_birth": Edit(
        "Service before the member was born",
        f"Check the member ID and the date of service. {_CORRECT_IT}",
        "off", "A7:158:QC", "09",
    ),
    "payment_over_charge": Edit(
        "The amount paid far exceeds the charge",
        f"Check the charge and the payment for a misplaced decimal point. {_CORRECT_IT}",
        "off", "A7:183:IN", "DU", plausibility.PaymentOverCharge,
    ),
    "payment_before_service": Edit(
        "Paid before the date of service",
        f"Check the paid date and the date of service. {_CORRECT_IT}",
        "off", "A7:554", "R8",
    ),
    "payment_in_future": Edit(
        "Paid date after the file was received",
        f"Report the date on which you paid or denied the claim. {_CORRECT_IT}",
        "off", "A7:554", "R8", plausibility.PaymentInFuture,
    ),
    "stay_dates_conflict": Edit(
        "The admission, discharge and service dates conflict",
        f"Check the dates of admission, discharge and service. {_CORRECT_IT}",
        "off", "A7:189", "R8",
    ),
    "wrong_icd_version": Edit(
        "The ICD version does not fit the date of service",
        f"Check the diagnosis code system and the date of service. {_CORRECT_IT}",
        "off", "A7:255", "39",
    ),
    "diagnosis_age_conflict": Edit(
        "The diagnosis does not fit the member's age",
        f"Report the mother's care under her ID, and the newborn's under the child's. {_CORRECT_IT}",
        "off", "A7:254", "39",
    ),
    "quantity_too_high": Edit(
        "Too many units or days' supply",
        f"Check the units of service or the days' supply. {_CORRECT_IT}",
        "off", "A7:476", "19",
    ),
    "reading_note": Edit(
        "A value in the claim had to be interpreted",
        "Read the note. If the interpretation is wrong, send a replacement.",
        "informational", "A7:21", "R8",
    ),
    "edit_not_applied": Edit(
        "An edit could not be applied",
        "The claim needs no change for this. The state has been asked to enter what the edit needs.",
        "informational", "A3:0", "85", fixed=True,
    ),
}  # fmt: skip


# A rulebook may give these a condition of its own. The store or other edits rely on the rest.
REPLACEABLE = (
    "service_after_receipt", "default_provider", "provider_unknown", "npi_invalid",
    "out_of_balance", "late", "pharmacy_rebill", "denied_as_paid",
    *plausibility.ON_CODES, *plausibility.ON_CLAIMS,
)  # fmt: skip
_OWN_KEY = re.compile(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,59}")
_OWN_EDIT = Edit(
    "",
    "Correct the claim and send it again. If it was accepted, send a replacement.",
    "critical",
    # "Cannot provide further status electronically", and "Claim not processed".
    "A3:0",
    "85",
)
_LATE_AFTER = {
    "service": ("claim_end_date", "the last date of service"),
    "paid_month": ("month_end(paid_date)", "the end of the month in which it was paid"),
}


def severities(rules: Rulebook) -> dict[str, Severity]:
    defaults = {key: edit.severity for key, edit in EDITS.items()}
    return defaults | {key: rule.severity for key, rule in rules.edits.items()}


def parameters_of(key: str, rules: Rulebook) -> Any:
    """Return a built-in edit's parameters."""
    given = rules.edits[key].parameters if key in rules.edits else {}
    return EDITS[key].parameters.model_validate({} if "fails_when" in given else given)


def own_conditions(rules: Rulebook) -> dict[str, EditCondition]:
    """Return the edits that the state wrote itself."""
    return {
        key: EditCondition.model_validate(rule.parameters)
        for key, rule in rules.edits.items()
        if "fails_when" in rule.parameters
    }


def conditions_of(rules: Rulebook) -> dict[str, EditCondition]:
    """Return every edit that is a condition: the built-in ones, and the state's own."""
    late = parameters_of("late", rules)
    since, words = _LATE_AFTER[late.after]
    days = f"days_between({since}, received_on)"
    built_in = {
        "service_after_receipt": EditCondition(
            fails_when="claim_end_date > received_on",
            message="Service runs to {claim_end_date}, but the file was received on {received_on}.",
        ),
        "late": EditCondition(
            fails_when=f"frequency_code = '1' and {days} > {late.days}",
            message=f"Received {{{days}}} days after {words}. The limit is {late.days}.",
        ),
        "pharmacy_rebill": EditCondition(
            fails_when="claim_type = 'pharmacy' and frequency_code = '7'",
            message="This pharmacy claim is sent as a replacement.",
        ),
    }
    return built_in | own_conditions(rules)


def edits_of(rules: Rulebook) -> dict[str, Edit]:
    """Return every edit that a claim can fail under the rulebook, by its key."""
    own = own_conditions(rules)
    return EDITS | {key: _own_edit(key, given, rules) for key, given in own.items()}


def _own_edit(key: str, given: EditCondition, rules: Rulebook) -> Edit:
    usual = EDITS.get(key, _OWN_EDIT)
    is_a_title = len(given.message) <= 100 and "{" not in given.message
    from_key = key.replace("_", " ").capitalize()
    status, *element = given.status_codes or (usual.claim_status,)
    return Edit(
        title=given.title or usual.title or (given.message if is_a_title else from_key),
        fix=given.fix or usual.fix,
        severity=rules.edits[key].severity,
        claim_status=status,
        reject_code=given.reject_code or usual.reject_code,
        parameters=EditCondition,
        element_status=next(iter(element), None),
    )


def edits_applied_to(submission: Submission) -> dict[str, Edit]:
    return edits_of(submission.rulebook.rules) if submission.rulebook else EDITS


def words_of(cause: Mapping[str, Any]) -> tuple[str, str]:
    """Return the title and the fix of one of a submission's `causes`.

    A state's own edit is stored with its words, since a later rulebook may change or drop it.
    """
    if "title" in cause:
        return cause["title"], cause["mend"]
    return EDITS[cause["edit"]].title, EDITS[cause["edit"]].fix


def check_rulebook(rules: Rulebook) -> None:
    for key, rule in rules.edits.items():
        with loading.located(f"edits.{key}"):
            if "fails_when" in rule.parameters:
                _check_own(key, rule.parameters, rules)
            else:
                _check_built_in(key, rules)


def _check_built_in(key: str, rules: Rulebook) -> None:
    if key not in EDITS:
        raise ValueError(
            "There is no such edit. For one of your own, give `fails_when` and `message`. "
            f"Otherwise use one of {', '.join(EDITS)}"
        )
    if EDITS[key].fixed and rules.edits[key].severity != EDITS[key].severity:
        raise ValueError(f"This edit is always {EDITS[key].severity}")
    parameters = parameters_of(key, rules)
    if isinstance(parameters, MinimumDataSet):
        for name in filter(None, (parameters.tooth_codes, parameters.surface_codes)):
            if name not in rules.code_sets:
                raise ValueError(f'"{name}" is not a code set')


def _check_own(key: str, parameters: dict[str, Any], rules: Rulebook) -> None:
    if not _OWN_KEY.fullmatch(key):
        raise ValueError("An edit's key is 1 to 60 letters, digits, underscores, dots or hyphens")
    # The pend work list calls the state's orders to correct a claim "ordered".
    if key in (*EDITS, "ordered") and key not in REPLACEABLE:
        raise ValueError("Planwatch keeps this key for itself. Give your edit another")
    given = EditCondition.model_validate(parameters)
    with loading.located(f"edits.{key}.fails_when"):
        check_workable(given.checked(rules), rules)


loading.checks.append(check_rulebook)
