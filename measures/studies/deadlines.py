"""The deadlines that run by themselves (Oregon, Exhibit D, V.B).

Each record has its own clock, because the auditor can find one incomplete at any time, and the
plan is owed a second notice and its full days for that one too.
"""

from datetime import date
from typing import Any

from django.db.models import Count, Min

from measures.studies import history
from measures.studies.models import SampledRecord, Step, Study
from portal.accounts.models import State
from portal.accounts.roles import Permission
from portal.wording import counted

Record = SampledRecord.Status


def follow_deadlines(state: State, today: date, **_: Any) -> None:
    late = Study.unscoped.filter(plan__state=state, status=Study.Status.WAITING, due__lt=today)
    for study in late.select_for_update(of=["self"]):
        if study.reviews_records:
            advance(study)
        elif not study.steps.filter(kind=Step.Kind.EXTRACT_OVERDUE, due=study.due).exists():
            history.add(study, Step.Kind.EXTRACT_OVERDUE, due=study.due)
            news = "The claims extract is overdue"
            history.tell(study, news, Permission.UPLOAD, Permission.RECORD_STUDIES)


def advance(study: Study) -> None:
    """Bring a locked review up to today: its notices, its status and who has the next move."""
    today = study.plan.state.today()
    awaited = study.records.filter(status=Record.AWAITED)
    late = awaited.filter(due__lt=today).only("number", "study")
    if missing := late.exclude(second_notice_on=None):
        history.add(study, Step.Kind.RECORDS_MISSING, records=missing)
        missing.update(status=Record.MISSING)
        news = "Records were counted as missing"
        history.tell(study, news, Permission.UPLOAD, Permission.RECORD_STUDIES)
    if unanswered := late.filter(second_notice_on=None):
        due = history.due_after(study, study.review.second_notice)
        history.add(study, Step.Kind.SECOND_NOTICE, due=due, records=unanswered)
        unanswered.update(second_notice_on=today, due=due)
        history.tell(
            study, "Second notice for records that have not been received", Permission.UPLOAD
        )

    waiting = awaited.aggregate(count=Count("pk"), due=Min("due"))
    study.due = waiting["due"]
    study.status = Study.Status.WAITING if study.due else Study.Status.REVIEWING
    study.save()
    if study.due:
        history.assign(
            study, Permission.UPLOAD, f"Send {counted(waiting['count'], 'record')}", study.due
        )
    else:
        history.release(study, Permission.UPLOAD)
    if received := study.records.filter(status=Record.RECEIVED).count():
        history.assign(study, Permission.RECORD_STUDIES, f"Review {counted(received, 'record')}")
    elif study.due:
        history.release(study, Permission.RECORD_STUDIES)
    else:
        history.assign(study, Permission.RECORD_STUDIES, "Complete the review")
