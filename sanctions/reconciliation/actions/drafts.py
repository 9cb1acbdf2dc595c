"""The plan saves, uploads and submits its worksheet. Each save is a new version."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict

from django.db import transaction
from django.utils import timezone

from portal import storage
from portal.accounts.models import Membership
from portal.accounts.roles import Permission
from portal.activity import audit
from portal.attachments.actions import attach, check
from portal.attachments.models import Attachment
from portal.problems import BadInput, Conflict, Problem
from portal.web.uploads import Upload
from sanctions.reconciliation.calculation.assessment import Assessment
from sanctions.reconciliation.calculation.tables import SIDES, Answers, Response
from sanctions.reconciliation.models import Version, Worksheet
from sanctions.reconciliation.todos import save_with_todos
from sanctions.reconciliation.workbook import reading, sheets
from sanctions.reconciliation.workbook.layout import identity_of


def _open_to(by: Membership, permission: Permission, worksheet: Worksheet) -> Worksheet:
    by.require(permission, worksheet)
    worksheet = worksheet.locked()
    worksheet.must_be(*Worksheet.LIVE)
    return worksheet


def _is_latest(worksheet: Worksheet, number: int | None, advice: str) -> Version | None:
    latest = worksheet.versions.last()
    if number is not None and number != (newest := latest.number if latest else 0):
        raise Conflict(f"The latest version is now {newest}, not {number}. {advice}")
    return latest


@transaction.atomic
def add_documents(
    *, worksheet: Worksheet, uploads: Iterable[Upload], by: Membership
) -> list[Attachment]:
    """The same file under the same name is one document, however often it is sent."""
    worksheet = _open_to(by, Permission.UPLOAD, worksheet)
    documents = []
    for upload in uploads:
        check(upload)
        stored = upload.keep(by.state_id, "attachments")
        document = worksheet.documents.filter(
            sha256=stored.sha256, name=upload.printable_name
        ).last()
        if document is None:
            kept = Upload.at(storage.path_of(stored.key), upload.name)
            document = attach(kept, plan=worksheet.plan, by=by)
            worksheet.documents.add(document)
        documents.append(document)
    return documents


@transaction.atomic
def save_draft(
    *,
    worksheet: Worksheet,
    answers: Answers,
    by: Membership,
    based_on: int | None = None,
    uploads: Mapping[str, Sequence[Upload]] | None = None,
) -> Version:
    """`uploads` are new documents, by variance. A draft may be unfinished, or out of balance."""
    worksheet = _open_to(by, Permission.UPLOAD, worksheet)
    latest = _is_latest(worksheet, based_on, "Saving again replaces it with your figures.")
    responses = dict(answers.responses)
    for key, files in (uploads or {}).items():
        if files:
            added = add_documents(worksheet=worksheet, uploads=files, by=by)
            before = answers.response(key)
            documents = (*before.documents, *(document.pk for document in added))
            responses[key] = Response(explanation=before.explanation, documents=documents)
    answers = answers.model_copy(update={"responses": responses})
    _check_names(worksheet, answers)
    if latest and latest.answers == answers:
        return latest
    return _keep(worksheet, answers, by)


def _check_names(worksheet: Worksheet, answers: Answers) -> None:
    categories = {row.key for row in worksheet.comparison.rows}
    documents = set(worksheet.documents.values_list("pk", flat=True))
    faults = [
        (f"{side}.{key}", "This is not a category of Table A.")
        for side in SIDES
        for key in getattr(answers, side).keys() - categories
    ]
    for key, response in answers.responses.items():
        if key not in worksheet.variances:
            faults.append((f"responses.{key}", "This is not one of the worksheet's variances."))
        for unknown in set(response.documents) - documents:
            faults.append((f"responses.{key}", f"Document {unknown} is not this worksheet's."))
    if faults:
        raise BadInput(*(Problem("unknown", where, why) for where, why in sorted(faults)))


def _keep(
    worksheet: Worksheet, answers: Answers, by: Membership | None, **origin: object
) -> Version:
    version = worksheet.versions.create(
        number=worksheet.versions.count() + 1,
        entered=answers.model_dump(mode="json"),
        complete=Assessment(worksheet.comparison, worksheet.cycle.rules, answers).complete,
        by=by,
        **origin,
    )
    audit.record("worksheet.saved", by=by, about=worksheet, version=version.number)
    return version


@transaction.atomic
def upload_workbook(
    *, worksheet: Worksheet, workbook: Upload, by: Membership, documents: Sequence[Upload] = ()
) -> Version:
    """Take the plan's own cells from a workbook as a new draft, or refuse it whole."""
    worksheet = _open_to(by, Permission.UPLOAD, worksheet)
    name = workbook.printable_name
    if workbook.size > sheets.MOST_BYTES:
        raise sheets.too_large(name)
    stored = workbook.keep(by.state_id, "uploads")
    read = reading.read_workbook(
        storage.path_of(stored.key),
        name,
        identity_of(worksheet),
        worksheet.comparison,
        worksheet.variances,
    )
    added = add_documents(worksheet=worksheet, uploads=documents, by=by)
    latest = worksheet.versions.last()
    responses = _with_documents(worksheet, read, latest.answers if latest else Answers(), added)
    answers = Answers(responses=responses, **read.adjustments)
    used = {pk for response in responses.values() for pk in response.documents}
    for document in (document for document in added if document.pk not in used):
        read.note(document.name, "No variance names this document. Choose it in the browser.")
    if (
        latest
        and read.based_on is not None
        and read.based_on < latest.number
        and not latest.workbook_file
    ):
        read.note(
            name,
            f"It replaces version {latest.number}, which was saved after it was downloaded.",
        )
    notes = [asdict(note) for note in read.notes]
    return _keep(worksheet, answers, by, workbook_name=name, workbook_file=stored.key, notes=notes)


def _with_documents(
    worksheet: Worksheet, read: reading.Reading, before: Answers, added: list[Attachment]
) -> dict[str, Response]:
    """A workbook can only name files. A blank cell keeps the documents that the variance has."""
    held = list(worksheet.documents.all())
    responses = {}
    for key in worksheet.variances:
        written, kept = read.responses.get(key, reading.Written()), before.response(key).documents
        chosen: list[int] = [] if written.documents else list(kept)
        for cell, text in written.documents:
            for name in reading.file_names(text, [document.name for document in held]):
                # Of several with one name: one sent just now, else the one in use, else the newest.
                named = [d for d in held if reading.same_name(d.name, name)]
                if in_use := [d.pk for d in named if d.pk in kept and not set(named) & set(added)]:
                    chosen += in_use
                elif named:
                    chosen.append(max(named, key=lambda d: (d in added, d.pk)).pk)
                else:
                    read.note(cell, f'No document named "{name[:80]}" was uploaded. Attach it.')
        responses[key] = Response(explanation=written.explanation, documents=tuple(chosen))
    return responses


@transaction.atomic
def submit(*, worksheet: Worksheet, by: Membership, version: int | None = None) -> Version:
    """Hand the latest version to the state. `version` is the number that the sender looked at."""
    worksheet = _open_to(by, Permission.ANSWER_NOTICES, worksheet)
    latest = _is_latest(worksheet, version, "Review it before you submit.")
    latest = latest or _keep(worksheet, Answers(), by)
    if latest.submitted_at:
        raise Conflict(
            f"Version {latest.number} was already submitted, and nothing has changed since."
        )
    if faults := Assessment(worksheet.comparison, worksheet.cycle.rules, latest.answers).faults:
        raise BadInput(*(Problem("unsound", "", fault) for fault in faults))
    latest.submitted_at, latest.submitted_on = timezone.now(), by.state.today()
    latest.submitted_by = by
    latest.save()
    save_with_todos(worksheet)
    audit.record(
        "worksheet.submitted",
        by=by,
        about=worksheet,
        version=latest.number,
        complete=latest.complete,
    )
    return latest
