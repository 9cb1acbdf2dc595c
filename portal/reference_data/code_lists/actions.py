"""Load and withdraw editions of code lists."""

from datetime import date

from django.db import transaction

from portal import jobs, signals
from portal.accounts.models import Membership, Plan
from portal.accounts.roles import Permission
from portal.activity import audit
from portal.formats.tables.writer import csv_chunks
from portal.problems import BadInput, Conflict
from portal.reference_data.actions import receive_reference
from portal.reference_data.code_lists import KIND, packaged
from portal.reference_data.code_lists.loading import snapshot_of
from portal.reference_data.models import CodeListEdition, ReferenceFile
from portal.reference_data.reference import lane_of
from portal.warehouse import open_warehouse
from portal.web.uploads import Upload


def upload_code_list(
    *,
    upload: Upload,
    by: Membership,
    code_list: str = "",
    first_day: date | None = None,
    last_day: date | None = None,
) -> ReferenceFile:
    """Queue the file to be loaded. What is not given here is read from the file or its name."""
    by.require(Permission.MANAGE_STATE)
    if first_day and last_day and last_day < first_day:
        raise BadInput.at("last_day", "bad_dates", "The last day is before the first.")
    given = {"code_list": code_list, "first_day": first_day, "last_day": last_day}
    options = {name: str(value) for name, value in given.items() if value}
    return receive_reference(state=by.state, kind=KIND, upload=upload, by=by, options=options)


def load_included_list(*, by: Membership) -> ReferenceFile:
    """Load the one release of ICD-10-CM that comes with Planwatch, for the days that it governs."""
    by.require(Permission.MANAGE_STATE)
    content = "".join(csv_chunks(["code"], ([code] for code in packaged.icd10_diagnoses())))
    return upload_code_list(
        upload=Upload.of(f"ICD-10-CM {packaged.ICD10_RELEASE}.csv", content.encode()),
        by=by,
        code_list="icd10_diagnosis",
        first_day=packaged.ICD10_FIRST_DAY,
        last_day=packaged.ICD10_LAST_DAY,
    )


@transaction.atomic
def withdraw_edition(*, edition: CodeListEdition, by: Membership) -> None:
    """Stop using an edition. Runs that used it keep it, and so do the claims that it judged."""
    by.require(Permission.MANAGE_STATE, edition)
    edition = edition.locked()
    if edition.status != CodeListEdition.Status.IN_FORCE:
        raise Conflict("This edition is no longer in force.")
    edition.status = CodeListEdition.Status.WITHDRAWN
    edition.save()
    audit.record("code_list.withdrawn", by=by, about=edition)
    # It takes its turn among the uploads, each of which lists the editions anew.
    jobs.enqueue(list_editions_again, lane=lane_of(edition.state_id), edition_id=edition.pk)


def list_editions_again(edition_id: int) -> None:
    state = CodeListEdition.unscoped.get(pk=edition_id).state
    with open_warehouse() as warehouse:
        snapshot = snapshot_of(list(CodeListEdition.in_force(state)), state, warehouse)
    with transaction.atomic():
        snapshot.save()
        for plan in state.plans.all():
            signals.data_changed.send(Plan, plan=plan, months=None)
