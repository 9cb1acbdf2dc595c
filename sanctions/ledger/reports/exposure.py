"""Where a state or a plan stands with money, from stored rows alone.

Home, the Money page, a plan's profile, the director's report and the API all read this.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property

from django.db.models import Count, QuerySet

from portal.accounts.models import Membership, Plan
from portal.periods import Period
from sanctions.ledger.models import Estimate, Sanction
from sanctions.ledger.reports.stages import COUNTED, Item, Stage, items_of
from sanctions.ledger.rules.calculation import ZERO, Remedy

_MEANINGS = {
    Stage.OWED: "Assessed and not yet paid",
    Stage.PENDING_ASSESSMENT: "The period is over, and the state has yet to decide",
    Stage.UNDER_REVIEW: "At stake in a worksheet that the state is reviewing",
    Stage.PROJECTED: "The cost if open periods closed today",
}


@dataclass(frozen=True)
class Subtotal:
    """What some items cost. One that cannot be calculated is named, and never taken as zero."""

    items: Sequence[Item]
    stage: Stage | None = None

    @cached_property
    def amount(self) -> Decimal:
        return ZERO - sum(item.amount for item in self.items if item.amount)

    @cached_property
    def unknown(self) -> list[Item]:
        return [item for item in self.items if item.amount is None]

    @cached_property
    def disputed(self) -> Decimal:
        return ZERO - sum(item.amount for item in self.items if item.amount and item.disputed)

    @property
    def meaning(self) -> str:
        return _MEANINGS[self.stage] if self.stage else ""


class Totals:
    """Items added up by stage."""

    def __init__(self, items: Iterable[Item], plan: Plan | None = None) -> None:
        self.plan, self.items = plan, list(items)
        self.of: dict[Stage, list[Item]] = {stage: [] for stage in Stage}
        for item in self.items:
            self.of[item.stage].append(item)
        self.stages = [Subtotal(self.of[stage], stage) for stage in COUNTED]
        self.owed, self.pending_assessment, self.under_review, self.projected = self.stages
        self.total = Subtotal([item for stage in COUNTED for item in self.of[stage]])
        self.owed_to_plan = ZERO - Subtotal(self.of[Stage.OWED_TO_PLAN]).amount
        # Sanctions with no money that are in force.
        self.restrictions = self.of[Stage.IN_FORCE]


@dataclass
class Exposure:
    """Of every plan that the membership may see, or of just `plan`."""

    member: Membership
    plan: Plan | None = None

    @cached_property
    def plans(self) -> dict[int, Plan]:
        visible = Plan.visible_to(self.member)
        return (visible.filter(pk=self.plan.pk) if self.plan else visible).in_bulk()

    @cached_property
    def totals(self) -> Totals:
        return Totals(items_of(self.member, self.plans) if self.plans else (), self.plan)

    @cached_property
    def by_plan(self) -> dict[int, Totals]:
        own = defaultdict(list)
        for item in self.totals.items:
            own[item.plan.pk].append(item)
        return {pk: Totals(own[pk], plan) for pk, plan in self.plans.items()}

    def listed(self, stage: Stage) -> list[Item]:
        """Return the stage's items: those that cannot be calculated, and then the largest first."""

        def place(item: Item) -> tuple[bool, Decimal, int, str]:
            start = Period.parse(item.period).start.toordinal() if item.period else 0
            return item.amount is not None, -abs(item.amount or ZERO), -start, item.plan.name

        return sorted(self.totals.of[stage], key=place)

    def load_calculations(self, items: Sequence[Item]) -> None:
        wanted = {item.estimate_id: item for item in items if item.estimate_id}
        # The blank id keeps the number of queries the same when there is nothing to load.
        for estimate in Estimate.visible_to(self.member).filter(pk__in=[0, *wanted]):
            wanted[estimate.pk].calculation = estimate.calculation

    @property
    def estimates(self) -> QuerySet[Estimate]:
        notable = Estimate.visible_to(self.member).filter(notable=True)
        if self.plan:
            notable = notable.filter(plan=self.plan)
        return notable.select_related("plan").order_by("-period__in_order", "plan__name", "pk")

    @property
    def running(self) -> QuerySet[Estimate]:
        return self.estimates.filter(running=True)

    @property
    def at_risk(self) -> Decimal:
        """What the running periods would cost if they closed today. An incentive hides no cost."""
        return self.totals.projected.amount + self.totals.under_review.amount

    @property
    def blocked(self) -> int:
        return len(self.totals.total.unknown)

    @property
    def running_blocked(self) -> int:
        return len(self.totals.projected.unknown) + len(self.totals.under_review.unknown)

    @property
    def ready(self) -> int:
        return sum(item.ready for item in self.totals.items)

    @cached_property
    def remedies(self) -> list[Remedy]:
        """Those that save the most come first."""
        found = [remedy for estimate in self.running for remedy in estimate.calculation.remedies]
        return sorted(found, key=lambda remedy: -(remedy.saves or 0))

    @property
    def owed_to_state(self) -> Decimal:
        return self.totals.owed.amount

    @property
    def owed_to_plans(self) -> Decimal:
        return self.totals.owed_to_plan

    @cached_property
    def statuses(self) -> Counter[str]:
        by_status = Sanction.visible_to(self.member).order_by().values_list("status")
        return Counter(dict(by_status.annotate(Count("pk"))))

    @cached_property
    def to_approve(self) -> int:
        return Sanction.visible_to(self.member).filter(Sanction.TO_APPROVE).count()
