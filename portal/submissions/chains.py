"""Settle claims that depend on one another, in the order in which they were sent.

An original, its void and the same claim again can all be in one file, and each outcome turns on
the one before. That is a sequence, not a set, so it is done here rather than in SQL, and only
for the claims that entangled.sql picks out.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import date
from typing import Any

ORIGINAL, VOID = "1", "8"
ACCEPTED, PENDED, REJECTED = "accepted", "pended", "rejected"


@dataclass(slots=True, eq=False)
class Claim:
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

    @property
    def keys(self) -> list[int | str]:
        """What a later claim can find this one by, if it failed."""
        return [self.chain, self.claim_id] if self.claim_id else [self.chain]

    @property
    def is_orphan(self) -> bool:
        """A replacement or void that never found its original. Nothing can replace it in turn."""
        return self.frequency != ORIGINAL and self.chain == self.encounter


@dataclass(slots=True, eq=False)
class Sending(Claim):
    """A claim of the file at hand."""

    n: int = 0
    failed: bool = False
    may_replace: bool = False
    original_id: str | None = None
    original_prescription: str | None = None
    original_encounter: int | None = None
    # The verdict.
    replaces: int | None = None
    corrects: list[int] | None = None
    corrects_a_pend: bool = False
    duplicate_of: int | None = None
    edit: str | None = None
    message: str | None = None


class Chains:
    def __init__(self, failure: str, today: date, whereabouts: Callable[[int], str]) -> None:
        self._failure, self._today, self._whereabouts = failure, today, whereabouts
        self._by_encounter: dict[int, Claim] = {}
        self._by_name: dict[str, list[Claim]] = defaultdict(list)
        self._live: dict[int, Claim] = {}
        self._live_by_fingerprint: dict[Any, Claim] = {}
        # Pended and rejected claims that nothing has answered, by chain and by claim id.
        self._failures: dict[int | str, list[Claim]] = defaultdict(list)

    def remember(self, claim: Claim, standing: str) -> None:
        """Take in a claim whose outcome is known. Give them oldest first."""
        self._by_encounter[claim.encounter] = claim
        if not claim.is_orphan:
            for name in filter(
                None, {claim.claim_id, claim.payer_claim_id, claim.prescription_key}
            ):
                self._by_name[name].append(claim)
        if standing == "live":
            self._live[claim.chain] = claim
            self._live_by_fingerprint[claim.fingerprint] = claim
        elif standing in (PENDED, REJECTED):
            for key in claim.keys:
                self._failures[key].append(claim)

    def judge(self, claim: Sending) -> None:
        same_id = self._answerable(claim, claim.claim_id or "")
        twin = self._live_by_fingerprint.get(claim.fingerprint) if claim.fingerprint else None
        if claim.frequency != ORIGINAL:
            chain = self._chain_of_original(claim)
        else:
            chain = self._chain_being_corrected(same_id, is_twin=twin is not None)
            if claim.may_replace and not (chain or twin):
                own = [
                    c for c in self._live_named(claim.claim_id) if c.member_id == claim.member_id
                ]
                chain = _first(each.chain for each in own)
        claim.chain = chain or claim.encounter
        live = self._live.get(claim.chain)
        failures = list(dict.fromkeys(self._answerable(claim, claim.chain) + same_id))

        if claim.edit is None and twin and twin is not live:
            claim.edit, claim.duplicate_of = "duplicate", twin.encounter
            where = self._whereabouts(twin.encounter)
            claim.message = f'It repeats claim "{twin.claim_id}", {where}.'
        if claim.edit in ("duplicate", "void_of_pend"):
            claim.outcome = REJECTED
        else:
            claim.outcome = self._failure if claim.failed or claim.edit else ACCEPTED
        self._answer(claim, failures)
        if claim.outcome == ACCEPTED and live:
            claim.replaces = live.encounter
            del self._live[claim.chain]
            self._live_by_fingerprint.pop(live.fingerprint, None)
        is_live = claim.outcome == ACCEPTED and claim.frequency != VOID
        self.remember(claim, "live" if is_live else claim.outcome)

    def _chain_being_corrected(self, failures: list[Claim], *, is_twin: bool) -> int | None:
        """An original sent under a failed claim's id is that claim's correction."""
        for failure in reversed(failures):
            if failure.chain not in self._live or (failure.outcome == PENDED and not is_twin):
                return failure.chain
        return None

    def _answerable(self, claim: Sending, key: int | str) -> list[Claim]:
        """A void answers only a failed void. Anything more would delete a pend without consent."""
        failures = self._failures.get(key, ())
        return [f for f in failures if (f.frequency == VOID) == (claim.frequency == VOID)]

    def _live_named(self, name: str | None) -> list[Claim]:
        chains = dict.fromkeys(c.chain for c in reversed(self._by_name.get(name or "", ())))
        return [self._live[chain] for chain in chains if chain in self._live]

    def _chain_of_original(self, claim: Sending) -> int | None:
        named = [c for c in [self._by_encounter.get(claim.original_encounter or 0)] if c]
        for name in (claim.original_id, claim.original_prescription):
            named += reversed(self._by_name.get(name or "", ()))
        # Two claims can share an id, as when medical and pharmacy systems number their own.
        for trait in ("member_id", "claim_type", "start_date"):
            alike = {c.chain for c in named if getattr(c, trait) == getattr(claim, trait)}
            if trait != "start_date" or any(chain in self._live for chain in alike):
                named = [c for c in named if c.chain in alike] or named
        chains = list(dict.fromkeys(c.chain for c in named if not c.is_orphan))
        live = [chain for chain in chains if chain in self._live]
        if len(live) > 1:
            claim.edit = "unknown_original"
            claim.message = f"{len(live)} live encounters fit. Name one by its control number."
            return None
        if live:
            return live[0]
        failed = [f for chain in chains for f in self._failures.get(chain, ())]
        pended = _first(f.chain for f in failed if f.outcome == PENDED and f.frequency != VOID)
        if claim.frequency == VOID and pended:
            claim.edit = "void_of_pend"
            claim.message = "The claim is pended, and is deleted only with the state's consent."
            return pended
        if claim.frequency != VOID and (open_chain := pended or _first(f.chain for f in failed)):
            return open_chain
        claim.edit = "unknown_original"
        name = f'"{claim.original_id}"' if claim.original_id else "this prescription"
        claim.message = (
            f"The original, {name}, is not a live encounter: it was voided, deleted or rejected."
            if chains
            else f"No claim of this plan matches {name}."
        )
        return None

    def _answer(self, claim: Sending, failures: list[Claim]) -> None:
        pends = [failure for failure in failures if failure.outcome == PENDED]
        claim.corrects = [failure.encounter for failure in failures] or None
        claim.corrects_a_pend = bool(pends)
        if claim.outcome == PENDED:
            # A re-pend does not restart the clock.
            claim.first_pended_on = min(
                (p.first_pended_on or self._today for p in pends), default=self._today
            )
        for failure in failures:
            if claim.outcome != REJECTED or failure.outcome == REJECTED:
                for key in failure.keys:
                    self._failures[key].remove(failure)


def _first(chains: Iterable[int]) -> int | None:
    return next(iter(chains), None)
