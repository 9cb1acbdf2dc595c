"""Receive reference files, and agree on member lists with the plans."""

from datetime import datetime

from django.db import transaction
from django.utils import timezone

from portal import jobs
from portal.accounts.models import Membership, Plan, State
from portal.accounts.roles import Permission
from portal.activity import audit
from portal.periods import Period
from portal.problems import Conflict
from portal.reference_data import snapshots
from portal.reference_data.models import EnrollmentValidation, ReferenceFile
from portal.reference_data.reference import lane_of, load_reference
from portal.reference_data.validation import Status, assign_todo, close, compare, correct_enrollment
from portal.rulebooks.deadlines import due_date
from portal.web.uploads import Upload


def receive_reference(
    *,
    state: State,
    kind: str,
    upload: Upload,
    by: Membership | None,
    plan: Plan | None = None,
    replaces_all: bool = False,
    received_at: datetime | None = None,
    options: dict[str, str] | None = None,
) -> ReferenceFile:
    """Store a reference file and queue it to be loaded.

    `by` is None only for an operator's command, which may give history its time of receipt.
    """
    if by:
        by.require(Permission.MANAGE_STATE, state)
    stored = upload.keep(state.pk, "uploads")
    with transaction.atomic():
        source = ReferenceFile.unscoped.create(
            state=state,
            kind=kind,
            plan=plan,
            replaces_all=replaces_all,
            options=options or {},
            name=upload.printable_name,
            file=stored.key,
            sha256=stored.sha256,
            by=by,
            received_at=received_at or timezone.now(),
        )
        audit.record("reference_file.received", by=by, about=source, sha256=stored.sha256)
        jobs.enqueue(load_reference, lane=lane_of(state.pk), source_id=source.pk)
    return source


@transaction.atomic
def send_list(*, plan: Plan, quarter: Period, by: Membership) -> EnrollmentValidation:
    by.require(Permission.OVERSEE_INTAKE, plan)
    plan = plan.locked()
    state_list = snapshots.latest("enrollment", plan.state, plan)
    if state_list is None:
        raise Conflict(f"No enrollment has been loaded for {plan}.")
    if EnrollmentValidation.unscoped.filter(plan=plan, period=str(quarter)).exists():
        raise Conflict(f"{plan} already has its list for {quarter.label}.")
    validation = EnrollmentValidation.unscoped.create(
        plan=plan,
        period=str(quarter),
        state_list=state_list,
        due=due_date(plan.state, "validate_enrollment", plan.state.today()),
    )
    assign_todo(validation, Permission.UPLOAD, "Check the state's member list", validation.due)
    audit.record("member_list.sent", by=by, about=validation)
    return validation


def answer(*, validation: EnrollmentValidation, own_list: Upload | None, by: Membership) -> None:
    """Take the plan's own list, or none to say that it agrees with the state's."""
    by.require(Permission.UPLOAD, validation)
    stored = own_list.keep(validation.plan.state_id, "uploads") if own_list else None
    with transaction.atomic():
        validation = validation.locked()
        if validation.status != Status.SENT or validation.plan.state.today() > validation.due:
            raise Conflict("This list is no longer waiting for the plan's answer.")
        audit.record("member_list.answered", by=by, about=validation)
        if not (own_list and stored):
            close(validation, Status.AGREED)
            return
        validation.status, validation.problems = Status.COMPARING, []
        validation.answer_name, validation.answer_file = own_list.printable_name, stored.key
        validation.save()
        # It reads a list that never changes, so it need not hold up the state's reference files.
        lane = f"member-lists:{validation.plan_id}"
        jobs.enqueue(compare, lane=lane, validation_id=validation.pk)


@transaction.atomic
def resolve(
    *,
    validation: EnrollmentValidation,
    differences: list[int] | None,
    resolution: str,
    by: Membership,
) -> None:
    """Decide these differences, or all that are open. The last decision corrects enrollment."""
    by.require(Permission.OVERSEE_INTAKE, validation)
    validation = validation.locked()
    if validation.status != Status.DIFFERENCES:
        raise Conflict("This list has no differences left to resolve.")
    still_open = validation.differences.filter(resolution="")
    chosen = still_open if differences is None else still_open.filter(pk__in=differences)
    count = chosen.update(resolution=resolution)
    audit.record("member_list.resolved", by=by, about=validation, members=count, side=resolution)
    if count and not still_open.exists():
        # It rewrites enrollment, so it takes its turn among the reference files that do.
        lane = lane_of(validation.plan.state_id)
        jobs.enqueue(correct_enrollment, lane=lane, validation_id=validation.pk)
