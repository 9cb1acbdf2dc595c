"""Load a folder of a state's tables and its plans' files, as `score` and `import` do."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, datetime, time
from pathlib import Path

from portal.accounts.models import Plan, State
from portal.activity import jobs
from portal.formats.documents import is_clutter, name_order
from portal.problems import BadInput, Problem
from portal.registry import reference
from portal.registry.loading import plan_key
from portal.registry.models import ReferenceFile
from portal.submissions import actions, intake
from portal.submissions.models import Submission
from portal.web.uploads import Upload

_REQUIRED = ("plans", "enrollment")


@dataclass
class Loaded:
    submissions: list[Submission] = field(default_factory=list)
    already_had: int = 0
    # Notes, and the reasons why any encounter file was refused.
    problems: list[Problem] = field(default_factory=list)


def load_folder(folder: Path, state: State, as_of: date) -> Loaded:
    """A faulty table stops the load. A refused encounter file is part of the history."""
    if not folder.is_dir():
        raise BadInput.at(str(folder), "no_folder", "There is no such folder.")
    tables = {kind: _tables_named(kind, folder) for kind in reference.KINDS}
    for kind in _REQUIRED:
        if not tables[kind]:
            message = f"The folder has no {kind} table, such as {kind}.csv."
            raise BadInput.at(str(folder), "missing_table", message)
    dated = list(_encounter_files(folder))

    loaded = Loaded()
    for kind, paths in tables.items():
        for path in paths:
            loaded.problems += _load_table(state, kind, path)
    plans = {plan_key(plan.code): plan for plan in state.plans.all()}
    for code in {code for _, code, _ in dated if plan_key(code) not in plans}:
        message = "This folder is named for a plan that is not in the plans table."
        raise BadInput.at(f"encounters/{code}", "unknown_plan", message)
    for day, code, path in sorted(dated, key=lambda found: found[0]):
        if day <= as_of:
            _receive(loaded, plans[plan_key(code)], day, path, str(path.relative_to(folder)))
    jobs.finish(lanes=tuple(intake.lane_of(plan.pk) for plan in plans.values()))
    for submission in loaded.submissions:
        submission.refresh_from_db()
        loaded.problems += [Problem(**problem) for problem in submission.problems]
        if submission.test:
            message = "This is a test file, so it is not counted."
            loaded.problems.append(Problem("test_file", submission.name, message, fatal=False))
    return loaded


def _tables_named(kind: str, folder: Path) -> list[Path]:
    """`enrollment.csv`, or every file of an `enrollment/` folder in order of name."""
    found = [path for path in _entries(folder) if path.name.lower().split(".")[0] == kind]
    if len(found) > 1:
        message = (
            f"There is more than one {kind} table: {', '.join(p.name for p in found)}. Keep one."
        )
        raise BadInput.at(str(folder), "repeated_table", message)
    return _files_under(found[0]) if found and found[0].is_dir() else found


def _entries(folder: Path) -> list[Path]:
    paths = (path for path in folder.iterdir() if not is_clutter(path.name))
    return sorted(paths, key=lambda path: name_order(path.name))


def _files_under(folder: Path) -> list[Path]:
    return [f for p in _entries(folder) for f in (_files_under(p) if p.is_dir() else [p])]


def _encounter_files(folder: Path) -> Iterator[tuple[date, str, Path]]:
    if not (folder / "encounters").is_dir():
        raise BadInput.at(str(folder), "missing_folder", "The folder has no encounters/ folder.")
    for path in _files_under(folder / "encounters"):
        parts = path.relative_to(folder).parts
        try:
            yield date.fromisoformat(parts[2] if len(parts) > 3 else ""), parts[1], path
        except ValueError as error:
            message = "Put it in encounters/<plan>/<date received>/, with the date as 2016-10-05."
            raise BadInput.at("/".join(parts), "misplaced_file", message) from error


def _load_table(state: State, kind: str, path: Path) -> list[Problem]:
    source = reference.receive_reference(state=state, kind=kind, upload=Upload.at(path), by=None)
    jobs.finish(lanes=(reference.lane_of(state.pk),))
    source.refresh_from_db()
    problems = [Problem(**problem) for problem in source.problems]
    if source.status == ReferenceFile.Status.REFUSED:
        raise BadInput(*problems)
    return problems


def _receive(loaded: Loaded, plan: Plan, day: date, path: Path, name: str) -> None:
    noon = datetime.combine(day, time(12), plan.state.zone)
    submission, new = actions.receive(
        plan=plan, upload=Upload.at(path, name), by=None, received_at=noon
    )
    if new:
        loaded.submissions.append(submission)
        return
    loaded.already_had += 1
    if submission.name != name:
        message = f"It has the same bytes as {submission.name}, so it is counted once."
        loaded.problems.append(Problem("same_bytes", name, message, fatal=False))
