"""What people do with files. The modules here hold what they do with single claims."""

from datetime import date, datetime

from django.db import transaction
from django.urls import reverse
from django.utils import timezone

from portal import jobs, storage
from portal.accounts.models import Membership, Plan
from portal.accounts.roles import Permission
from portal.activity import audit
from portal.activity.notifications import mail, todos
from portal.jobs.models import Job
from portal.problems import BadInput, Conflict
from portal.rulebooks.models import rules_of
from portal.submissions import pends
from portal.submissions.intake import processing
from portal.submissions.models import ExtraDay, Submission
from portal.web.uploads import Upload

Status = Submission.Status


def receive(
    *,
    plan: Plan,
    upload: Upload,
    by: Membership | None,
    dry_run: bool = False,
    test: bool = False,
    received_at: datetime | None = None,
) -> tuple[Submission, bool]:
    """Keep the file and queue it. Returns the submission, and whether it is a new one.

    `by` is None only for history that an operator loads. That counts as certified.
    """
    if by:
        by.require(Permission.UPLOAD, plan)
    stored = upload.keep(plan.state_id, "uploads")
    draft = Submission(
        plan=plan,
        name=upload.printable_name,
        file=stored.key,
        sha256=stored.sha256,
        size=stored.size,
        by=by,
        dry_run=dry_run,
        sent_as_test=test,
    )
    return _queue(draft, received_at, by)


@transaction.atomic
def _queue(
    draft: Submission, received_at: datetime | None, by: Membership | None
) -> tuple[Submission, bool]:
    plan = draft.plan = draft.plan.locked()  # so that ids, which set the order, follow receipt
    draft.received_at = received_at or timezone.now()
    same = Submission.unscoped.filter(
        plan=plan, sha256=draft.sha256, sent_as_test=draft.sent_as_test, dry_run=False
    )
    if draft.again_of:  # it repeats its first sending's bytes on purpose
        same = same.filter(again_of=draft.again_of, received_at=draft.received_at)
    if earlier := same.filter(status__in=[*Submission.UNFINISHED, Status.PROCESSED]).first():
        return earlier, False
    draft.received_on = draft.received_at.astimezone(plan.state.zone).date()
    draft.save()
    audit.record("submission.received", by=by, about=draft, sha256=draft.sha256)
    jobs.enqueue(processing.process, lane=processing.lane_of(plan.pk), submission_id=draft.pk)
    return draft, True


@transaction.atomic
def try_again(*, submission: Submission, by: Membership) -> tuple[Submission, bool]:
    """Queue a file that was set aside, as a new submission behind the plan's others.

    It keeps its sender and its time of receipt: the plan is not late because Planwatch failed.
    """
    by.require(Permission.OVERSEE_INTAKE if by.is_state else Permission.UPLOAD, submission)
    if submission.status != Status.FAILED:
        raise Conflict("Only a file that could not be processed can be tried again.")
    kept = ("plan", "name", "file", "sha256", "size", "by", "dry_run", "sent_as_test", "again_of")
    draft = Submission(**{field: getattr(submission, field) for field in kept})
    draft.judges_again = submission.judges_again
    again, new = _queue(draft, submission.received_at, by)
    if new:
        audit.record("submission.tried_again", by=by, about=submission, as_submission=again.pk)
    processing.job_of(submission).update(status=Job.Status.DONE)
    return again, new


def send_checked(*, check: Submission, by: Membership) -> tuple[Submission, bool]:
    """Send the bytes of a dry run for real."""
    upload = Upload.at(storage.path_of(check.file), check.name)
    return receive(plan=check.plan, upload=upload, by=by, test=check.sent_as_test)


@transaction.atomic
def certify(*, submission: Submission, sha256: str, title: str, by: Membership) -> None:
    """Attest to the exact bytes. `sha256` is the digest that the certifier was shown."""
    by.require(Permission.CERTIFY, submission)
    submission = submission.locked()
    if not submission.stores_encounters:
        raise Conflict("Only a production file that has been processed can be certified.")
    if submission.certified_at:
        raise Conflict("This file is already certified.")
    if sha256.lower() != submission.sha256:
        raise BadInput.at("sha256", "wrong_file", "That is not the SHA-256 of this file.")
    was_waiting = submission.awaits_certification
    submission.certified_at, submission.certified_by = timezone.now(), by
    submission.certifier_title = title
    submission.certified_statement = statement_for(submission)
    submission.save()
    todos.close(f"certify:{submission.pk}")
    audit.record("submission.certified", by=by, about=submission, sha256=submission.sha256)
    if was_waiting:
        processing.notify_data_changed(submission)


def statement_for(submission: Submission) -> str:
    rule = submission.rulebook and submission.rulebook.rules.intake.certification
    plain = "To my best information, knowledge and belief, this file is accurate and complete."
    return rule.statement if rule else plain


@transaction.atomic
def withdraw(*, submission: Submission, by: Membership) -> None:
    """Take back a file that will not be certified, so that its claims can be sent afresh."""
    by.require(Permission.CERTIFY if "certify" in by.can else Permission.UPLOAD, submission)
    submission.plan.locked()
    submission = submission.locked()
    if not submission.awaits_certification:
        raise Conflict("Only a file that is waiting for certification can be withdrawn.")
    later = Submission.unscoped.filter(plan=submission.plan, pk__gt=submission.pk)
    for other in later.filter(status=Status.PROCESSED, dry_run=False):
        if submission.pk in other.depends_on:
            raise Conflict(
                f"{other} replaces, corrects or repeats claims in this file. Withdraw that one "
                "first, or certify this one and void the claims that are wrong."
            )
    submission.status = Status.WITHDRAWN
    submission.save()
    todos.close(f"certify:{submission.pk}")
    pends.refresh_soon(submission.plan)
    audit.record("submission.withdrawn", by=by, about=submission)


@transaction.atomic
def set_production(*, plan: Plan, approved: bool, reason: str, by: Membership) -> None:
    """Approve a plan for production, or send it back to acceptance testing."""
    by.require(Permission.OVERSEE_INTAKE, plan)
    plan = plan.locked()
    if not rules_of(plan.state).intake.acceptance_testing:
        raise Conflict("The state's rulebook has no acceptance testing.")
    if plan.in_production == approved:
        raise Conflict(f"{plan} is already in {'production' if approved else 'testing'}.")
    plan.in_production = approved
    plan.save()
    plan.productiondecision_set.create(approved=approved, reason=reason, by=by)
    verb = "approved for production" if approved else "sent back to testing"
    audit.record(f"plan.{verb.replace(' ', '_')}", by=by, about=plan)
    _tell_senders(plan, f"{plan} was {verb}")


def _tell_senders(plan: Plan, subject: str) -> None:
    senders = mail.holders(Permission.UPLOAD, plan)
    mail.tell(senders, subject, plan.get_absolute_url(), vendor_url=reverse("upload"))


@transaction.atomic
def set_submission_days(*, plan: Plan, weekdays: list[int], by: Membership) -> None:
    by.require(Permission.OVERSEE_INTAKE, plan)
    plan = plan.locked()
    plan.submission_days = sorted(weekdays)
    plan.save()
    audit.record("plan.submission_days_set", by=by, about=plan, weekdays=plan.submission_days)


@transaction.atomic
def allow_extra_day(*, plan: Plan, day: date, reason: str, by: Membership) -> None:
    by.require(Permission.OVERSEE_INTAKE, plan)
    if day < plan.state.today():
        raise BadInput.at("day", "past", "Choose today or a later day.")
    extra = ExtraDay.unscoped.create(plan=plan, day=day, reason=reason, granted_by=by)
    audit.record("plan.extra_day_allowed", by=by, about=extra)
    _tell_senders(plan, f"{plan} may also send files on {day:%B} {day.day}")
