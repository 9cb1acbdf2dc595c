"""Set a synthetic state up through the same actions that people and `import` use."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from typing import Any

import time_machine
from django.db import transaction
from django.utils import timezone

from demo.letterhead import add_addressee
from demo.models import SampleFile
from demo.synthetic import files
from portal import jobs, storage
from portal.accounts.models import Membership, Plan, State
from portal.accounts.roles import PLAN_ROLES, Role
from portal.administration.actions import grant_role
from portal.periods import Period
from portal.reference_data import reference
from portal.reference_data.actions import receive_reference
from portal.submissions import actions
from portal.submissions.intake import processing
from portal.submissions.models import Submission
from portal.web.uploads import Upload


@dataclass(frozen=True)
class Sample:
    """A file for a visitor to upload."""

    name: str
    about: str
    content: bytes


class Stage:
    def __init__(self, state: State) -> None:
        self.state = state
        self.today = state.today()
        self._steps = 0

    @contextmanager
    def on(self, day: date) -> Iterator[None]:
        """Take steps as of an earlier day, so that their dates and deadlines run from then."""
        if day >= self.today:
            yield
            return
        self._steps += 1
        morning = datetime.combine(day, time(9), self.state.zone)
        with time_machine.travel((morning + timedelta(minutes=17 * self._steps)).timestamp()):
            yield

    def months_since(self, first: date) -> list[Period]:
        """Return the months from that day's to today's. A plan sends a file in each."""
        months = [Period.containing(first, "month")]
        while months[-1].end < self.today:
            months.append(months[-1].shifted(1))
        return months

    def last_day(self, period: Period) -> date:
        """Return the period's last day so far."""
        return min(period.end, self.today)

    def share_elapsed(self, period: Period) -> float:
        days = (self.last_day(period) - period.start).days + 1
        return days / ((period.end - period.start).days + 1)

    def load(self, kind: str, rows: Iterable[dict[str, Any]]) -> None:
        upload = Upload.of(f"{kind}.csv", files.table(rows))
        source = receive_reference(state=self.state, kind=kind, upload=upload, by=None)
        jobs.finish(lanes=[reference.lane_of(self.state.pk)])
        source.refresh_from_db()
        assert source.status == source.Status.LOADED, source.problems

    @transaction.atomic
    def hire(self) -> None:
        """One login for each role, named for the role. Call it once the plans are loaded."""
        for plan in (None, *self.state.plans.order_by("pk")):
            if plan:
                add_addressee(plan)
            for role in (role for role in Role if (role in PLAN_ROLES) == (plan is not None)):
                domain = f"{plan.code.lower()}.{self.state.slug}" if plan else self.state.slug
                email = f"{role.split('_')[1]}@{domain}.example"
                grant_role(
                    email=email, name=role.label, role=role, state=self.state, plan=plan, by=None
                )

    def plan(self, code: str) -> Plan:
        return self.state.plans.get(code=code)

    def member(self, role: Role, plan: str | None = None) -> Membership:
        return self.state.members.filter(role=role, plan__code=plan).earliest("pk")

    def send(self, plan: str, name: str, content: bytes, on: date) -> Submission:
        """Queue a file as history, received on that day. Files that wait together go faster."""
        received_at = min(datetime.combine(on, time(9), self.state.zone), timezone.now())
        submission, _ = actions.receive(
            plan=self.plan(plan), upload=Upload.of(name, content), by=None, received_at=received_at
        )
        return submission

    def take_files_in(self) -> None:
        jobs.finish(lanes=[processing.lane_of(plan.pk) for plan in self.state.plans.all()])

    def settle(self) -> None:
        """Run what is queued for this state's plans. The federal checks are left to the worker."""
        self.take_files_in()
        plans = {str(plan.pk) for plan in self.state.plans.all()}
        waiting = jobs.unfinished().exclude(lane__regex=r"^(mail|checks):")
        lanes = set(waiting.values_list("lane", flat=True))
        jobs.finish(lanes=[lane for lane in lanes if lane.rpartition(":")[2] in plans])

    def offer(self, plan: str | None, *samples: Sample) -> None:
        """Keep files for a plan's people, or for the state's, to download and try."""
        for sample in samples:
            SampleFile.unscoped.create(
                state=self.state,
                plan=self.plan(plan) if plan else None,
                name=sample.name,
                about=sample.about,
                file=storage.keep(self.state.pk, "samples", [sample.content]).key,
            )
