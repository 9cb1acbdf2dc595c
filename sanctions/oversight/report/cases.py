"""The notices and corrective action plans in a report."""

from collections import Counter
from dataclasses import dataclass
from datetime import datetime, time
from functools import cached_property

from django.db.models import Q

from portal.periods import Period
from sanctions.corrective_actions.models import Cap, Notice
from sanctions.oversight.report.scope import Scope


@dataclass
class Cases:
    """A notice is an allegation, and a CAP a proposal until it is agreed. The public sees neither."""

    scope: Scope

    @cached_property
    def notices(self) -> list[Notice]:
        """Return those sent in the period, or about its results."""
        if self.scope.public:
            return []
        notices = Notice.visible_to(self.scope.membership).filter(plan__in=list(self.scope.plans))
        about = Q(findings__result__run__scorecard__in=self.scope.all_cards(self.scope.period))
        period, zone = self.scope.period, self.scope.membership.state.zone
        start, end = (datetime.combine(p.start, time(), zone) for p in (period, period.shifted(1)))
        sent = Q(sent_at__gte=start, sent_at__lt=end)
        chosen = notices.filter(pk__in=notices.filter(about | sent).values("pk"))
        return list(chosen.select_related("case", "plan").order_by("plan__name", "pk"))

    @cached_property
    def caps(self) -> list[Cap]:
        """Return those open at any time in the period, or about its results."""
        period = self.scope.period
        caps = Cap.visible_to(self.scope.membership).filter(plan__in=list(self.scope.plans))
        about = Q(findings__result__run__scorecard__in=self.scope.all_cards(period))
        open_then = Q(opened_on__lte=period.end) & ~Q(closed_on__lt=period.start)
        caps = caps.filter(pk__in=caps.filter(about | open_then).values("pk"))
        if self.scope.public:
            settled = Q(agreed__isnull=False) | Q(status=Cap.Status.NOT_MET)
            caps = caps.filter(settled).exclude(status=Cap.Status.WITHDRAWN)
        caps = caps.select_related("case", "plan").prefetch_related("findings")
        return [cap for cap in caps.order_by("plan__name", "pk") if not self._gives_away(cap)]

    def _gives_away(self, cap: Cap) -> bool:
        """Return whether it would tell of a miss whose status is hidden."""
        return self.scope.public and any(
            self.scope.hidden(result, Period.parse(finding.period)).status
            for finding in cap.findings.all()
            if (result := finding.latest_result_id or finding.result_id)
        )

    @cached_property
    def by_plan(self) -> dict[int, Counter[str]]:
        counts: dict[int, Counter[str]] = {pk: Counter() for pk in self.scope.plans}
        for notice in self.notices:
            counts[notice.plan_id]["notices"] += 1
        for cap in self.caps:
            stage = "in_force" if cap.in_force else cap.status if cap.closed_on else "negotiating"
            counts[cap.plan_id].update(["caps", stage])
        return counts

    @property
    def rows(self) -> list[tuple[str, Counter[str]]]:
        return [(self.scope.plans[pk].name, own) for pk, own in self.by_plan.items() if own]

    @property
    def total(self) -> Counter[str]:
        return sum(self.by_plan.values(), Counter())
