"""The earlier claims that a file's claims may refer to, indexed by each way of finding one."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from portal.submissions.adjudication.identity import DATE, LIVE, MEMBER, PENDED, REJECTED, Claim

_FEW = 16


class ClaimsById:
    """Claims by claim id. Some providers give every claim the same id, so long lists are split."""

    def __init__(self) -> None:
        self._all: dict[str, list[Claim]] = {}
        self._by_trait: dict[tuple[str, str, Any], list[Claim]] = defaultdict(list)

    def add(self, claim: Claim) -> None:
        if not claim.claim_id:
            return
        sharing = self._all.setdefault(claim.claim_id, [])
        sharing.append(claim)
        if len(sharing) >= _FEW:
            for each in sharing if len(sharing) == _FEW else [claim]:
                for trait in (MEMBER, DATE):
                    self._by_trait[claim.claim_id, trait, getattr(each, trait)].append(each)

    def remove(self, claim: Claim) -> None:
        name = claim.claim_id or ""
        sharing = self._all.get(name, [])
        if claim not in sharing:
            return
        if len(sharing) >= _FEW:
            for each in sharing if len(sharing) == _FEW else [claim]:
                for trait in (MEMBER, DATE):
                    self._by_trait[name, trait, getattr(each, trait)].remove(each)
        sharing.remove(claim)

    def near(self, claim_id: str | None, claim: Claim) -> Iterable[Claim]:
        """Return claims with the id. Those of another member on another day may be left out."""
        sharing = self._all.get(claim_id or "", [])
        if len(sharing) < _FEW or None in (claim.member_id, claim.start_date):
            return sharing
        return dict.fromkeys(
            each
            for trait in (MEMBER, DATE)
            for value in (getattr(claim, trait), None)
            for each in self._by_trait.get((claim_id or "", trait, value), ())
        )


class KnownClaims:
    def __init__(self) -> None:
        self.by_encounter: dict[int, Claim] = {}
        self.by_claim_id = ClaimsById()
        self.failures_by_claim_id = ClaimsById()
        self.by_plan_number: dict[str | None, list[Claim]] = {}
        self.by_prescription: dict[str | None, list[Claim]] = {}
        # Each chain's last accepted claim: its live encounter, or its void.
        self.last_accepted: dict[int, Claim] = {}
        self._failures: dict[int, list[Claim]] = {}
        self._by_service: dict[Any, list[Claim]] = {}
        self._by_visit: dict[tuple[Any, ...], list[Claim]] = {}

    def add(self, claim: Claim) -> None:
        self.by_encounter[claim.encounter] = claim
        self.by_claim_id.add(claim)
        if claim.payer_claim_id:
            self.by_plan_number.setdefault(claim.payer_claim_id, []).append(claim)
        if claim.prescription_key:
            self.by_prescription.setdefault(claim.prescription_key, []).append(claim)
        if claim.service is not None and claim.outcome != REJECTED:
            self._by_service.setdefault(claim.service, []).append(claim)
        if claim.standing == LIVE and claim.codes:
            self._by_visit.setdefault(_visit_of(claim), []).append(claim)
        if claim.standing in (PENDED, REJECTED):
            self._failures.setdefault(claim.chain, []).append(claim)
            if not claim.is_duplicate:
                self.failures_by_claim_id.add(claim)
        elif not claim.is_failed:
            last = self.last_accepted.get(claim.chain)
            if last is None or last.encounter < claim.encounter:
                self.last_accepted[claim.chain] = claim

    def live(self, chain: int) -> Claim | None:
        last = self.last_accepted.get(chain)
        return None if last is None or last.is_void else last

    def void(self, chain: int) -> Claim | None:
        last = self.last_accepted.get(chain)
        return last if last and last.is_void else None

    def failures(self, chain: int) -> list[Claim]:
        """Return the chain's pended and rejected claims that nothing has answered."""
        return [f for f in self._failures.get(chain, ()) if f.standing in (PENDED, REJECTED)]

    def pend(self, chain: int) -> Claim | None:
        """Return the chain's open pend, unless that is a void."""
        pends = (f for f in self.failures(chain) if f.standing == PENDED and not f.is_void)
        return next(pends, None)

    def of_same_service(self, claim: Claim, *standings: str) -> Iterator[Claim]:
        """Yield claims for the same service that have one of these standings, latest first."""
        found = reversed(self._by_service.get(claim.service, ()))
        return (each for each in found if each.standing in standings)

    def live_of_same_visit(self, claim: Claim) -> Iterator[Claim]:
        found = reversed(self._by_visit.get(_visit_of(claim), ()))
        return (each for each in found if each.standing == LIVE)


def _visit_of(claim: Claim) -> tuple[Any, ...]:
    return (
        claim.member_id,
        claim.billing_npi,
        claim.start_date,
        claim.claim_type,
        claim.prescription_key,
    )
