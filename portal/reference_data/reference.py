"""Load the state's reference files, one at a time and in order."""

from collections.abc import Callable
from dataclasses import asdict, dataclass

from django.db import transaction

from portal import signals
from portal.accounts.models import Plan
from portal.activity import audit
from portal.formats.documents import Format, documents_in
from portal.formats.tables import layouts
from portal.problems import BadInput, Problem
from portal.reference_data import enrollment, enrollment_834, tables
from portal.reference_data.code_lists import loading as code_lists
from portal.reference_data.code_lists import reading
from portal.reference_data.loading import Load
from portal.reference_data.models import ReferenceFile, Snapshot
from portal.warehouse import open_warehouse

Status = ReferenceFile.Status


@dataclass(frozen=True)
class Kind:
    layout: layouts.Layout
    load: Callable[[Load], None]


def _load_enrollment(load: Load) -> None:
    documents = documents_in(load.path, load.source.name, load.warehouse.scratch)
    if documents[0].format == Format.X12:
        enrollment_834.load_834(load)
    else:
        enrollment.load_table(load)


# In the order in which a folder's tables are loaded. A folder names each by its key.
KINDS = {
    kind.layout.key: kind
    for kind in (
        Kind(layouts.PLANS, tables.load_plans),
        Kind(layouts.ENROLLMENT, _load_enrollment),
        Kind(layouts.PROVIDERS, tables.load_providers),
        Kind(layouts.TERMS, tables.load_terms),
        Kind(layouts.REPORTED, tables.load_reported),
        Kind(reading.LAYOUT, code_lists.load_code_lists),
    )
}
layouts.TEMPLATES[reading.LAYOUT.key] = reading.LAYOUT


def lane_of(state_id: int) -> str:
    return f"reference:{state_id}"


def give_up(source_id: int) -> None:
    source = ReferenceFile.unscoped.get(pk=source_id)
    message = (
        "Planwatch could not finish loading this file. Nothing was changed. Tell the operator."
    )
    _refuse(source, [Problem("failed", source.name, message)])


def load_reference(source_id: int) -> None:
    source = ReferenceFile.unscoped.get(pk=source_id)
    if source.status != Status.QUEUED:
        return
    with open_warehouse() as warehouse:
        load = Load(source, warehouse)
        try:
            KINDS[source.kind].load(load)
        except BadInput as error:
            _refuse(source, list(error.problems), load)
            return
    _put_in_force(load)


@transaction.atomic
def _refuse(source: ReferenceFile, problems: list[Problem], load: Load | None = None) -> None:
    waiting = ReferenceFile.unscoped.filter(pk=source.pk, status=Status.QUEUED)
    if waiting.update(status=Status.REFUSED, problems=[asdict(p) for p in problems]):
        audit.record("reference_file.refused", by=None, about=source)
        signals.file_judged.send(ReferenceFile, file=source.locked())
        if load:
            load.mappings.keep_for_reference_file(source, KINDS[source.kind].layout)


@transaction.atomic
def _put_in_force(load: Load) -> None:
    source = load.source.locked()
    if source.status != Status.QUEUED:
        return
    for record in load.records:
        if isinstance(record, Snapshot):
            record.created_at = source.received_at  # a list counts from its receipt
        record.save()
    load.mappings.keep_for_reference_file(source, KINDS[source.kind].layout)
    source.status, source.rows = Status.LOADED, load.rows
    source.problems = [asdict(note) for note in load.notes]
    source.save()
    audit.record("reference_file.loaded", by=None, about=source, rows=load.rows)
    signals.file_judged.send(ReferenceFile, file=source)
    touched = {getattr(record, "plan_id", None) for record in load.records}
    for plan in source.state.plans.all():
        if plan.pk in touched or None in touched:
            signals.data_changed.send(Plan, plan=plan, months=None)
