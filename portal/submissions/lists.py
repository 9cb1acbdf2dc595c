"""The columns and filters of the lists of files, encounters and pends."""

from django.db.models import Q

from portal.submissions.models import Submission
from portal.web.lists import Column, Day, Listing, OfPlan, Search, Show

_REAL = Q(dry_run=False, test=False)
_UNCERTIFIED = _REAL & Q(status="processed", needs_certification=True, certified_at=None)


def _status_of(file: Submission) -> str:
    return "Needs certifying" if file.awaits_certification else file.get_status_display()


class Files(Listing):
    title = "Submissions"
    sort = "-received"
    columns = [
        Column("Number", "pk", export_only=True),
        Column("File", "name"),
        Column("Format", "kind", export_only=True),
        Column("Plan", "plan__name", state_only=True),
        Column("Received", "received_on", sort="received_at"),
        Column("Status", _status_of, sort="status"),
        Column("Test", "test", export_only=True),
        Column("Check only", "dry_run", export_only=True),
        Column("Claims", "claims", number=True),
        Column("Accepted", "accepted", number=True),
        Column("Pended", "pended", number=True),
        Column("Rejected", "rejected", number=True),
        Column("In a refused envelope", "refused", number=True, export_only=True),
    ]
    name = Search("name", label="File name")
    plan = OfPlan()
    status = Show(
        {"uncertified": ("Needs certifying", _UNCERTIFIED)}
        | {key: (label, Q(status=key) & ~_UNCERTIFIED) for key, label in Submission.Status.choices}
    )
    purpose = Show(
        {
            "production": ("Production", _REAL),
            "test": ("Test", Q(test=True)),
            "check": ("Check only", Q(dry_run=True)),
        },
        label="Sent as",
    )
    received_from = Day("received_on", "gte")
    received_to = Day("received_on", "lte")
