"""The edits on codes and on claims that are unlikely to be true, and their parameters."""

from pydantic import Field

from portal.rulebooks.schema import Days, Part

ON_CODES = ("impossible_code", "code_not_valid")
ON_CLAIMS = (
    "birth_date_mismatch", "service_before_birth", "payment_over_charge", "payment_before_service",
    "payment_in_future", "stay_dates_conflict", "wrong_icd_version", "diagnosis_age_conflict",
    "quantity_too_high",
)  # fmt: skip


class BirthDateMismatch(Part):
    days_apart: Days = 366


class PaymentOverCharge(Part):
    """A DRG or a clinic's visit rate can be more than the charge, so both limits must be passed."""

    times_the_charge: int = Field(5, ge=1, le=1000)
    dollars_over: int = Field(500, ge=0, le=10_000_000)


class PaymentInFuture(Part):
    """A plan may date a payment by its next check run."""

    days_ahead: Days = 7
