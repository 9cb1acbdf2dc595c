"""The sanctions and ledger entries in a report."""

from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from measures.models import Result
from sanctions.ledger.models import Entry, Sanction
from sanctions.ledger.rules import money_rules
from sanctions.ledger.rules.calculation import ZERO
from sanctions.oversight.report.scope import Scope

Kind = Entry.Kind
# Each line of the ledger's summary: its kinds of entry, and the sign that makes it positive.
_POSTED = {
    "Penalties assessed, net of reductions and refunds": (
        (Kind.PENALTY, Kind.OFFSET, Kind.REFUND),
        -1,
    ),
    "Withholds kept by the state": ((Kind.WITHHOLD, Kind.WITHHOLD_RETURN), -1),
    "Incentives earned": ((Kind.INCENTIVE,), 1),
    "Collected from plans": ((Kind.COLLECTION,), 1),
    "Reinvested by plans": ((Kind.REINVESTMENT,), 1),
    "Paid to plans": ((Kind.PAYOUT,), -1),
}


@dataclass
class Money:
    scope: Scope

    def __post_init__(self) -> None:
        period = self.scope.period
        assessed = Sanction.visible_to(self.scope.membership).filter(
            plan__in=list(self.scope.plans), assessed_on__isnull=False
        )
        assessed = assessed.select_related("plan", "assessment", "rulebook")
        # Those that the edition may use at all, and of them, those that the report lists.
        self._usable: list[Sanction] = []
        self.sanctions: list[Sanction] = []
        # How many it would list, but for a small count that they could reveal.
        self.withheld = 0
        for sanction in assessed.prefetch_related("entries").order_by("plan__name", "pk"):
            assert sanction.assessed_on
            listed = period.start <= sanction.assessed_on <= period.end or (
                bool(sanction.period) and period.holds(sanction.span)
            )
            posts = any(period.start <= e.booked_on <= period.end for e in sanction.entries.all())
            if not (listed or posts) or (self.scope.public and not self._is_final(sanction)):
                continue
            if self.scope.public and self._tells_of_a_small_count(sanction):
                self.withheld += listed
                continue
            self._usable.append(sanction)
            if listed:
                self.sanctions.append(sanction)

    def _is_final(self, sanction: Sanction) -> bool:
        today = self.scope.membership.state.today()
        may_dispute = sanction.dispute_by is not None and today <= sanction.dispute_by
        undecided = (Sanction.Status.DISPUTED, Sanction.Status.REVERSED)
        return not (may_dispute or sanction.status in undecided or sanction.pending_id)

    def _tells_of_a_small_count(self, sanction: Sanction) -> bool:
        """An amount can give away a hidden status or, as a price for each claim, the count itself."""
        rule = money_rules(sanction.rulebook.rules).get(sanction.rule)
        if not (rule and rule.measure_keys and sanction.assessment):
            return False
        results = Result.visible_to(self.scope.membership).filter(
            Result.CURRENT, run__scorecard__plan=sanction.plan_id, measure__in=rule.measure_keys
        )
        charged = {(each.measure, each.stratum) for each in sanction.assessment.calculation.missed}
        for result in (each for each in results if sanction.span.holds(each.span)):
            hidden = self.scope.hidden(result.pk, result.span)
            if hidden.status:
                return True
            counts = not rule.charges_by_result or (result.measure, result.stratum) in charged
            if counts and hidden.rate:
                return True
        return False

    @cached_property
    def cost_by_plan(self) -> dict[int, Decimal]:
        """Of the sanctions listed. An incentive offsets nothing."""
        costs: dict[int, Decimal] = defaultdict(lambda: ZERO)
        for sanction in self.sanctions:
            costs[sanction.plan_id] -= min(sanction.amount, ZERO)
        return costs

    @property
    def cost(self) -> Decimal:
        return sum(self.cost_by_plan.values(), ZERO)

    @cached_property
    def posted(self) -> list[tuple[str, Decimal]]:
        """Return the lines of the ledger's summary that had an entry in the period."""
        period = self.scope.period
        entries = [entry for sanction in self._usable for entry in sanction.entries.all()]
        entries = [entry for entry in entries if period.start <= entry.booked_on <= period.end]
        lines = []
        for label, (kinds, sign) in _POSTED.items():
            if amounts := [entry.amount for entry in entries if entry.kind in kinds]:
                lines.append((label, ZERO + sign * sum(amounts)))
        return lines
