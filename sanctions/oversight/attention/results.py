"""Missed standards, results that the state can finalize, and data quality alerts."""

from collections import defaultdict
from collections.abc import Iterator
from datetime import date

from django.db.models import Exists, OuterRef
from django.urls import reverse

from measures.data_quality.selectors import open_alerts
from measures.models import Result, Scorecard
from measures.scorecards import wording
from measures.scorecards.latest import LatestResults
from portal.accounts.roles import Permission
from portal.periods import Period
from portal.wording import counted
from sanctions.ledger.reports.exposure import Exposure, Subtotal
from sanctions.oversight.attention.ranking import MOST_ALIKE, Concern, sentences, sole_plan


def missed(latest: LatestResults) -> Iterator[Concern]:
    """The state has a to-do for each plan's findings, so this is for a plan alone."""
    if not latest.all_missed:
        return
    first, count = latest.all_missed[0], len(latest.all_missed)
    parts = [wording.title_of(first), first.stratum_label, first.span.label]
    name = ", ".join(filter(None, parts))
    figures = f"{wording.rate_of(first)}, against a standard of {wording.standard_of(first)}"
    detail = f"Your result was {figures}." if first.value else ""
    yield Concern(
        "missed_standards",
        f"You missed a standard: {name}" if count == 1 else f"You missed {count:,} standards",
        first.get_absolute_url() if count == 1 else reverse("home", fragment="missed"),
        latest.membership.plan,
        detail if count == 1 else sentences(f"The latest is {name}.", detail),
    )


def data_quality(exposure: Exposure) -> list[Concern]:
    alerts = open_alerts(exposure.member)
    if exposure.plan:
        alerts = alerts.filter(plan=exposure.plan)
    rows = list(alerts.values_list("pk", "plan"))
    if not rows:
        return []
    shown = list(alerts.filter(pk__in=[pk for pk, _ in rows[:MOST_ALIKE]]))
    if len(rows) <= MOST_ALIKE:
        return [
            Concern(
                "data_quality",
                f"Data quality alert: {alert.title}",
                alert.get_absolute_url(),
                alert.plan,
                f"{alert.months_label}: about {counted(alert.encounters, 'encounter')}.",
            )
            for alert in shown
        ]
    plan = sole_plan(exposure.plans[pk] for _, pk in rows)
    url = reverse("data-quality-plan", args=[plan.pk]) if plan else reverse("data-quality")
    detail = sentences(
        *(f"The latest is: {each.title} ({each.months_label})." for each in shown[:1])
    )
    return [
        Concern("data_quality", f"{len(rows):,} data quality alerts are open", url, plan, detail)
    ]


def to_finalize(exposure: Exposure, today: date) -> list[Concern]:
    """Return a prompt for each period whose results have settled, with the money that waits on it."""
    if Permission.RUN_MEASURES not in exposure.member.can:
        return []
    unsettled = Result.unscoped.filter(run=OuterRef("run"), settled=False)
    cards = Scorecard.visible_to(exposure.member).filter(run__isnull=False, run__final_version=None)
    if exposure.plan:
        cards = cards.filter(plan=exposure.plan)
    by_period: dict[Period, dict[int, int]] = defaultdict(dict)
    for written, plan, pk in cards.filter(~Exists(unsettled)).values_list("period", "plan", "pk"):
        if (period := Period.parse(written)).end < today:
            by_period[period][plan] = pk
    waiting = [
        (Period.parse(item.period), item.plan.pk, item)
        for item in exposure.totals.pending_assessment.items
        if item.estimate_id and item.amount and not (item.ready or item.worksheet_id)
    ]
    # A year's amount waits on each of its quarters, and is shown beside only one of them.
    shown: set[int | None] = set()

    def prompt(periods: list[Period]) -> Concern:
        cards = [pk for period in periods for pk in by_period[period].values()]
        plans = {exposure.plans[plan] for period in periods for plan in by_period[period]}
        items = [
            item
            for span, plan, item in waiting
            if item.estimate_id not in shown
            and any(plan in by_period[p] and (p == span or _feeds(p, span)) for p in periods)
        ]
        shown.update(item.estimate_id for item in items)
        one, plan = len(periods) == 1, sole_plan(plans)
        title = f"Finalize the results for {periods[0].label if one else f'{len(periods)} periods'}"
        query = {
            "period": periods[0] if one else "",
            "plan": plan.pk if plan else "",
        }
        return Concern(
            "finalize",
            title if plan else f"{title}: {counted(len(plans), 'plan')}",
            reverse("scorecard", args=cards)
            if len(cards) == 1
            else reverse("finalize-scorecards", query=query),
            plan,
            ("" if one else f"They run from {periods[0].label} to {periods[-1].label}. ")
            + "The results have settled. No amount can be assessed on them until they are final.",
            amount=Subtotal(items).amount or None,
            estimates=frozenset(item.estimate_id for item in items),
        )

    periods = sorted(by_period)
    if len(periods) > MOST_ALIKE:
        return [prompt(periods)]
    return [prompt([period]) for period in periods]


def _feeds(card: Period, charged: Period) -> bool:
    """Return whether an amount for one period rests on the scorecard of the other."""
    return charged.holds(card) or (card.cadence == "quarter" and card.holds(charged))
