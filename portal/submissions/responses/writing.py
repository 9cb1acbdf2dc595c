"""Write and store every response that a submission calls for."""

from collections.abc import Callable, Sequence
from datetime import datetime
from functools import partial
from pathlib import Path
from typing import TextIO

from django.utils import timezone

from portal import storage
from portal.formats.reading import Reading
from portal.submissions.adjudication.edits import edits_applied_to
from portal.submissions.models import ResponseFile, Submission
from portal.submissions.responses import acknowledgments, claim_status, codes, pharmacy
from portal.submissions.responses.envelope import X12Writer
from portal.submissions.responses.error_report import write_error_report
from portal.warehouse import Warehouse

Kind = ResponseFile.Kind


def write_responses(
    submission: Submission, reading: Reading, warehouse: Warehouse
) -> list[ResponseFile]:
    """The rows are returned unsaved, to commit with the submission."""
    return write_each([(submission, reading)], warehouse)


def write_each(
    files: Sequence[tuple[Submission, Reading]], warehouse: Warehouse
) -> list[ResponseFile]:
    """Answer each of the files that were judged in one pass."""
    now = timezone.localtime(timezone=files[0][0].plan.state.zone)
    of_edi = [
        submission
        for submission, reading in files
        if submission.status == Submission.Status.PROCESSED
        and any(unit.kind != "table" for unit in reading.units)
    ]
    if of_edi:
        _prepare(of_edi, warehouse, f"{now:%Y%m%d}")
    return [each for file in files for each in _answer(*file, warehouse, now)]


def _answer(
    submission: Submission, reading: Reading, warehouse: Warehouse, now: datetime
) -> list[ResponseFile]:
    judged = warehouse if submission.status == Submission.Status.PROCESSED else None
    path = warehouse.scratch / "response"
    responses = []

    def keep(kind: str) -> None:
        if path.stat().st_size:
            stored = storage.keep_file(submission.plan.state_id, f"plan-{submission.plan_id}", path)
            responses.append(ResponseFile(submission=submission, kind=kind, file=stored.key))

    def write(kind: str, writer: Callable[[TextIO], None]) -> None:
        with path.open("w", encoding="ascii", newline="") as file:
            writer(file)
        keep(kind)

    def write_x12(kind: str, writer: Callable[..., None], *arguments: object) -> None:
        write(kind, lambda file: writer(X12Writer(file, now), *arguments))

    if submission.causes or submission.problems:
        write_error_report(path, submission, judged)
        keep(Kind.ERRORS)
    if reading.interchanges:
        write_x12(Kind.TA1, acknowledgments.write_ta1, reading)
        write_x12(Kind.X999, partial(acknowledgments.write_999, file_refused=not judged), reading)
        if judged:
            write_x12(Kind.X277CA, claim_status.write_277ca, submission, reading, judged)
        write_x12(Kind.X824, claim_status.write_824, submission, reading, judged)
    write(Kind.NCPDP, lambda file: pharmacy.write_ncpdp(file, now, submission, reading, judged))
    return responses


def _prepare(submissions: list[Submission], warehouse: Warehouse, today: str) -> None:
    warehouse.load(
        "edit_codes",
        """edit VARCHAR, claim_status VARCHAR, needs_element BOOLEAN, element_status VARCHAR,
           application_error VARCHAR""",
        codes.edit_codes(edits_applied_to(submissions[0])),
    )
    warehouse.run(
        "SET VARIABLE today = $today;"
        "SET VARIABLE elements = map($elements, $statuses); SET VARIABLE bad_format = $bad_format",
        elements=list(codes.ELEMENT_STATUSES),
        statuses=list(codes.ELEMENT_STATUSES.values()),
        bad_format=codes.BAD_FORMAT,
        today=today,
    )
    warehouse.define(Path(__file__).with_name("macros.sql"))
    views = Path(__file__).with_name("responses.sql").read_text(encoding="utf-8")
    # Several files each read their own part, so the work is done once and kept.
    kept = views.replace("REPLACE VIEW", "REPLACE TABLE")
    warehouse.define_later(kept if len(submissions) > 1 else views)
    if len(submissions) > 1:
        claim_status.share_between_files(warehouse)
