"""The columns and filters of the lists of cases, findings and reviewers' work."""

from typing import Any

from django.db import models
from django.db.models import Q, QuerySet
from django.db.models.functions import Coalesce

from measures.scorecards.wording import rate_of, standard_of
from portal.periods import name_of
from portal.web.lists import Choice, Column, Day, Listing, OfPlan, Search, Show
from sanctions.corrective_actions.models import Case, Finding

SHOWN = {
    "all": ("All cases", Q()),
    "open": ("Open", Q(open=True)),
    "plan": ("Waiting for the plan", Q(standing__in=["sent", "with_plan"])),
    "state": ("Waiting for the state", Q(standing__in=["answered", "with_state", "pending"])),
    "closed": ("Closed", Q(open=False)),
    "notices": ("Notices", Q(notice__isnull=False, cap=None)),
    "caps": ("Corrective action plans", Q(cap__isnull=False)),
    "exceptions": ("Exceptions", Q(exception__isnull=False)),
}
# For a `Show` whose first condition is already everything.
_NO_BLANK: Any = None


def with_status(cases: QuerySet[Case]) -> QuerySet[Case]:
    """Adds the status and the deadline of `Case.matter`, to sort and filter by."""
    return cases.select_related("plan", "reviewer__person", "notice", "cap", "exception").annotate(
        standing=Coalesce("cap__status", "notice__status", "exception__status"),
        next_due=models.Case(
            models.When(cap__isnull=False, then="cap__due"),
            default=Coalesce("notice__due", "exception__due"),
        ),
    )


class CaseList(Listing):
    title = "Cases"
    columns = [
        Column("Case", lambda case: f"{case.matter}: {case.title}", sort="pk"),
        Column("Plan", "plan__name", state_only=True),
        Column("Reviewer", "reviewer__person", sort="reviewer__person__name", state_only=True),
        Column("Status", "matter__status", sort="standing"),
        Column("Next move due", "next_due"),
    ]
    about = Search("title", label="Title")
    plan = OfPlan()
    show = Show(SHOWN, empty_label=_NO_BLANK)


class FindingList(Listing):
    title = "Findings"
    columns = [
        Column("Number", "pk", export_only=True),
        Column("Finding", "title"),
        Column("Plan", "plan__name", state_only=True),
        Column("Period", lambda finding: name_of(finding.period), export_only=True),
        Column("Raised", "raised_on"),
        Column("Result", lambda found: found.result and rate_of(found.result), number=True),
        Column("Standard", lambda found: found.result and standard_of(found.result), number=True),
        Column("Status", "status"),
        Column("Description", "description", export_only=True),
        Column("Notice", "notice__number", export_only=True),
        Column("CAP", "cap__number", export_only=True),
        Column("Notice id", "notice_id", export_only=True),
        Column("CAP id", "cap_id", export_only=True),
    ]
    about = Search("title", label="Title")
    plan = OfPlan()
    show = Choice("status", choices=Finding.Status.choices, label="Status")
    raised_from = Day("raised_on", "gte")
    raised_to = Day("raised_on", "lte")


class QueueList(Listing):
    title = "Queue"
    sort = "due"
    columns = [
        Column("Select", unseen=True),
        Column("What", "title"),
        Column("Plan", "plan__name"),
        Column("Due", "due"),
        Column("Reviewer", "assignee__person", sort="assignee__person__name"),
    ]
    about = Search("title", label="What")
    plan = OfPlan()

    def adjust_filters(self) -> None:
        whose = {
            "all": ("Everyone's", Q()),
            "mine": ("Mine", Q(assignee=self.membership)),
            "nobody": ("Not assigned", Q(assignee=None) | Q(assignee__active=False)),
        }
        self.filters["show"] = Show(whose, label="Whose", empty_label=_NO_BLANK)
