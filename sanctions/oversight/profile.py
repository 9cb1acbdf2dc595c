"""The parts of a plan's page. Each is the latest few of a list that has its own page."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

from django.db.models import F
from django.urls import reverse

from measures.models import Run
from portal.accounts.models import Membership, Plan
from portal.contacts.selectors import Directory, directory_of
from portal.submissions.models import ProductionDecision, Submission
from sanctions.corrective_actions.lists import with_status
from sanctions.corrective_actions.models import Case, Entry
from sanctions.ledger.models import Event, Sanction

MOST_LISTED, MOST_HISTORY = 5, 8


class Happening(NamedTuple):
    at: datetime
    title: str
    about: str
    url: str
    state_only: bool = False


@dataclass
class Profile:
    plan: Plan
    membership: Membership

    @cached_property
    def directory(self) -> Directory:
        return directory_of(self.plan, self.membership)

    @cached_property
    def files(self) -> list[Submission]:
        files = Submission.visible_to(self.membership).filter(plan=self.plan, dry_run=False)
        return list(files.order_by("-received_at", "-pk")[:MOST_LISTED])

    @cached_property
    def cases(self) -> list[Case]:
        """Open ones first, by deadline."""
        cases = with_status(Case.visible_to(self.membership).filter(plan=self.plan))
        return list(
            cases.order_by("-open", F("next_due").asc(nulls_last=True), "-pk")[:MOST_LISTED]
        )

    @cached_property
    def sanctions(self) -> list[Sanction]:
        found = Sanction.visible_to(self.membership).filter(plan=self.plan)
        found = found.exclude(status=Sanction.Status.DECLINED).select_related("pending")
        return list(found.prefetch_related("entries").order_by("-pk")[:MOST_LISTED])

    @cached_property
    def history(self) -> list[Happening]:
        return sorted(self._happenings(), key=lambda each: each.at, reverse=True)[:MOST_HISTORY]

    def _happenings(self) -> Iterator[Happening]:
        membership, plan = self.membership, self.plan
        entries = Entry.visible_to(membership).filter(case__plan=plan)
        entries = entries.select_related("case__notice", "case__cap", "case__exception")
        for entry in entries.order_by("-at", "-pk")[:MOST_HISTORY]:
            about, url = f"{entry.case.matter}: {entry.case.title}", entry.case.get_absolute_url()
            yield Happening(entry.at, entry.title, about, url, entry.state_only)
        events = Event.visible_to(membership).filter(
            sanction__in=Sanction.visible_to(membership).filter(plan=plan)
        )
        for event in events.select_related("sanction").order_by("-at", "-pk")[:MOST_HISTORY]:
            sanction = event.sanction
            about, url = f"{sanction}: {sanction.subject}", sanction.get_absolute_url()
            yield Happening(event.at, event.title, about, url, event.state_only)
        runs = Run.visible_to(membership).filter(scorecard__plan=plan, finalized_at__isnull=False)
        runs = runs.select_related("scorecard").defer("inputs")
        for run in runs.order_by("-finalized_at")[:MOST_HISTORY]:
            assert run.finalized_at
            title = "Results finalized" if run.final_version == 1 else "Results restated"
            url = reverse("scorecard", args=[run.scorecard_id])
            yield Happening(
                run.finalized_at, title, f"Scorecard for {run.scorecard.span.label}", url
            )
        decisions = ProductionDecision.visible_to(membership).filter(plan=plan)
        for decision in decisions.order_by("-at")[:MOST_HISTORY]:
            title = "Approved for production" if decision.approved else "Sent back to testing"
            yield Happening(decision.at, title, "Acceptance testing", "#contract")
