"""What makes two claims the same claim, and how far two sendings of one claim may differ."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

ORIGINAL, VOID = "1", "8"
ACCEPTED, PENDED, REJECTED = "accepted", "pended", "rejected"
LIVE = "live"
MEMBER, PROVIDER, DATE = "member_id", "billing_npi", "start_date"
_TRAITS = (MEMBER, PROVIDER, DATE)
# The traits that a plan may have to change in order to pass each edit.
_QUESTIONED_BY = {
    "not_enrolled": (MEMBER, DATE),
    "service_after_receipt": (DATE,),
    "default_provider": (PROVIDER,),
    "provider_unknown": (PROVIDER,),
    "npi_invalid": (PROVIDER,),
    "malformed": _TRAITS,
    "birth_date_mismatch": (MEMBER,),
    "diagnosis_age_conflict": (MEMBER,),
    "service_before_birth": (MEMBER, DATE),
    "payment_before_service": (DATE,),
    "stay_dates_conflict": (DATE,),
    "wrong_icd_version": (DATE,),
}
# The same for a state's own edit, by how the names of the fields that it reads begin.
_READ_BY = {
    MEMBER: ("member_id", "member_known", "is_enrolled", "enrolled_", "population"),
    PROVIDER: ("billing_npi", "billing_provider_", "dispensing_provider_"),
    DATE: ("claim_start_date", "claim_line_start_date", "dispensing_date", "is_enrolled"),
}


def traits_among(fields: Collection[str]) -> tuple[str, ...]:
    """Return the traits that a plan may have to change to pass an edit that reads these fields."""
    return tuple(t for t in _TRAITS if any(name.startswith(_READ_BY[t]) for name in fields))


@dataclass(slots=True, eq=False)
class Claim:
    """A claim, with the digests of its content that identity.sql defines."""

    encounter: int
    claim_id: str | None
    frequency: str
    fingerprint: Any
    prescription_key: str | None
    chain: int = 0
    outcome: str = ""
    first_pended_on: date | None = None
    # The plan's own number for the claim, where the claim id is the provider's.
    payer_claim_id: str | None = None
    member_id: str | None = None
    claim_type: str | None = None
    start_date: date | None = None
    billing_npi: str | None = None
    bill_type: str | None = None
    received_on: date | None = None
    failed_edits: list[str] | None = None
    corrects: list[int] | None = None
    # As in the `encounters` view of store.sql.
    standing: str = ""
    service: Any = None
    likeness: Any = None
    site: Any = None
    codes: list[str] | None = None
    units: Decimal | None = None
    charge: Decimal | None = None
    paid: Decimal | None = None
    # The traits that each of the state's own edits questions.
    questioned_by: Mapping[str, tuple[str, ...]] | None = None

    def __post_init__(self) -> None:
        if self.service is None:
            self.service = self.likeness = self.fingerprint

    @property
    def keys(self) -> list[int | str]:
        """The chain and the claim id, by which a later claim may name this one."""
        return [self.chain, self.claim_id] if self.claim_id else [self.chain]

    @property
    def is_void(self) -> bool:
        return self.frequency == VOID

    @property
    def is_orphan(self) -> bool:
        """Whether it is a replacement or void that never found its original."""
        return self.frequency != ORIGINAL and self.chain == self.encounter and self.is_failed

    @property
    def is_failed(self) -> bool:
        return self.outcome != ACCEPTED

    @property
    def is_duplicate(self) -> bool:
        return "duplicate" in (self.failed_edits or ())

    @property
    def questioned_traits(self) -> set[str]:
        questioned = {**_QUESTIONED_BY, **(self.questioned_by or {})}
        return {trait for edit in self.failed_edits or () for trait in questioned.get(edit, ())}


@dataclass(slots=True, eq=False)
class Sending(Claim):
    """A claim of the file at hand."""

    n: int = 0
    failed: bool = False
    may_replace: bool = False
    reversal: bool = False
    original_id: str | None = None
    original_prescription: str | None = None
    original_encounter: int | None = None
    # The verdict.
    replaces: int | None = None
    corrects_a_pend: bool = False
    # Whether it ends the pend that it corrects although it is rejected, as a duplicate.
    ends_pend: bool = False
    duplicate_of: int | None = None
    edit: str | None = None
    message: str | None = None
    notes: tuple[tuple[str, str], ...] = ()


def differ(one: object, other: object) -> bool:
    """Return whether both values are known, and unequal."""
    return one is not None and other is not None and one != other


def disagreements(claim: Claim, earlier: Claim) -> set[str]:
    """Return the traits on which a claim contradicts an earlier one."""
    found = {trait for trait in _TRAITS if differ(getattr(claim, trait), getattr(earlier, trait))}
    if MEMBER in found:  # leaving the rest blank must not be a way to another member's claim
        found |= {t for t in _TRAITS if getattr(claim, t) is None and getattr(earlier, t)}
    types = {claim.claim_type, earlier.claim_type}
    if "pharmacy" in types and differ(claim.claim_type, earlier.claim_type):
        found.add("claim_type")  # medical and pharmacy systems each number their own claims
    return found


def fits_by_claim_id(claim: Claim, earlier: Claim) -> bool:
    """Return whether a shared claim id is enough. It is the provider's account number."""
    allowed = 0 if differ(claim.payer_claim_id, earlier.payer_claim_id) else 1
    return len(disagreements(claim, earlier)) <= allowed


def is_unrelated(claim: Claim, earlier: Claim) -> bool:
    """Return whether the earlier claim is for another member and from another provider."""
    return differ(claim.member_id, earlier.member_id) and differ(
        claim.billing_npi, earlier.billing_npi
    )


def resembles(claim: Claim, earlier: Claim) -> bool:
    """Return whether they differ at most in diagnoses, charges and payment status."""
    return (
        claim.likeness is not None
        and claim.likeness == earlier.likeness
        and not differ(claim.site, earlier.site)
    )


def repeats(claim: Claim, earlier: Claim) -> bool:
    return resembles(claim, earlier) and claim.fingerprint == earlier.fingerprint


def mirrors(reversal: Claim, earlier: Claim) -> bool:
    """Return whether the reversal takes back the whole claim, in each amount that it gives."""
    pairs = (
        (reversal.units, earlier.units),
        (reversal.charge, earlier.charge),
        (reversal.paid, earlier.paid),
    )
    return reversal.service == earlier.service and not any(
        taken_back and differ(taken_back, amount) for taken_back, amount in pairs
    )
