"""The folder on which `planwatch score` reproduces a scorecard, as a ZIP file."""

import re
import textwrap
from collections.abc import Iterable, Iterator
from datetime import date
from functools import partial
from pathlib import PurePosixPath
from typing import Any
from urllib.parse import quote

from django.http import HttpResponseBase
from django.utils.text import slugify

from measures.models import Run
from measures.scorecards.reproduction import comparison, limits
from measures.scorecards.reproduction.history import History, Step
from portal import storage
from portal.accounts.models import Membership, Plan
from portal.activity import audit
from portal.formats.tables.mapping_files import MappingFile
from portal.formats.tables.writer import csv_chunks
from portal.reference_data import code_lists, snapshots
from portal.reference_data.code_lists import downloads
from portal.reference_data.code_lists.editions import CodeLists, Edition
from portal.reference_data.models import ContractTerm, ReportedFigure, Snapshot
from portal.submissions.intake import manifest
from portal.submissions.models import Submission
from portal.warehouse import open_warehouse
from portal.web.uploads import Upload
from portal.web.zip_stream import Content, zip_attachment

_AS_MEMBER_LIST = """
    SELECT member_id, $plan AS plan, start_date AS enrollment_start_date,
           nullif(end_date, DATE '9999-12-31') AS enrollment_end_date, birth_date, gender, population
    FROM enrollment ORDER BY seq, member_id, start_date"""
_FIGURES: dict[str, tuple[Any, tuple[str, ...]]] = {
    "terms": (ContractTerm, ("period", "term", "value")),
    "reported": (
        ReportedFigure,
        ("period", "measure", "numerator", "denominator", "value", "designation"),
    ),
}


def command_for(run: Run) -> str:
    period = run.scorecard.span.name
    return f"planwatch score . --rulebook rulebook.yaml --period {period} --as-of {run.as_of}"


def download_folder(run: Run, membership: Membership) -> HttpResponseBase:
    history, card = History(run, membership), run.scorecard
    contents = _Folder(history).contents()
    for plan in history.plans:
        audit.record(
            "scorecard_folder.downloaded",
            by=membership,
            about=card if plan == card.plan else plan,
            run=run.pk,
            files=len(history.files_of(plan)),
        )
    name = f"scorecard-{slugify(card.plan.code)}-{card.period}"
    return zip_attachment(
        {f"{name}/{path}": each for path, each in contents.items()}, f"{name}.zip"
    )


class _Folder:
    """Asks the database at once. Stored files are read only as the download goes out."""

    def __init__(self, history: History) -> None:
        self.history, self.run = history, history.run
        self.files: dict[str, Content] = {}
        self.manifest = manifest.Manifest()

    def contents(self) -> dict[str, Content]:
        history = self.history
        self.files |= {
            "README.txt": _readme(history).encode(),
            "rulebook.yaml": self.run.rulebook.text.encode(),
            comparison.NAME: _json(comparison.PortalScorecard.of(self.run)),
            "plans.csv": _plans(history.plans),
            "encounters/": b"",
        }
        for kind, (model, columns) in _FIGURES.items():
            if rows := self._figures(model, columns):
                self.files[f"{kind}.csv"] = _csv(["plan", *columns], rows)
        for kind, snapshot in history.shared_tables.items():
            if snapshot.rows:
                self.files[f"{kind}.parquet"] = partial(_stored, snapshot.file)
        self._add_code_lists()
        for plan, steps in history.steps.items():
            self._add_steps(plan, steps)
        if not any(path.startswith("enrollment/") for path in self.files):
            self.files["enrollment.csv"] = _csv(["member_id", "plan", "enrollment_start_date"], [])
        return self.files | {manifest.NAME: _json(self.manifest)}

    def _figures(self, model: Any, columns: tuple[str, ...]) -> list[tuple[Any, ...]]:
        """Return the rows in force, oldest first. A later one for the same key supersedes."""
        rows = model.unscoped.filter(plan__in=self.history.plans).order_by("pk")
        if not self.history.is_latest:
            rows = rows.filter(created_at__lte=self.run.computed_at)
        latest: dict[tuple[Any, ...], tuple[Any, ...]] = {}
        for row in rows.values_list("plan__code", *columns):
            latest.pop(row[:3], None)
            latest[row[:3]] = row
        return list(latest.values())

    def _add_code_lists(self) -> None:
        """They load in order of name, and an edition that begins later replaces no earlier one."""
        used = CodeLists.with_id(self.history.inputs.snapshots.get(code_lists.KIND))
        for edition in used.editions:
            path = f"{code_lists.KIND}/{downloads.name_of(edition)}"
            self.files[path] = partial(_code_list, edition)

    def _add_steps(self, plan: Plan, steps: list[Step]) -> None:
        first_day = min([self.run.as_of, *(f.received_on for f in self.history.files_of(plan))])
        for step in steps:
            if isinstance(step, Snapshot):
                # History is loaded long after its dates, and its first list comes before them all.
                self._add_list(plan, step, first_day if step is steps[0] else self.run.as_of)
            elif not step.again_of_id:  # `score` judges those claims again by itself
                self._add_file(plan, step)

    def _add_list(self, plan: Plan, snapshot: Snapshot, no_later_than: date) -> None:
        day = min(snapshot.created_at.astimezone(plan.state.zone).date(), no_later_than)
        path = f"enrollment/{day}/{snapshot.pk}-members-{slugify(plan.code)}.parquet"
        self.files[path] = partial(_member_list, snapshot, plan.code)
        entry = manifest.Entry(path=path, received_at=snapshot.created_at, complete=True)
        self.manifest.files.append(entry)

    def _add_file(self, plan: Plan, file: Submission) -> None:
        code = quote(plan.code, safe="").replace(".", "%2E").replace("~", "%7E")
        name = re.sub(r"[^\w.-]+", "_", PurePosixPath(file.name).name, flags=re.ASCII)[-80:]
        path = f"encounters/{code}/{file.received_on}/{file.pk}-{name}".rstrip(".")
        self.files[path] = partial(_stored, file.file)
        entry = manifest.Entry(path=path, received_at=file.received_at)
        for saved in file.column_mappings.all():
            entry.mappings.append(f"mappings/{saved.pk}.json")
            self.files[entry.mappings[-1]] = _json(MappingFile.of(saved.mapping, plan.code))
        if file.status == Submission.Status.REFUSED:
            reasons = (problem["message"] for problem in file.problems if problem["fatal"])
            entry.refused = next(reasons, "No reason was kept.")
        self.manifest.files.append(entry)


def _json(model: Any) -> bytes:
    return model.model_dump_json(indent=2).encode()


def _csv(header: list[str], rows: Iterable[Iterable[Any]]) -> bytes:
    return "".join(csv_chunks(header, rows)).encode()


def _plans(plans: list[Plan]) -> bytes:
    rows = [
        (p.code, p.name, p.line_of_business, p.start_date, " ".join(p.payer_ids)) for p in plans
    ]
    return _csv(["plan", "name", "line_of_business", "start_date", "payer_ids"], rows)


def _stored(key: str) -> Iterable[bytes]:
    return Upload.at(storage.path_of(key)).chunks


def _code_list(edition: Edition) -> Iterator[bytes]:
    return (chunk.encode() for chunk in downloads.csv_of(edition))


def _member_list(snapshot: Snapshot, plan_code: str) -> Iterator[bytes]:
    """The plan's whole list as it then stood. The state's upload may name other plans' members."""
    with open_warehouse("500MB") as warehouse:
        snapshots.attach(warehouse, "enrollment", snapshot)
        path = warehouse.scratch / "members.parquet"
        warehouse.save(_AS_MEMBER_LIST, path, format_version=snapshots.FORMAT, plan=plan_code)
        yield from Upload.at(path).chunks


def _readme(history: History) -> str:
    run = history.run
    fill = partial(textwrap.fill, width=100)
    found = limits.limits_of(history) or ["Nothing else is known to make the results differ."]
    listed = (fill(f"- {each}", subsequent_indent="  ") for each in (*found, *limits.ALWAYS))
    paragraphs = [
        fill(f"{run.scorecard}, as of {run.as_of}, under rulebook version {run.rulebook.number}"),
        "This folder holds patient data. Store and send it only as your agreements allow.",
        "To reproduce the scorecard, install Planwatch and run this command in this folder:",
        f"    {command_for(run)}",
        fill(
            "It prints the results and the amounts, and says whether the results are the same as "
            f"the portal's in {comparison.NAME}. Encounter files are as they were sent. Each "
            f"member list is a plan's whole list as it stood on that day. {manifest.NAME} gives "
            "their order, and marks the files that the state refused, which are not read again."
        ),
        "What this folder cannot carry",
        "\n".join(listed),
    ]
    return "\n\n".join(paragraphs) + "\n"
