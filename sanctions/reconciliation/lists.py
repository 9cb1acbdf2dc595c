"""The columns and filters of the lists of cycles, worksheets and compared claims."""

from datetime import date

from django.db.models import Q

from portal.web.lists import Choice, Column, Day, Listing, OfPlan, Search, Show
from sanctions.reconciliation.models import Worksheet

_UNFINISHED = Q(unreleased__gt=0) | Q(with_plans__gt=0) | Q(in_review__gt=0)


class CycleList(Listing):
    title = "Cycles"
    sort = "-cut-off"
    columns = [
        Column("Cycle", "title", sort=("year", "end")),
        Column("Cut-off", "cutoff"),
        Column("Review complete by", "review_due"),
        Column("Not released", "unreleased", number=True),
        Column("With plans", "with_plans", number=True),
        Column("In review", "in_review", number=True),
        Column("Reviewed", "reviewed", number=True),
    ]
    about = Search("title", label="Cycle")
    show = Show(
        {"unfinished": ("Under way", _UNFINISHED), "finished": ("Finished", ~_UNFINISHED)},
        label="Status",
    )


def _due_from_plan(worksheet: Worksheet) -> date | None:
    waiting = worksheet.status == Worksheet.Status.COST_REPORT
    return worksheet.cycle.cost_reports_due if waiting else worksheet.due


_OF_A_WORKSHEET = [
    Column("Status", "status"),
    Column("Due from the plan", _due_from_plan, sort=("due", "cycle__cost_reports_due")),
    Column("Outcome"),
    Column("Variances reviewed", "outcome__variances", export_only=True),
    Column("Withhold returned", "outcome__returned", export_only=True),
    Column("Penalty", "outcome__penalty", export_only=True),
]


class PlanWorksheetList(Listing):
    title = "Worksheets"
    columns = [Column("Cycle", "cycle__title", sort="cycle__cutoff"), *_OF_A_WORKSHEET]
    status = Choice(choices=Worksheet.Status.choices)


class CycleWorksheets(PlanWorksheetList):
    columns = [Column("Plan", "plan__name"), *_OF_A_WORKSHEET]
    plan = OfPlan()


class ComparedClaimList(Listing):
    title = "Claims"
    private = ["find"]
    columns = [
        Column("Control number", "control_number", sort="encounter"),
        Column("Claim", "claim_id"),
        Column("Claim type", "claim_type", export_only=True),
        Column("Member", "member_id"),
        Column("Date of service", "start_date"),
        Column("Category", "category", export_only=True),
        Column("Why it falls here", "why", sort=("category", "why")),
        Column("Dollars", "dollars", number=True),
        Column("Units", "units", number=True),
    ]
    find = Search("claim_id", "member_id", label="Claim or member ID")
    served_from = Day("start_date", "gte")
    served_to = Day("start_date", "lte")
