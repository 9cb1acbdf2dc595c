"""Keep findings in step with the results that stand."""

from typing import Any

from django.db.models import Count, Min
from django.dispatch import receiver
from django.urls import reverse

from measures.models import Result, Scorecard
from measures.signals import results_changed
from portal.accounts.models import Plan
from portal.accounts.roles import Permission
from portal.activity import audit, todos
from portal.rulebooks.deadlines import due_date
from sanctions.corrective_actions.models import Finding

Status = Finding.Status


@receiver(results_changed)
def follow_results(scorecard: Scorecard, **_: Any) -> None:
    assert scorecard.run
    plan = scorecard.plan.locked()
    results = {(r.measure, r.period, r.stratum): r for r in scorecard.run.results.all()}
    missed = {key for key, r in results.items() if r.status == Result.Status.NOT_MET and r.settled}
    today = plan.state.today()
    raised = {"raised_on": today, "notice_due": due_date(plan.state, "send_notice", today)}

    for finding in Finding.unscoped.filter(result__run__scorecard=scorecard):
        key = (finding.measure, finding.period, finding.stratum)
        changes: dict[str, Any] = {"latest_result": results.get(key)}
        if key in missed and finding.status in (Status.OPEN, Status.CLEARED):
            changes |= {"result": results[key], "status": Status.OPEN}
            if finding.status == Status.CLEARED:
                changes |= raised
                audit.record("finding.reopened", by=None, about=finding)
        elif key not in missed and finding.status == Status.OPEN:
            changes["status"] = Status.CLEARED
            audit.record("finding.cleared", by=None, about=finding)
        Finding.unscoped.filter(pk=finding.pk).update(**changes)
        missed.discard(key)

    for (measure, period, stratum), result in results.items():
        if (measure, period, stratum) in missed:
            finding = Finding.unscoped.create(
                plan=plan,
                measure=measure,
                period=period,
                stratum=stratum,
                result=result,
                latest_result=result,
                **raised,
            )
            audit.record("finding.raised", by=None, about=finding)
    refresh_todo(plan)


def refresh_todo(plan: Plan) -> None:
    waiting = Finding.unscoped.filter(plan=plan, status=Status.OPEN)
    found = waiting.aggregate(count=Count("pk"), due=Min("notice_due"))
    if not found["count"]:
        todos.close(f"findings:{plan.pk}")
        return
    todos.assign(
        f"findings:{plan.pk}",
        plan=plan,
        to=Permission.REVIEW_CASES,
        title=f"Send a notice for {found['count']} finding{'s' * (found['count'] != 1)}",
        url=reverse("notice-new", args=[plan.pk]),
        due=found["due"],
    )
