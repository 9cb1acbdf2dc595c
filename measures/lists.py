"""The columns and filters of the lists of scorecards, results, exclusions and rows behind a result."""

from decimal import Decimal
from functools import partial
from operator import attrgetter, itemgetter
from typing import Any

import django_filters
from django.db.models import Q

from measures.engine.first_pages import Table
from measures.models import Result
from measures.scorecards import overview, wording
from portal.accounts.middleware import MembershipRequest
from portal.periods import Period
from portal.rulebooks.models import RulebookVersion
from portal.web.lists import Choice, Column, Day, Listing, OfPlan, Search, Show


class _OfPeriods(Listing):
    def adjust_filters(self) -> None:
        periods = overview.periods_of(self.membership)
        self.filters["period"].extra["choices"] = [(str(p), p.label) for p in periods]


class ScorecardList(_OfPeriods):
    title = "Scorecards"
    columns = [
        Column("Scorecard", str, sort=("period__in_order", "plan__name")),
        Column("Plan", "plan__name", export_only=True),
        Column("Period", "span__name", export_only=True),
        Column(
            "Standing",
            lambda c: wording.run_status(c.run, c.span),
            sort="run__final_version",
            label="Stage",
        ),
        Column("Standards met", "met", number=True),
        Column("Missed", "missed", number=True),
        Column(wording.TOO_EARLY, "too_early", number=True),
        Column("Data as of", "run__as_of"),
    ]
    plan = OfPlan()
    period = Choice()
    show = Show(
        {
            "missed": ("With a miss", Q(missed__gt=0)),
            "final": ("Final", Q(run__final_version__isnull=False)),
            "open": ("Not yet final", Q(run__final_version=None)),
        }
    )


class FinalizeList(_OfPeriods):
    title = "Scorecards that are not final"
    sort = "scorecard"
    columns = [
        Column("Scorecard", str, sort=("period__in_order", "plan__name")),
        Column("Standards met", "met", number=True),
        Column("Missed", "missed", number=True),
        Column("Data as of", "run__as_of"),
        Column("Before you finalize"),
    ]
    plan = OfPlan()
    period = Choice()


class PublishedExportList(_OfPeriods):
    title = "Earlier exports"
    # The form that makes a new export has a period too.
    prefix = "earlier"
    sort = "-first-downloaded"
    columns = [
        Column("Period", lambda export: Period.parse(export.period).name, sort="period__in_order"),
        Column("First downloaded", "at"),
        Column("By", "by__person__name"),
        Column("Actions", unseen=True),
    ]
    period = Choice()


class ResultList(_OfPeriods):
    title = "Results"
    columns = [
        Column("Measure", wording.title_of, sort="measure"),
        Column("Stratum", "stratum_name", export_only=True),
        Column("Plan", "run__scorecard__plan__name", state_only=True),
        Column("Period", "span__name", sort="period__in_order"),
        Column("Numerator", attrgetter("shown_numerator"), sort="numerator", number=True),
        Column("Denominator", attrgetter("shown_denominator"), sort="denominator", number=True),
        Column("Rate", lambda r: Decimal(r.value) if r.value else None, sort="figure", number=True),
        Column("Unit", lambda r: wording.unit_of(wording.kind_for(r)), export_only=True),
        Column("Standard", lambda r: wording.standard(r.bounds, wording.kind_for(r).suffix)),
        Column("Status", lambda r: wording.verdict_of(r)[0], sort="status"),
        Column("Pace", wording.pace_of, export_only=True),
        Column("Warnings", lambda r: " ".join(r.warnings), export_only=True),
    ]
    plan = OfPlan("run__scorecard__plan")
    period = Choice("run__scorecard__period")
    measure = Choice()
    status = Choice(choices=Result.Status.choices)
    show = Show(
        {
            "settled": ("Settled", Q(settled=True)),
            "too-early": (wording.TOO_EARLY, Result.TOO_EARLY),
            "behind": ("Behind pace", Q(pace=Result.Pace.BEHIND)),
            "warnings": ("With a data warning", ~Q(warnings=[])),
        }
    )

    def adjust_filters(self) -> None:
        super().adjust_filters()
        titles = wording.titles_in(RulebookVersion.in_force(self.membership.state))
        self.filters["measure"].extra["choices"] = list(titles.items())


class ExclusionList(Listing):
    title = "Outages and exceptions"
    columns = [
        Column("What", "label"),
        Column("Reason", "reason", export_only=True),
        Column("Plan", lambda each: each.plan or "Every plan", sort="plan__name"),
        Column("Measures", lambda each: each.measures or "All that allow it"),
        Column("Recorded", "at"),
        Column(
            "Status", lambda e: "Withdrawn" if e.withdrawn_at else "In force", sort="withdrawn_at"
        ),
    ]
    about = Search("label", "reason", label="Name or reason")
    plan = OfPlan()
    kind = Show({"outage": ("Outage", Q(outage=True)), "exception": ("Exception", Q(outage=False))})
    status = Show(
        {
            "in-force": ("In force", Q(withdrawn_at=None)),
            "withdrawn": ("Withdrawn", Q(withdrawn_at__isnull=False)),
        }
    )


class EvidenceList(Listing):
    """Its columns and filters are those of one table of evidence."""

    private = ["find"]

    def __init__(self, request: MembershipRequest, rows: Any, table: Table) -> None:
        self.table = table
        columns = [
            Column(
                heading,
                itemgetter(name),
                sort="encounter" if name == "control_number" else name,
                number=table.holds[name] == "number",
            )
            for name, heading in table.columns.items()
        ]
        columns += [
            Column(side.capitalize(), partial(_added, side), export_only=True)
            for side in ("numerator", "denominator")
        ]
        super().__init__(request, rows, title=table.title, columns=columns)

    def adjust_filters(self) -> None:
        held, headings = self.table.holds, self.table.columns
        texts = [name for name in held if held[name] == "text" and name != "control_number"]
        if texts:
            self.filters["find"] = Search(*texts, label="Member, claim or other text")
        for name in [name for name in held if held[name] == "date"][:2]:
            self.filters[f"{name}_from"] = Day(name, "gte", label=f"{headings[name]}, from")
            self.filters[f"{name}_to"] = Day(name, "lte", label=f"{headings[name]}, to")
        for name in [name for name in held if held[name] == "yes_no"]:
            self.filters[f"is_{name}"] = django_filters.TypedChoiceFilter(
                name,
                label=headings[name],
                choices=[("", "Any"), ("yes", "Yes"), ("no", "No")],
                coerce=lambda answer: answer == "yes",
            )


def _added(side: str, row: dict[str, Any]) -> int:
    return int(row[side] or 0)
