"""The Excel error report: a summary by cause, then each claim that has something to fix."""

from pathlib import Path

from portal.formats.tables.writer import Workbook
from portal.submissions.adjudication.edits import words_of
from portal.submissions.models import Submission
from portal.warehouse import Row, Warehouse

# The CSV on the submission's page has every row; a workbook this long is already slow to open.
FAILURES_LISTED, NOTES_LISTED_BY_CAUSE = 100_000, 1_000
_COLUMNS = {
    "Claim id": 20,
    "Control number": 24,
    "Member id": 16,
    "Date of service": 16,
    "Outcome": 12,
    "Cause": 42,
    "What is wrong": 80,
    "Where": 60,
}


def write_error_report(path: Path, submission: Submission, warehouse: Warehouse | None) -> None:
    workbook = Workbook(path)
    refusals = [
        (problem["message"], "Refused" if problem["fatal"] else "Note", None, problem["where"])
        for problem in submission.problems
    ]
    causes = [
        (
            words_of(cause)[0],
            effect_of_cause(cause, submission),
            cause["claims"],
            words_of(cause)[1],
        )
        for cause in submission.causes
    ]
    workbook.add_sheet(
        "Summary",
        {"Cause": 55, "Effect": 20, "Claims": 10, "What to do, or where it is": 80},
        [*refusals, *causes],
        preamble=[
            f"Error report for submission {submission.pk}",
            f"{submission.plan}: {submission.name}, received {submission.received_on}",
            f"{submission.claims:,} claims: {submission.accepted:,} accepted, "
            f"{submission.pended:,} pended, {submission.rejected:,} rejected, "
            f"{submission.refused:,} refused with their envelope",
            f"The next sheets list up to {FAILURES_LISTED:,} failures, and "
            f"{NOTES_LISTED_BY_CAUSE:,} notes of each cause. The submission's page has a full CSV.",
        ],
        style=workbook.wrapped,
    )
    if warehouse:
        _add_claims(workbook, submission, warehouse)
    workbook.close()


def effect_of_cause(cause: Row, submission: Submission) -> str:
    """Return what became of the cause's claims. Older files did not count those that pended."""
    pended = cause.get("pended", cause["claims"] if submission.pended else 0)
    failure = {0: "Rejected", cause["claims"]: "Pended"}.get(pended, "Pended or rejected")
    return effect_of(cause["edit"], cause["critical"], failure)


def effect_of(edit: str, critical: bool, failure: str) -> str:
    if not critical:
        return "Note only"
    return "Rejected" if edit in ("duplicate", "void_of_pend") else failure


def _add_claims(workbook: Workbook, submission: Submission, warehouse: Warehouse) -> None:
    titles = {cause["edit"]: words_of(cause)[0] for cause in submission.causes}
    found = {cause["critical"] for cause in submission.causes}
    for name, critical, which in (
        ("Failed claims", True, f"critical ORDER BY rowid LIMIT {FAILURES_LISTED}"),
        (
            "Notes",
            False,
            f"""NOT critical QUALIFY row_number() OVER (PARTITION BY edit ORDER BY rowid)
                <= {NOTES_LISTED_BY_CAUSE} ORDER BY rowid""",
        ),
    ):
        query = f"FROM found_edits WHERE judged_in = $file AND {which}"
        listed = warehouse.stream(query, file=submission.pk) if critical in found else ()
        rows = (
            (
                row["claim_id"],
                submission.control_number(row["serial"]),
                row["member_id"],
                row["start_date"],
                row["outcome"].capitalize(),
                titles[row["edit"]],
                row["message"],
                row["place"],
            )
            for row in listed
        )
        workbook.add_sheet(name, _COLUMNS, rows)
