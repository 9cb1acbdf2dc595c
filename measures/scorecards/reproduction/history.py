"""Find the files and member lists behind a run, in the order in which they took effect.

That is not always the order of receipt: history is loaded after the fact, and a file that was set
aside keeps its time. The audit trail has the true order.
"""

import math
from dataclasses import dataclass
from functools import cached_property

from django.db.models import Q

from measures.engine import scoring
from measures.engine.inputs import Inputs
from measures.kinds import kind_of
from measures.models import Run
from portal.accounts.models import Membership, Plan
from portal.activity.models import AuditEvent
from portal.reference_data import code_lists
from portal.reference_data.models import Snapshot
from portal.submissions import store
from portal.submissions.models import Submission

Step = Submission | Snapshot


@dataclass
class History:
    """What went into one run, as far as `member` may see it."""

    run: Run
    membership: Membership

    @cached_property
    def inputs(self) -> Inputs:
        return Inputs.model_validate(self.run.inputs)

    @property
    def plan(self) -> Plan:
        return self.run.scorecard.plan

    @cached_property
    def comparing(self) -> list[str]:
        """The titles of the scorecard's measures that read other plans' claims."""
        measures = scoring.measures_on(self.run.scorecard.span, self.run.rulebook.rules)
        return list(dict.fromkeys(m.title for _, m, _ in measures if kind_of(m).compares_plans))

    @cached_property
    def plans(self) -> list[Plan]:
        """The run's plan, and the others only if it reads them and the member may see them."""
        others = Plan.visible_to(self.membership).exclude(pk=self.plan.pk).order_by("pk")
        return [self.plan, *(others if self.comparing else ())]

    @cached_property
    def shared_tables(self) -> dict[str, Snapshot]:
        """The state's own tables by kind. Of these, a plan may have only the providers."""
        tables = Snapshot.unscoped.filter(pk__in=self.inputs.snapshots.values(), plan=None)
        tables = tables.exclude(kind=code_lists.KIND)
        return {t.kind: t for t in tables if self.membership.is_state or t.kind == "providers"}

    @cached_property
    def is_latest(self) -> bool:
        return self.run.scorecard.latest_run() == self.run

    @cached_property
    def steps(self) -> dict[Plan, list[Step]]:
        """Each plan's files and member lists. Claims that were judged again are among the files."""
        return {plan: self._steps_of(plan) for plan in self.plans}

    def files_of(self, plan: Plan) -> list[Submission]:
        return [step for step in self.steps[plan] if isinstance(step, Submission)]

    def _events(self, *verbs: str, **about: object) -> dict[int, int]:
        """Return the number of each object's event in the trail, by the object's id."""
        events = AuditEvent.unscoped.filter(state=self.plan.state_id, verb__in=verbs, **about)
        return dict(events.values_list("about_id", "pk"))

    @cached_property
    def _computed(self) -> float:
        return self._events("run.computed", about_id=self.run.pk).get(self.run.pk, math.inf)

    def _steps_of(self, plan: Plan) -> list[Step]:
        judged = self._events("submission.processed", "submission.refused", plan=plan)
        ordered: list[tuple[float, Step]] = [
            (judged.get(file.pk, math.inf), file) for file in self._files(plan, judged)
        ]
        ordered += self._lists(plan)
        steps = [step for _, step in sorted(ordered, key=lambda pair: (pair[0], pair[1].pk))]
        # Each list is a whole one, so one that the next replaced before any claim met it is moot.
        return [
            step
            for step, following in zip(steps, [*steps[1:], None], strict=False)
            if not (isinstance(step, Snapshot) and isinstance(following, Snapshot))
        ]

    def _files(self, plan: Plan, judged: dict[int, int]) -> list[Submission]:
        sent = Submission.unscoped.filter(plan=plan).prefetch_related("column_mappings")
        # A refused file has no claims, but the measures of files count it.
        refused = sent.filter(
            status=Submission.Status.REFUSED,
            dry_run=False,
            test=False,
            sent_as_test=False,
            received_on__lte=self.run.as_of,
        )
        if plan == self.plan:
            own, later = list(sent.filter(pk__in=self.inputs.submissions)), list(refused)
        else:
            certified = Q(needs_certification=False) | Q(certified_at__lte=self.run.computed_at)
            counted = store.counted(plan, self.run.as_of).filter(certified)
            own, later = [], [*counted.prefetch_related("column_mappings"), *refused]
        return own + [file for file in later if judged.get(file.pk, 0) < self._computed]

    def _lists(self, plan: Plan) -> list[tuple[float, Step]]:
        loaded = self._events("reference_file.loaded")
        agreed = list(AuditEvent.unscoped.filter(plan=plan, verb="member_list.agreed"))
        found: list[tuple[float, Step]] = []
        for snapshot in Snapshot.unscoped.filter(plan=plan, kind="enrollment").order_by("pk"):
            place = snapshot.place_in_trail(loaded, agreed)
            if plan == self.plan:
                in_time = snapshot.pk <= self.inputs.snapshots.get("enrollment", 0)
            else:
                in_time = place < self._computed
            if in_time and snapshot.rows:
                found.append((place, snapshot))
        return found
