"""The columns of the lists of failed claims by cause, month, plan and file."""

from functools import partial
from typing import Any

from portal.accounts.middleware import MembershipRequest
from portal.periods import Period
from portal.rejections.selectors import Cause
from portal.web.lists import Column, Listing, Search

# The page shows each cause in this many of the latest months. The export has them all.
MONTHS_SHOWN = 3
_COUNTS = [
    Column("Claims received", "claims", number=True),
    Column("Rejected", "rejected", number=True),
    Column("Pended", "pended", number=True),
    Column("In a refused part", "refused", number=True),
    Column("Percent failed", "rate", number=True),
    Column("Files refused", "refused_files", number=True),
]


def _in_month(month: Period, cause: Cause) -> int:
    return cause.by_month[month]


class CauseList(Listing):
    title = "Rejections by cause"
    prefix = "causes"
    cause = Search("title", label="Cause contains")

    def __init__(self, request: MembershipRequest, rows: Any, months: list[Period]) -> None:
        by_month = [
            Column(
                month.label,
                partial(_in_month, month),
                sort=False,
                number=True,
                export_only=month not in months[-MONTHS_SHOWN:],
            )
            for month in months
        ]
        columns = [
            Column("Cause", "title"),
            Column("What to do", "fix", export_only=True),
            Column("Claims", "claims", number=True),
            Column("Percent of received", "rate", number=True),
            Column("Files", "files", number=True),
        ]
        super().__init__(request, rows, columns=columns + by_month)


class MonthList(Listing):
    title = "Rejections by month"
    prefix = "months"
    sort = "-month"
    columns = [Column("Month", "month__name", sort="month__start"), *_COUNTS]


class PlanRejectionList(Listing):
    title = "Rejections by plan"
    prefix = "plans"
    sort = "-percent-failed"
    columns = [Column("Plan", "plan__name"), *_COUNTS]


class CauseMonthList(Listing):
    title = "One cause by month"
    prefix = "months"
    sort = "-month"
    columns = [
        Column("Month", "month__name", sort="month__start"),
        Column("Claims received", "received", number=True),
        Column("Failed for this cause", "claims", number=True),
        Column("Percent", "rate", number=True),
    ]


class CauseFileList(Listing):
    title = "Files with one cause"
    prefix = "files"
    sort = "-received"
    columns = [
        Column("File", "file__name"),
        Column("Plan", "file__plan__name", state_only=True),
        Column("Received", "file__received_on", sort="file__pk"),
        Column("Claims in the file", "file__claims", number=True),
        Column("Failed for this cause", "claims", number=True),
    ]
    name = Search("file__name", label="File name")
