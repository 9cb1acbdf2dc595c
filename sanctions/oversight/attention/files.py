"""Files that were refused or are not certified, and rejected claims."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any

from django.db.models import Count, Max, Q, QuerySet, Sum
from django.db.models.functions import Coalesce
from django.urls import reverse

from portal.accounts.models import Plan
from portal.accounts.roles import Permission
from portal.rulebooks.models import rules_of
from portal.submissions.models import Submission
from portal.wording import counted, day
from sanctions.ledger.reports.exposure import Exposure
from sanctions.oversight import rejections
from sanctions.oversight.attention.ranking import (
    MOST_ALIKE,
    Concern,
    left_to,
    sentences,
    sole_plan,
)

Status = Submission.Status
# A corrected file may come under another name, so a refusal is also forgotten with time.
REFUSAL_REMEMBERED = timedelta(days=60)
_FIELDS = (
    *("pk", "plan", "name", "sha256", "status", "received_on", "claims", "refused"),
    *("needs_certification", "certified_at"),
)


def concerns(exposure: Exposure, today: date) -> Iterator[Concern]:
    membership = exposure.member
    if membership.is_state and Permission.OVERSEE_INTAKE not in membership.can:
        return
    files = Submission.visible_to(membership).filter(dry_run=False, test=False)
    if exposure.plan:
        files = files.filter(plan=exposure.plan)
    refused, uncertified = _troubled(files, today)
    yield from _refused(exposure, _not_sent_again(files, refused))
    yield from _uncertified(exposure, uncertified)
    # With a time to correct them, rejected claims are part of the to-do for pended ones.
    if "correct_rejection" not in rules_of(membership.state).deadlines:
        yield from _rejected(exposure, files, today)


def _troubled(files: QuerySet[Submission], today: date) -> tuple[list[Any], list[Any]]:
    """Return those that were lately refused, and those that are not certified. Latest first."""
    since = today - REFUSAL_REMEMBERED
    lost = Q(status__in=[Status.REFUSED, Status.FAILED]) | Q(status=Status.PROCESSED, refused__gt=0)
    waiting = Q(status=Status.PROCESSED, needs_certification=True, certified_at=None)
    found = files.filter((lost & Q(received_on__gte=since)) | waiting).order_by("-pk")
    refused, uncertified = [], []
    for file in found.values_list(*_FIELDS, named=True):
        processed = file.status == Status.PROCESSED
        if (file.refused or not processed) and file.received_on >= since:
            refused.append(file)
        if processed and file.needs_certification and not file.certified_at:
            uncertified.append(file)
    return refused, uncertified


def _not_sent_again(files: QuerySet[Submission], refused: list[Any]) -> list[Any]:
    """Leave out a file if a later one has its name, or if the same bytes got in whole."""
    if not refused:
        return []
    alike = Q(name__in={f.name for f in refused}) | Q(sha256__in={f.sha256 for f in refused})
    others = files.filter(alike).exclude(status=Status.WITHDRAWN).order_by("pk")
    last, whole = {}, set()
    for other in others.values_list(*_FIELDS, named=True):
        last[other.plan, other.name] = other.pk
        if other.status == Status.PROCESSED and not other.refused:
            whole.add((other.plan, other.sha256))
    return [
        file
        for file in refused
        if last.get((file.plan, file.name)) == file.pk and (file.plan, file.sha256) not in whole
    ]


def _list_of(status: str, plan: Plan | None) -> str:
    query = {"status": status, "purpose": "production", "plan": plan.pk if plan else ""}
    return reverse("submissions", query=query)


def _refused(exposure: Exposure, files: list[Any]) -> Iterator[Concern]:
    again = "" if exposure.member.is_state else "Correct it and send it again."
    if len(files) > MOST_ALIKE:
        plan = sole_plan(exposure.plans[file.plan] for file in files)
        whole = all(file.status == Status.REFUSED for file in files)
        yield Concern(
            "refused_file",
            f"{len(files):,} files were refused{'' if whole else ' in whole or in part'}",
            _list_of(Status.REFUSED if whole else "", plan),
            plan,
            f"The latest is {files[0].name}, received {day(files[0].received_on)}.",
        )
        return
    for file in files:
        if file.status == Status.PROCESSED:
            title, lost = "was partly refused", f"{counted(file.refused, 'claim')} did not load."
        else:
            title = "was refused" if file.status == Status.REFUSED else "could not be processed"
            lost = "None of its claims were loaded."
        yield Concern(
            "refused_file",
            f"{file.name} {title}",
            reverse("submission", args=[file.pk]),
            exposure.plans[file.plan],
            sentences(f"Received {day(file.received_on)}.", lost, again),
        )


def _uncertified(exposure: Exposure, files: list[Any]) -> Iterator[Concern]:
    if not files:
        return
    certifies = Permission.CERTIFY in exposure.member.can
    one = len(files) == 1
    what = files[0].name if one else f"{len(files):,} files"
    claims = counted(sum(file.claims for file in files), "claim")
    plan = sole_plan(exposure.plans[file.plan] for file in files)
    several = reverse("certify-files") if certifies else _list_of("uncertified", plan)
    yield Concern(
        "uncertified_file",
        f"Certify {what}: {claims}"
        if certifies
        else f"{what} {'is' if one else 'are'} not certified: {claims}",
        reverse("submission", args=[files[0].pk]) if one else several,
        plan,
        sentences(
            f"{'Received' if one else 'The oldest was received'} {day(files[-1].received_on)}.",
            "Claims count toward no measure until their file is certified.",
            left_to(Permission.CERTIFY, exposure.member),
        ),
    )


def _rejected(exposure: Exposure, files: QuerySet[Submission], today: date) -> list[Concern]:
    recent = files.filter(rejections.with_recent_rejections(today))
    recent = recent.annotate(left=Coalesce("open_rejections__claims", "rejected"))
    by_plan = recent.filter(left__gt=0).order_by("plan").values_list("plan")
    rows = list(by_plan.annotate(Sum("left"), Count("pk"), Max("pk")))
    since = f"received in the last {rejections.DAYS_REMEMBERED} days"

    def title(claims: int) -> str:
        if exposure.member.is_state:
            return f"{counted(claims, 'rejected claim')} not yet corrected"
        return f"Correct {counted(claims, 'rejected claim')}"

    def of_plan(plan: int, claims: int, count: int, last: int) -> Concern:
        url = reverse("submission", args=[last], fragment="claims")
        if count > 1:
            url = reverse("rejections", query={"plan": plan})
        detail = f"From {counted(count, 'file')} {since}."
        return Concern("rejected_claims", title(claims), url, exposure.plans[plan], detail)

    if len(rows) <= MOST_ALIKE:
        return [of_plan(*row) for row in rows]
    plan, most, *_ = max(rows, key=lambda row: row[1])
    detail = f"From {len(rows)} plans' files {since}. {exposure.plans[plan]} has {most:,}."
    url = reverse("rejections")
    return [Concern("rejected_claims", title(sum(row[1] for row in rows)), url, None, detail)]
