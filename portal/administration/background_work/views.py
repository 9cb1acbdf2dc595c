"""Work that failed, and trying it again."""

from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from portal.accounts.middleware import MembershipRequest
from portal.accounts.models import Plan
from portal.accounts.roles import Permission
from portal.administration.background_work import failures, wording
from portal.administration.background_work.actions import dismiss, try_again
from portal.administration.background_work.lists import JobList
from portal.jobs import lanes
from portal.jobs.models import Job
from portal.submissions import actions
from portal.submissions.models import Submission
from portal.web.forms import flashed
from portal.wording import counted


def work(request: MembershipRequest) -> HttpResponseBase:
    membership = request.membership
    troubled = failures.visible_to(membership)
    if request.method == "POST":
        tried = try_again(chosen=troubled, by=membership)
        queued = f"You queued {counted(tried, 'job')} to be retried."
        messages.success(request, f"{queued} Any that fail again will be listed here.")
        if troubled.filter(failures.FAILED).exists():
            messages.info(request, "The remaining failed jobs must be retried one at a time.")
        return redirect("work")
    plans = {("plan", plan.pk): plan for plan in Plan.visible_to(membership)}

    def whose(job: Job) -> Any:
        return plans.get(lanes.owner_of(job.lane)) or job.arguments.get("to", "The state")

    listed = JobList(request, troubled.order_by("-pk"), whose)
    rows = [_row(job) | {"whose": whose(job)} for job in listed.page]
    # The button tries every job, so it is not offered beside a filtered list.
    several = not listed.filtered and sum(row["can_try"] for row in rows) > 1
    context = {"jobs": listed, "page": listed.page, "rows": rows, "several": several}
    return listed.export() or render(request, "workers/work.html", context)


def _row(job: Job) -> dict[str, Any]:
    route, pk = wording.page_of(job) or ("", 0)
    return {
        "job": job,
        "title": wording.title_of(job),
        "url": route and reverse(route, args=[pk]),
        "cause": wording.cause_of(job),
        "can_try": failures.can_try_again(job),
        "can_dismiss": failures.can_dismiss(job),
        "submission": pk if route == "submission" else None,
    }


def _find(request: MembershipRequest, pk: int) -> Job:
    may = Permission.OVERSEE_INTAKE in request.membership.can
    if not (job := may and failures.visible_to(request.membership).filter(pk=pk).first()):
        raise Http404
    return job


@require_POST
def try_job(request: MembershipRequest, pk: int) -> HttpResponse:
    chosen = Job.objects.filter(pk=_find(request, pk).pk)
    if try_again(chosen=chosen, by=request.membership):
        messages.success(request, "The job is queued. If it fails again, it will be listed here.")
    else:
        messages.error(request, "Start this again from its own page.")
    return redirect("work")


@require_POST
def dismiss_job(request: MembershipRequest, pk: int) -> HttpResponse:
    job = _find(request, pk)
    with flashed(request, "The job was dismissed, and will not be retried."):
        dismiss(job=job, by=request.membership)
    return redirect("work")


@require_POST
def try_file(request: MembershipRequest, pk: int) -> HttpResponse:
    shown = Submission.find(request.membership, pk)
    with flashed(request, "The file is queued again. Its results will appear on this page."):
        shown, _ = actions.try_again(submission=shown, by=request.membership)
    return redirect(shown)
