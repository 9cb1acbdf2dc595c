"""Settle claims that depend on one another, in the order in which they were sent.

An original, its void and the same claim again can all be in one file, and each outcome turns on
the one before. That is a sequence, not a set, so it is done here rather than in SQL, and only
for the claims that dependent_claims.sql picks out.
"""

from collections.abc import Callable, Iterator, Mapping
from datetime import date

from portal.submissions.adjudication.identity import (
    ACCEPTED,
    LIVE,
    ORIGINAL,
    PENDED,
    REJECTED,
    VOID,
    Claim,
    Sending,
    disagreements,
    fits_by_claim_id,
    repeats,
    resembles,
)
from portal.submissions.adjudication.known_claims import KnownClaims
from portal.submissions.adjudication.originals import Match, find_corrected, find_original

__all__ = ["ACCEPTED", "ORIGINAL", "PENDED", "REJECTED", "VOID", "Chains", "Claim", "Sending"]


class Chains:
    """`severities` says how the rulebook treats the edits that compare an accepted claim."""

    def __init__(
        self,
        failure: str,
        today: date,
        whereabouts: Callable[[int], str],
        severities: Mapping[str, str] | None = None,
    ) -> None:
        self._failure, self._today, self._whereabouts = failure, today, whereabouts
        self._severities = severities or {}
        self._known = KnownClaims()
        self._answered: list[Claim] = []

    def begin_file(self, received_on: date) -> None:
        """Turn to the next file, with the earlier ones as if they had come from the store."""
        self._today = received_on
        for failure in self._answered:
            self._known.failures_by_claim_id.remove(failure)
        self._answered.clear()

    def remember(self, claim: Claim, standing: str) -> None:
        """Take in a claim whose outcome is known. Give them oldest first."""
        claim.standing = standing
        self._known.add(claim)

    def judge(self, claim: Sending) -> None:
        claim.received_on = self._today
        resent = find_corrected(claim, self._known)
        match = Match() if claim.frequency == ORIGINAL else find_original(claim, self._known)
        claim.edit, claim.message = match.edit, match.message
        if match.chain:
            claim.chain = match.chain
            # A replacement of one claim does not answer another that only shares its id.
            names_another = claim.original_id != claim.claim_id
            resent = [
                failure
                for failure in resent
                if failure.is_orphan or (names_another and not disagreements(claim, failure))
            ]
        else:
            claim.chain = self._chain_continued(claim, resent) or claim.encounter
        failures = list(dict.fromkeys(self._answerable(claim) + resent))

        twin = match.repeated or self._twin(claim, failures)
        if twin:
            if claim.frequency == ORIGINAL:
                claim.chain = claim.encounter
            failures = [each for each in failures if _is_ended_by_duplicate(each, claim, twin)]
            claim.ends_pend = bool(failures)
        self._decide(claim, twin, final=match.final)
        self._answer(claim, failures)
        self._take_in(claim)

    def judge_again(self, claim: Sending) -> None:
        """Give a stored claim the verdict that it would have had if its member had been enrolled."""
        known = self._known
        first = known.by_encounter[claim.encounter]
        first.standing = "sent_again"
        claim.chain, claim.received_on = first.chain, first.received_on
        failures = [known.by_encounter.get(encounter) for encounter in first.corrects or ()]
        still_failed = [failure for failure in failures if failure and failure.is_failed]
        claim.corrects = [failure.encounter for failure in still_failed] or None
        claim.corrects_a_pend = any(failure.outcome == PENDED for failure in still_failed)

        last = known.last_accepted.get(claim.chain)
        if last and last.encounter > claim.encounter:  # a later sending has taken its place
            claim.outcome = self._failure if claim.failed else ACCEPTED
        else:
            if last and claim.frequency == ORIGINAL and disagreements(claim, last):
                claim.chain = claim.encounter  # it was another visit under the same account number
            self._decide(claim, self._live_twin(claim), final=False)
            claim.ends_pend = claim.corrects_a_pend and claim.duplicate_of is not None
        if claim.outcome == PENDED:
            claim.first_pended_on = self._today
        self._take_in(claim)

    def _chain_continued(self, claim: Sending, resent: list[Claim]) -> int | None:
        """Return the chain of a claim that names no known original, if it is in an earlier one."""
        known = self._known
        for failure in resent:
            last = known.last_accepted.get(failure.chain)
            if claim.frequency != ORIGINAL and failure.is_orphan:
                continue
            # The live encounter sent again is a duplicate, not a correction of its replacement.
            is_live_claim = last and last.standing == LIVE and repeats(claim, last)
            if not last or (failure.standing == PENDED and not is_live_claim):
                return failure.chain
        if claim.may_replace:
            sharing = known.by_claim_id.near(claim.claim_id, claim)
            own = [
                live
                for each in sharing
                if (live := known.live(each.chain))
                and live.member_id == claim.member_id
                and fits_by_claim_id(claim, live)
                and not (live.bill_type == claim.bill_type and repeats(claim, live))
            ]
            if own:
                return min(own, key=lambda c: (len(disagreements(claim, c)), -c.encounter)).chain
        return None

    def _answerable(self, claim: Sending) -> list[Claim]:
        """Return the failures of the claim's own chain that it would put an end to."""
        return [
            failure
            for failure in self._known.failures(claim.chain)
            if failure.is_void == claim.is_void or (claim.is_void and failure.outcome == REJECTED)
        ]

    def _live_twin(self, claim: Sending) -> Claim | None:
        live = self._known.of_same_service(claim, LIVE)
        return next((c for c in live if c.chain != claim.chain and repeats(claim, c)), None)

    def _twin(self, claim: Sending, corrected: list[Claim]) -> Claim | None:
        """Return the live encounter or open pend that the claim is an exact duplicate of."""
        if claim.edit is None and claim.is_void:
            return None
        if claim.edit is None and (live := self._live_twin(claim)):
            return live
        if any(repeats(claim, failure) and failure.outcome == PENDED for failure in corrected):
            return None
        for pend in self._known.of_same_service(claim, PENDED):
            is_another = pend.chain != claim.chain and pend.claim_id != claim.claim_id
            # A pend that only lacked its original does not stand in the way of that original.
            is_comparable = pend.is_void == claim.is_void and (claim.edit or not pend.is_orphan)
            if is_another and is_comparable and repeats(claim, pend):
                return pend
        return None

    def _decide(self, claim: Sending, twin: Claim | None, *, final: bool) -> None:
        if twin:
            claim.edit, claim.duplicate_of = "duplicate", twin.encounter
            what = "void" if twin.is_void else "claim"
            if twin.standing == PENDED:
                what = f"pended {what}"
            claim.message = f"It repeats {what} {self._name(twin)}."
        elif not (claim.edit or claim.is_void):
            claim.notes = tuple(
                note for note in self._notes(claim) if self._severities.get(note[0], "off") != "off"
            )
        failed = [edit for edit, _ in claim.notes if self._severities[edit] == "critical"]
        if claim.edit:
            failed.append(claim.edit)
        if failed:
            claim.failed_edits = [*(claim.failed_edits or ()), *failed]
        if twin or final:
            claim.outcome = REJECTED
        else:
            claim.outcome = self._failure if claim.failed or failed else ACCEPTED

    def _notes(self, claim: Sending) -> Iterator[tuple[str, str]]:
        known = self._known
        for live in known.of_same_service(claim, LIVE):
            if live.chain != claim.chain and resembles(claim, live):
                message = (
                    f"Only its diagnoses, charges or status differ from claim {self._name(live)}."
                )
                yield "near_duplicate", message
                break
        if claim.frequency == ORIGINAL and claim.codes and not known.live(claim.chain):
            for live in known.live_of_same_visit(claim):
                if live.claim_id == claim.claim_id or set(claim.codes) & set(live.codes or ()):
                    yield "second_original", f"The same visit is on claim {self._name(live)}."
                    break

    def _name(self, claim: Claim) -> str:
        return f'"{claim.claim_id or ""}", {self._whereabouts(claim.encounter)}'

    def _answer(self, claim: Sending, failures: list[Claim]) -> None:
        pends = [failure for failure in failures if failure.outcome == PENDED]
        claim.corrects = [failure.encounter for failure in failures] or None
        claim.corrects_a_pend = bool(pends)
        if claim.outcome == PENDED:
            # A re-pend does not restart the clock.
            claim.first_pended_on = min(
                (pend.first_pended_on or self._today for pend in pends), default=self._today
            )
        # The `answered` view of store.sql must say the same.
        if claim.outcome != REJECTED or claim.ends_pend:
            for failure in failures:
                failure.standing = "sent_again"
            self._answered += failures

    def _take_in(self, claim: Sending) -> None:
        last = self._known.last_accepted.get(claim.chain)
        if claim.is_failed:
            standing = claim.outcome
        elif last and last.encounter > claim.encounter:
            standing = "replaced"
        else:
            standing = "void" if claim.is_void else LIVE
            if last and last.standing == LIVE:
                claim.replaces = last.encounter
                last.standing = "voided" if claim.is_void else "replaced"
        self.remember(claim, standing)


def _is_ended_by_duplicate(failure: Claim, claim: Sending, twin: Claim) -> bool:
    """Return whether the pend, once corrected, has turned out to be a claim that is on file.

    Nothing else could clear such a pend. Sending a live claim again must not clear a different
    claim's pend, though, whether the two share an id or the plan borrows the pend's.
    """
    is_resent_live_claim = (
        claim.frequency == ORIGINAL
        and twin.claim_id == claim.claim_id
        and twin.encounter < failure.encounter
    )
    return (
        failure.standing == PENDED
        and not twin.is_failed
        and twin.chain != failure.chain
        and not is_resent_live_claim
        and disagreements(claim, failure) <= failure.questioned_traits
    )
