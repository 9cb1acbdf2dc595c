"""A plan asks to delete a pended claim, and the state decides."""

from django.db import transaction

from portal import signals
from portal.accounts.models import Membership, Plan
from portal.accounts.roles import Permission
from portal.activity import audit
from portal.activity.notifications import mail, todos
from portal.periods import Period
from portal.problems import Conflict
from portal.submissions import pends, store
from portal.submissions.models import PendDeletion, Submission
from portal.submissions.work_list import WorkList

Status = PendDeletion.Status


def _open_pend(plan: Plan, control_number: str) -> int:
    with store.open_store(plan) as encounters:
        encounter = encounters.encounter_of(control_number)
        query = "SELECT count(*) FROM open_pends WHERE encounter = $encounter"
        if encounter is None or not (
            encounters.warehouse.value(query, encounter=encounter)
            or WorkList(encounters, plan).filter(encounter=encounter, rejected=True).count()
        ):
            raise Conflict("This claim is not pended now, so there is nothing to delete.")
    return encounter


def request_deletion(
    *, plan: Plan, control_number: str, reason: str, by: Membership
) -> PendDeletion:
    by.require(Permission.UPLOAD, plan)
    encounter = _open_pend(plan, control_number)
    with transaction.atomic():
        plan.locked()
        asked = PendDeletion.unscoped.filter(plan=plan, encounter=encounter)
        if asked.exclude(status=Status.DECLINED).exists():
            raise Conflict("The state has already been asked to delete this claim.")
        deletion = asked.create(
            plan=plan,
            encounter=encounter,
            control_number=control_number.strip().upper(),
            reason=reason,
            requested_by=by,
        )
        todos.assign(
            f"pend-deletion:{deletion.pk}",
            plan=plan,
            to=Permission.OVERSEE_INTAKE,
            title=f"Decide a request to delete a pended claim, control number {deletion.control_number}",
            url=deletion.get_absolute_url(),
        )
        audit.record("pend_deletion.requested", by=by, about=deletion)
    return deletion


def decide_deletion(*, deletion: PendDeletion, approve: bool, reason: str, by: Membership) -> None:
    by.require(Permission.OVERSEE_INTAKE, deletion)
    plan = deletion.plan
    if approve:
        _open_pend(plan, deletion.control_number)
    with transaction.atomic():
        deletion = deletion.locked()
        if deletion.status != Status.REQUESTED:
            raise Conflict("This request has already been decided.")
        deletion.status = Status.APPROVED if approve else Status.DECLINED
        deletion.decided_on, deletion.decided_by = plan.state.today(), by
        deletion.decision_reason = reason
        deletion.save()
        todos.close(f"pend-deletion:{deletion.pk}")
        audit.record(f"pend_deletion.{deletion.status}", by=by, about=deletion)
        subject = f"The state {deletion.status} a request to delete a pended claim"
        mail.tell([deletion.requested_by], subject, deletion.get_absolute_url())
        if approve:
            pends.refresh_soon(plan)
            # The pend also counts in the periods of the file that it came in.
            file = Submission.unscoped.get(pk=deletion.encounter // store.CLAIMS_PER_SUBMISSION)
            months = {
                Period.containing(plan.state.today(), "month"),
                *map(Period.parse, file.months),
            }
            signals.data_changed.send(Plan, plan=plan, months=months)
