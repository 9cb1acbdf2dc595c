"""The state's rules about files as a whole: what may be sent, when, and how much of it."""

import calendar
from collections.abc import Iterator, Sequence
from dataclasses import replace

from django.db.models import Sum

from portal.formats.ncpdp import Batch
from portal.formats.reading import Reading, TableUnit
from portal.formats.tables.layouts import ENCOUNTERS
from portal.formats.units import Unit
from portal.formats.x12.envelopes import Interchange, TransactionSet
from portal.problems import Problem
from portal.rulebooks.schema import Intake
from portal.submissions import store
from portal.submissions.models import ExtraDay, ReceivedControlNumber, Submission

# A file that got in earlier in the same pass, and so is not in the database yet, with its numbers.
Admitted = tuple[Submission, set[tuple[str, str]]]


def admit(
    submission: Submission, reading: Reading, intake: Intake, ahead: Sequence[Admitted] = ()
) -> list[Unit]:
    """Add to the reading's problems what the rules refuse, and return the units that get in."""
    units = reading.units
    submission.test = submission.sent_as_test or (bool(units) and all(u.test for u in units))
    for unit in units:
        _check_unit(unit, submission, intake)
    if submission.again_of_id:  # no file was sent, so the rules on sending one do not apply
        return [unit for unit in units if not unit.refused]
    _check_control_numbers(submission, reading, intake, ahead)
    taken = [unit for unit in units if not unit.refused]
    submission.x12_claims = sum(u.claims for u in taken if isinstance(u, TransactionSet))
    submission.ncpdp_claims = sum(u.claims for u in taken if isinstance(u, Batch))
    if not submission.test:
        for problem in _check_permission(submission, intake):
            # A check is made ahead of sending, so today's standing is only worth a note.
            reading.file_problems.append(replace(problem, fatal=not submission.dry_run))
        reading.file_problems += _check_daily_limits(submission, intake, ahead)
    return [] if any(problem.fatal for problem in reading.file_problems) else taken


def _check_unit(unit: Unit, submission: Submission, intake: Intake) -> None:
    if unit.kind == "834" or (isinstance(unit, TableUnit) and unit.layout is not ENCOUNTERS):
        what = unit.layout.title.lower() if isinstance(unit, TableUnit) else "enrollment (an 834)"
        message = f"This is {what}, not encounters. The state loads it under Reference files."
        unit.problems = [Problem("wrong_file", unit.place, message)]
    elif isinstance(unit, TableUnit) and intake.refuse_flat_files:
        message = (
            "The state takes encounters only as 837 or NCPDP files, not as tables such as CSV or "
            "Excel. Send these claims in one of those formats."
        )
        unit.problems = [Problem("flat_file", unit.place, message)]
    if unit.test and not submission.test:
        unit.report("test_in_production", "This is test data in a production file. Send it alone.")
    most = intake.limits and intake.limits.claims_in_a_set
    if most and isinstance(unit, TransactionSet) and unit.claims > most:
        message = f"The set has {unit.claims:,} claims, and the state allows {most:,}. Split it."
        unit.report("set_too_large", message)


def control_numbers(reading: Reading) -> set[tuple[str, str]]:
    """The sender and number of each interchange and batch that got in."""
    taken = [unit for unit in reading.units if not unit.refused]
    envelopes: list[Interchange | Batch] = [unit for unit in taken if isinstance(unit, Batch)]
    envelopes += [unit.interchange for unit in taken if isinstance(unit, TransactionSet)]
    return {(envelope.sender[:30], envelope.control_number) for envelope in envelopes}


def _check_control_numbers(
    submission: Submission, reading: Reading, intake: Intake, ahead: Sequence[Admitted]
) -> None:
    if not (numbers := control_numbers(reading)):
        return
    used = ReceivedControlNumber.objects.filter(
        submission__in=store.submissions_of(submission.plan, test=submission.test),
        number__in=[number for _, number in numbers][:10_000],
    )
    earlier = {(row.sender, row.number): row.submission_id for row in used.order_by("pk")}
    earlier |= {key: file.pk for file, its_numbers in ahead for key in its_numbers & numbers}
    refuse = intake.reused_control_number == "refuse"

    def message(sender: str, number: str) -> str | None:
        before = earlier.get((sender[:30], number))
        return (
            f"Control number {number} was already used, in submission {before}." if before else None
        )

    for interchange in reading.interchanges:
        if text := message(interchange.sender, interchange.control_number):
            interchange.report("reused_control_number", "ISA13", text, fatal=refuse)
    for batch in reading.units:
        if isinstance(batch, Batch) and (text := message(batch.sender, batch.control_number)):
            batch.report("reused_control_number", text, fatal=refuse)


def _check_permission(submission: Submission, intake: Intake) -> Iterator[Problem]:
    plan, day = submission.plan, submission.received_on
    if submission.by is None:  # history, which the state received before it had the portal
        return
    if intake.acceptance_testing and not plan.in_production:
        message = (
            f"{plan} is in acceptance testing, so it can send only test files until the state "
            f"approves it for production ({intake.acceptance_testing.source or 'state rule'})."
        )
        yield Problem("not_in_production", submission.name, message)
    if (
        intake.designated_days
        and plan.submission_days
        and day.weekday() not in plan.submission_days
        and not ExtraDay.unscoped.filter(plan=plan, day=day).exists()
    ):
        days = " and ".join(calendar.day_name[weekday] for weekday in sorted(plan.submission_days))
        message = (
            f"The file was received on a {day:%A}, and {plan} sends on {days}. Send it again then, or ask "
            "the state for permission to send on another day."
        )
        yield Problem("not_a_designated_day", submission.name, message)


def _check_daily_limits(
    submission: Submission, intake: Intake, ahead: Sequence[Admitted]
) -> Iterator[Problem]:
    if intake.limits is None or not (submission.x12_claims or submission.ncpdp_claims):
        return
    same_day = store.submissions_of(submission.plan).filter(received_on=submission.received_on)
    sent = same_day.aggregate(
        x12=Sum("x12_claims", default=0), ncpdp=Sum("ncpdp_claims", default=0)
    )
    for file, _ in ahead:
        if file.received_on == submission.received_on:
            sent["x12"] += file.x12_claims
            sent["ncpdp"] += file.ncpdp_claims
    for what, most, before, now in (
        ("837 claims", intake.limits.x12_claims_a_day, sent["x12"], submission.x12_claims),
        (
            "837 and NCPDP claims",
            intake.limits.edi_claims_a_day,
            sent["x12"] + sent["ncpdp"],
            submission.x12_claims + submission.ncpdp_claims,
        ),
    ):
        if most and now and before + now > most:
            message = (
                f"The state allows {most:,} {what} a day. This file has {now:,}, and {before:,} "
                "came earlier that day. Send it on your next day, or send part of it."
            )
            yield Problem("daily_limit", submission.name, message)
            return
