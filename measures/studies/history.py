"""What every step of a study leaves behind: its history, the next to-do and the scorecard."""

from collections.abc import Iterable
from datetime import date
from typing import Any

from measures.studies.models import SampledRecord, Step, Study
from portal import signals, storage
from portal.accounts.models import Membership, Plan
from portal.accounts.roles import Permission
from portal.activity import audit
from portal.activity.notifications import mail, todos
from portal.periods import Period
from portal.rulebooks import letters
from portal.rulebooks.deadlines import days_off
from portal.rulebooks.schema import Deadline
from portal.warehouse import Warehouse

OUTCOME_FORMAT = 1


def add(
    study: Study,
    kind: Step.Kind,
    *,
    by: Membership | None = None,
    note: str = "",
    due: date | None = None,
    records: Iterable[SampledRecord] = (),
) -> None:
    numbers = [record.number for record in records]
    letter = _letter(study, kind, due, numbers) if kind in Step.LETTERS else ""
    study.steps.create(kind=kind, by=by, note=note, due=due, records=numbers, letter=letter)
    detail = {name: value for name, value in (("due", due), ("records", len(numbers))) if value}
    audit.record(f"study.{kind}", by=by, about=study, **detail)


def _letter(study: Study, kind: Step.Kind, due: date | None, numbers: list[int]) -> str:
    """Compose the request for these records or the second notice, and return its storage key."""
    second = kind == Step.Kind.SECOND_NOTICE
    html = letters.compose(
        "studies/request_letter.html",
        plan=study.plan,
        title="Second Notice: Records Not Received" if second else "Request for Records",
        subject=str(study),
        sections=[study.design.source or ""],
        by=None,
        study=study,
        second=second,
        due=due,
        records=study.records.filter(number__in=numbers),
    )
    return letters.store(html, study.plan)


def due_after(study: Study, deadline: Deadline) -> date:
    return deadline.after(study.plan.state.today(), days_off(study.plan.state))


def assign(study: Study, to: Permission, what: str, due: date | None = None) -> None:
    title, url = f"{what}: {study}", study.get_absolute_url()
    todos.assign(f"study:{study.pk}:{to}", plan=study.plan, to=to, title=title, url=url, due=due)


def release(study: Study, *holders: Permission) -> None:
    for holder in holders or (Permission.UPLOAD, Permission.RECORD_STUDIES):
        todos.close(f"study:{study.pk}:{holder}")


def tell(study: Study, news: str, *holders: Permission) -> None:
    people = [membership for holder in holders for membership in mail.holders(holder, study.plan)]
    mail.tell(people, f"{news}: {study} ({study.plan})", study.get_absolute_url())


def rescore(study: Study) -> None:
    last_day = min(study.span.end, study.plan.state.today())
    signals.data_changed.send(Plan, plan=study.plan, months={Period.containing(last_day, "month")})


def keep_rows(study: Study, warehouse: Warehouse, query: str) -> str:
    path = warehouse.scratch / "outcome.parquet"
    warehouse.save(query, path, format_version=OUTCOME_FORMAT)
    return storage.keep_file(study.plan.state_id, "studies", path).key


def conclude(study: Study, file: str, summary: dict[str, Any]) -> None:
    today = study.plan.state.today()
    study.outcome = study.outcomes.create(reached_on=today, file=file, summary=summary)
    study.status, study.due = Study.Status.COMPLETE, None
    study.save()
    release(study)
    tell(study, "Results are ready", Permission.UPLOAD, Permission.RECORD_STUDIES)
    rescore(study)


def cancel(study: Study, reason: str, by: Membership | None = None) -> None:
    study.status, study.due = Study.Status.CANCELED, None
    study.save()
    add(study, Step.Kind.CANCELED, by=by, note=reason)
    release(study)
    tell(study, "A study was canceled", Permission.UPLOAD, Permission.RECORD_STUDIES)
    rescore(study)
