"""Each row set as a table of one run's data."""

import json
from collections.abc import Callable, Sequence
from datetime import date
from pathlib import Path
from typing import Any

from measures.engine import claims, left_out
from measures.engine.inputs import PlanData, digest, sql
from measures.kinds.ratio.facts import Facts
from portal import storage
from portal.reference_data import code_lists, snapshots
from portal.reference_data.code_lists.editions import CodeLists
from portal.reference_data.models import Snapshot
from portal.rulebooks.deadlines import DaysOff, time_to_correct
from portal.submissions.row_sets.query import Source
from portal.submissions.store import CLAIMS_PER_SUBMISSION

SQL = Path(__file__).parent


def source_of(data: PlanData, table: str, holidays: Callable[[], Sequence[date]]) -> Source:
    """Return the table as a source. From here on, the warehouse reaches no file but the run's."""
    data.warehouse.confine()
    codes = data.shared.setdefault(("codes", table), {})
    if code_lists.KIND not in data.shared:
        data.shared[code_lists.KIND] = CodeLists.with_id(data.inputs.snapshots.get(code_lists.KIND))
    lists = data.shared[code_lists.KIND]
    return Source(
        data.warehouse, data.rules, table, holidays=holidays, codes=codes, code_lists=lists
    )


def table_of(data: PlanData, rows: str, facts: Facts) -> str:
    if rows == "files":
        return data.table(SQL / "files.sql", files=json.dumps(facts.files))
    sendings = claims.sendings(data)
    if rows in ("claims", "claim_lines"):
        return sendings
    if rows == "errors":
        errors = data.table(
            SQL / "errors.sql",
            deleted=list(facts.deleted),
            asked_on=list(facts.deleted.values()),
            as_of=data.inputs.as_of,
            **_deadlines(data, facts),
        )
        return f"(FROM {sendings} JOIN {errors} USING (encounter))"
    lives, ended = data.table(SQL / "encounter_lives.sql"), data.table(SQL / "ended_failures.sql")
    return f"({sql(SQL / 'encounters.sql', sendings=sendings, lives=lives, ended=ended)})"


def _deadlines(data: PlanData, facts: Facts) -> dict[str, list[Any]]:
    """Return the due day of a clock that starts on each day on which one could have started."""
    if "deadlines to correct" not in data.shared:
        holidays = DaysOff(data.rules.calendar.public_holidays(), facts.holiday_edits)
        files = data.store.files.values()
        days = {file.received_on for file in files}
        if data.inputs.correction_orders or data.inputs.clock_changes:
            others = "SELECT ordered_on FROM ordered_corrections UNION SELECT covers_to FROM clocks"
            days.update(data.warehouse.column(others))
        rows = [
            (day, rejected, deadline.after(day, holidays))
            for rejected in (False, True)
            if (deadline := time_to_correct(data.rules, rejected=rejected))
            for day in sorted(days)
        ]
        names = ("starts", "of_rejections", "due")
        data.shared["deadlines to correct"] = {
            name: [row[place] for row in rows] for place, name in enumerate(names)
        }
    return data.shared["deadlines to correct"]


def failed(data: PlanData, edit: str) -> str:
    """Return SQL for whether the claim `c` failed the edit, be it critical or informational."""
    files = data.store.submissions.values()
    own = {f.pk: f.edits_file for f in files if any(cause["edit"] == edit for cause in f.causes)}
    if not own:
        return "false"
    if ("edits", edit) not in data.shared:
        # Two submissions with the very same faults share a file, which is named by its digest.
        paths = dict(zip(own, storage.paths_of(own.values()), strict=True))
        readable = {path: str(data.warehouse.within_reach(path)) for path in paths.values()}
        data.shared["edits", edit] = data.table(
            f"""SELECT DISTINCT submission * {CLAIMS_PER_SUBMISSION} + n AS verdict
                FROM read_parquet($files, filename = true)
                JOIN (SELECT unnest($ids::BIGINT[]) AS submission, unnest($paths) AS filename)
                USING (filename) WHERE edit = $edit""",
            files=list(readable.values()),
            ids=list(paths),
            paths=[readable[path] for path in paths.values()],
            edit=edit,
        )
    # A claim that was judged again has the edits of its latest verdict.
    size = CLAIMS_PER_SUBMISSION
    verdict = f"coalesce(c.judged_in * {size} + c.encounter % {size}, c.encounter)"
    return f"{verdict} IN (FROM {data.shared['edits', edit]})"


def other_enrollment(data: PlanData, facts: Facts) -> str:
    """Return a view of the enrollment spans of the state's other plans."""
    name = f"other_plans_enrollment_{digest(facts.other_enrollment)}"
    if name not in data.filled:
        lists = Snapshot.unscoped.filter(pk__in=facts.other_enrollment).order_by("pk")
        files = [storage.path_of(each.file) for each in lists]
        data.warehouse.view(name, files, snapshots.COLUMNS["enrollment"])
        data.filled.add(name)
    return name


def covers(data: PlanData, exclusions: str, due: str, values: dict[str, object]) -> str:
    """Return a table of the claims that are covered, `always` or `as_error`, with the labels.

    `due` is a query of each claim's `encounter` and its `due_on`.
    """
    always, as_error = (
        left_out.marked(f"FROM ({due}\n)", exclusions, error, "due_on")
        for error in ("false", "true")
    )
    return data.table(
        f"""SELECT encounter, min(always) AS always, min(as_error) AS as_error
            FROM (SELECT encounter, left_out AS always FROM ({always}) WHERE left_out IS NOT NULL
                  UNION ALL BY NAME
                  SELECT encounter, left_out AS as_error FROM ({as_error}) WHERE left_out IS NOT NULL)
            GROUP BY encounter""",
        **values,
    )


def covers_of_files(data: PlanData, exclusions: str, due: str, values: dict[str, object]) -> str:
    """Return the same for files, which an exclusion covers by its dates of receipt alone."""
    return data.table(
        f"""SELECT submission, arg_min(label, id) FILTER (NOT outage) AS always,
                   arg_min(label, id) AS as_error
            FROM ({due}\n) JOIN {exclusions}
              ON received_on BETWEEN received_from AND received_to
                 OR (outage AND due_on BETWEEN received_from AND received_to)
            WHERE len(claim_ids) = 0 AND claim_type = '' AND served_from IS NULL AND served_to IS NULL
            GROUP BY submission""",
        **values,
    )
