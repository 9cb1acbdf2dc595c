"""The columns and filters of the lists of files, encounters and pends."""

from dataclasses import replace

from django.db.models import Q
from django_filters import CharFilter

from portal.submissions.adjudication.edits import words_of
from portal.submissions.forms import SearchForm
from portal.submissions.models import Submission
from portal.submissions.store import search
from portal.submissions.store.rows import Rows
from portal.submissions.work_list import ORDERED, WorkList
from portal.web.lists import Choice, Column, Day, Listing, OfPlan, Search, Show
from portal.wording import words

_REAL = Q(dry_run=False, test=False)
_UNCERTIFIED = _REAL & Q(status="processed", needs_certification=True, certified_at=None)


def _status_of(file: Submission) -> str:
    return "Needs certification" if file.awaits_certification else file.get_status_display()


class SubmissionList(Listing):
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
        {"uncertified": ("Needs certification", _UNCERTIFIED)}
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


class ClaimList(Listing):
    private = ["identifier"]
    identifier = CharFilter(label="Member ID or claim ID", method="named", max_length=100)

    def named(self, rows: Rows, name: str, value: str) -> Rows:
        return rows.where("$identifier IN (member_id, claim_id)", identifier=value)


class FailedClaimList(ClaimList):
    title = "Claims with a failure or a note"
    submission: Submission
    columns = [
        Column("Claim", "claim_id"),
        Column("Control number", "control_number", export_only=True),
        Column("Member", "member_id"),
        Column("Served", "start_date", label="Date of service"),
        Column("Outcome", lambda row: words(row["outcome"]), sort="outcome"),
        Column("Cause", "cause", export_only=True),
        Column("Critical", "critical", export_only=True),
        Column("Reason", "message"),
        Column("Place", "place", export_only=True),
    ]
    edit = Choice(label="Cause")
    outcome = Choice(choices=[(key, words(key)) for key in ("accepted", "pended", "rejected")])

    def adjust_filters(self) -> None:
        causes = {cause["edit"]: words_of(cause)[0] for cause in self.submission.causes}
        self.filters["edit"].extra["choices"] = list(causes.items())


class EncounterList(Listing):
    title = "Encounters"
    private = ["identifier"]
    columns = [
        Column("Control number", "control_number", sort="encounter"),
        Column("Claim", "claim_id"),
        Column("Member", "member_id"),
        Column("Type", lambda row: words(row["claim_type"]), sort="claim_type"),
        Column("Sent as", "sent_as", export_only=True),
        Column("Served", "start_date", label="Date of service"),
        Column("Received", "received_on"),
        Column("Paid", "paid", number=True),
        Column(
            "Standing", lambda row: row["standing"].label, sort="standing", label="Current status"
        ),
    ]

    class Meta:
        form = SearchForm

    def matching(self, rows: search.Encounters) -> search.Encounters:
        return search.search(rows.encounters, **self.form.cleaned_data)


# The headings of a list that has rejected claims too.
_OF_FAILURES = {"Why it pended": "Why it failed", "First pended": "First failed"}


class PendList(ClaimList):
    title = "Pends"
    sort = "correct-by"
    columns = [
        Column("Claim", "claim_id"),
        Column("Control number", "control_number", export_only=True),
        Column("Member", "member_id"),
        Column("Served", "start_date", label="Date of service"),
        Column("Why it pended", "reasons", sort="failed_edits"),
        Column("Pended again", "corrects_a_pend", export_only=True),
        Column("First pended", "first_pended_on"),
        Column("Correct by", "due"),
    ]
    edit = Choice(label="Why it pended", method="failing")
    deadline = Choice(choices=[("past", "Past"), ("ahead", "Not yet due")], method="by_deadline")

    def adjust_filters(self) -> None:
        if self.queryset.rejected:
            self.filters["edit"].label = "Why it failed"
            self.columns = [
                replace(c, heading=_OF_FAILURES.get(c.heading, c.heading)) for c in self.columns
            ]
        found = self.queryset.causes()
        choices = [(key, self.queryset.title_of(key)) for key in found]
        if self.queryset.ordered_corrections:
            choices.append(("ordered", ORDERED))
        self.filters["edit"].extra["choices"] = choices

    def failing(self, rows: WorkList, name: str, edit: str) -> WorkList:
        if edit == "ordered":
            return rows.where("ordered")
        return rows.where("list_contains(failed_edits, $edit)", edit=edit)

    def by_deadline(self, rows: WorkList, name: str, value: str) -> WorkList:
        return rows.by_deadline(past=value == "past")


class PendNoticeList(Listing):
    title = "Weekly notices"
    prefix = "notices"
    sort = "-sent"
    columns = [
        Column("Sent", "sent_on"),
        Column("Pended", "pends", number=True),
        Column("Past their deadline", "overdue", number=True),
    ]
