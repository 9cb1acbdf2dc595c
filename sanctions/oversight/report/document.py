"""Put a report's parts together, and print it."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import HttpResponse

from measures.scorecards import overview, publication
from portal.accounts.models import Membership
from portal.activity import audit
from portal.periods import Period, word_for
from portal.problems import BadInput
from portal.rulebooks import letters
from portal.rulebooks.models import rules_of
from portal.web import responses
from portal.wording import dollars
from sanctions.ledger.reports.exposure import Exposure, Totals
from sanctions.ledger.reports.stages import COUNTED
from sanctions.oversight.report import charts
from sanctions.oversight.report.cases import Cases
from sanctions.oversight.report.charts import Series
from sanctions.oversight.report.money import Money
from sanctions.oversight.report.results import Results
from sanctions.oversight.report.scope import Edition, Scope

BLUE, PALE_BLUE, RED, GRAY = "#005ea2", "#97c4e8", "#b50909", "#c6cace"
# They differ in lightness too, so that a gray print tells them apart.
_STAGE_COLORS = ("#6f1010", "#d9641e", "#f5c944", BLUE)


@dataclass
class Report:
    scope: Scope

    def __post_init__(self) -> None:
        self.period, self.public = self.scope.period, self.scope.public
        self.results, self.cases = Results(self.scope), Cases(self.scope)
        self.money = Money(self.scope)
        # Estimates and proposals are the state's own business until they are assessed.
        self.exposure = None if self.public else Exposure(self.scope.membership)

    @cached_property
    def results_chart(self) -> charts.Bars | None:
        series = [
            Series("Met", PALE_BLUE),
            Series("Missed", RED),
            Series("Too early to tell", GRAY),
        ]
        rows = [row for row in self.results.plans if row.now.judged or row.now.too_early]
        return charts.bars(
            series,
            [
                (
                    row.plan.name,
                    row.now[:3],
                    f"{row.now.missed} of {row.now.judged} missed"
                    if row.now.judged
                    else "Too early to tell",
                )
                for row in sorted(rows, key=lambda row: -row.now.missed)
            ],
        )

    @cached_property
    def trend_chart(self) -> list[charts.Column]:
        trend = self.results.trend
        return charts.columns(
            [
                (period.label, tally.percent_met, BLUE if self.period.holds(period) else PALE_BLUE)
                for period, tally in (trend if len(trend) > 1 else ())
            ]
        )

    @cached_property
    def cost_chart(self) -> charts.Bars | None:
        costs = sorted(self.money.cost_by_plan.items(), key=lambda pair: -pair[1])
        rows = [(self.scope.plans[pk].name, [cost], dollars(cost)) for pk, cost in costs if cost]
        return charts.bars([Series("Cost to the plan", BLUE)], rows) if len(rows) > 1 else None

    @cached_property
    def exposed_plans(self) -> list[Totals]:
        totals = self.exposure.by_plan.values() if self.exposure else ()
        exposed = [each for each in totals if each.total.amount or each.total.unknown]
        return sorted(exposed, key=lambda each: -each.total.amount)

    @cached_property
    def exposure_chart(self) -> charts.Bars | None:
        series = [Series(s.label, color) for s, color in zip(COUNTED, _STAGE_COLORS, strict=True)]
        rows = [
            (str(each.plan), [stage.amount for stage in each.stages], dollars(each.total.amount))
            for each in self.exposed_plans
            if each.total.amount
        ]
        return charts.bars(series, rows)


def require_state(membership: Membership) -> None:
    if not membership.is_state:
        raise PermissionDenied("The director's report covers every plan, so it is for state staff.")


def periods_for(membership: Membership) -> list[Period]:
    """Return each quarter and year from the first scorecard until today, latest first."""
    today, calendar = membership.state.today(), rules_of(membership.state).calendar
    first = min([today, *(period.start for period in overview.periods_of(membership))])
    quarters = [Period.containing(first, "quarter")]
    while quarters[-1].end < today:
        quarters.append(quarters[-1].shifted(1))
    periods = {*quarters, *map(calendar.year_of, quarters)}
    return sorted(periods, key=lambda period: (period.end, period.start), reverse=True)


def report_of(membership: Membership, period: Period, edition: str) -> Report:
    require_state(membership)
    starts = membership.state.year_starts
    if not (period.cadence == "quarter" or period.is_one("year", starts)):
        message = f"A report covers one quarter or one {word_for('year', starts)}."
        raise BadInput.at("period", "wrong_period", message)
    if period.start > membership.state.today():
        raise BadInput.at("period", "future_period", f"{period.label} has not begun.")
    return Report(Scope(membership, period, public=edition == Edition.PUBLIC))


def _keep_published(report: Report) -> None:
    """Record the figures handed out, so that no later publication can be subtracted from them."""
    by_card = defaultdict(list)
    for result in report.results.with_rates:
        hidden = report.scope.hidden(result.pk, result.span)
        if not hidden.rate:
            by_card[result.run.scorecard.span].append((result, hidden))
    for card, shown in by_card.items():
        publication.keep_published(shown, card, report.scope.membership)


def download(*, period: Period, edition: str, by: Membership) -> HttpResponse:
    with transaction.atomic():
        if edition == Edition.PUBLIC:
            by.state.locked()  # two publications at once must each know of the other
        report = report_of(by, period, edition)
        if report.public:
            _keep_published(report)
        detail = {"period": period.name, "edition": edition}
        audit.record("director_report.downloaded", by=by, about=by.state, **detail)
    context = {"report": report, "today": by.state.today()} | letters.letterhead_of(by.state)
    content = responses.pdf("oversight/report/report.html", context)
    name = f"directors-report-{by.state.slug}-{period.name}-{edition}.pdf"
    return responses.attachment(content, name, "application/pdf")
