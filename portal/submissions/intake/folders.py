"""Load a folder of a state's tables and its plans' files, as `score` and `import` do."""

import hashlib
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from datetime import date, datetime, time
from pathlib import Path
from urllib.parse import unquote

from django.db import transaction

from portal import jobs
from portal.accounts.models import Plan, State
from portal.activity import audit
from portal.formats.tables.layouts import ENCOUNTERS
from portal.formats.tables.mapping_files import MappingFile
from portal.mappings.actions import check_mapping, save_mapping
from portal.problems import BadInput, Problem
from portal.reference_data import code_lists, reference
from portal.reference_data.actions import receive_reference
from portal.reference_data.loading import plan_key
from portal.reference_data.models import ReferenceFile
from portal.submissions import actions
from portal.submissions.intake import manifest, processing
from portal.submissions.intake.folder_contents import Arrival, Contents, contents_of
from portal.submissions.models import Submission
from portal.web.uploads import Upload


@dataclass
class Loaded:
    submissions: list[Submission] = field(default_factory=list)
    already_had: int = 0
    # Notes, and the reasons why any encounter file was refused.
    problems: list[Problem] = field(default_factory=list)


def load_folder(folder: Path, state: State, as_of: date, mappings: Sequence[Path] = ()) -> Loaded:
    """A faulty table stops the load. A refused encounter file is part of the history.

    `mappings` are files of column mappings, besides those in the folder's own mappings/.
    """
    contents = contents_of(folder, list(reference.KINDS))
    loader = _Loader(folder, state, contents, mappings)
    loader.save_mappings(for_claims=False)
    # A registry's ids are matched to those of the member lists, so it waits for the dated ones.
    waiting = [
        kind
        for kind in contents.tables
        if kind != "enrollment" and "memberid" in reference.KINDS[kind].layout.by_heading
    ]
    loader.load_tables([kind for kind in contents.tables if kind not in waiting])
    loader.find_plans()
    loader.save_mappings(for_claims=True)
    for arrival in contents.arrivals:
        if arrival.day > as_of:
            loader.leave_out(arrival, as_of)
        elif arrival.plan:
            loader.receive(arrival, loader.plan_named(arrival.plan))
        else:
            loader.load_member_list(arrival)
    loader.finish_files()
    loader.load_tables(waiting)
    return loader.report()


class _Loader:
    def __init__(
        self, folder: Path, state: State, contents: Contents, further_mappings: Sequence[Path]
    ) -> None:
        self.folder, self.state, self.contents = folder, state, contents
        self.loaded = Loaded(problems=list(contents.notes))
        self.plans: dict[str, Plan] = {}
        names = {path.relative_to(folder).as_posix(): path for path in contents.mappings}
        names |= {str(path): path for path in further_mappings}
        self.mappings = {name: MappingFile.read(path) for name, path in names.items()}
        for name, file in self.mappings.items():
            check_mapping(file.mapping, name)
        self.for_listed_files = {name for a in contents.arrivals for name in a.entry.mappings}
        for name in self.for_listed_files - self.mappings.keys():
            message = f"It lists {name}, which is not in the folder."
            raise BadInput.at(manifest.NAME, "missing_mapping", message)

    def save_mappings(self, *, for_claims: bool) -> None:
        for name, file in self.mappings.items():
            if name in self.for_listed_files or for_claims != (file.table == ENCOUNTERS.key):
                continue
            plans: list[Plan | None] = [None]
            if for_claims:
                plans = [self.plan_named(file.plan, name)] if file.plan else [*self.plans.values()]
            for plan in plans:
                save_mapping(state=self.state, plan=plan, mapping=file.mapping, by=None)

    def find_plans(self) -> None:
        self.plans = {plan_key(plan.code): plan for plan in self.state.plans.all()}
        for code in {arrival.plan for arrival in self.contents.arrivals if arrival.plan}:
            self.plan_named(code)

    def plan_named(self, code: str, where: str = "") -> Plan:
        """In a folder's name, a character that a file system forbids is written as in a URL."""
        if plan := self.plans.get(plan_key(code)) or self.plans.get(plan_key(unquote(code))):
            return plan
        what = "This mapping is" if where else "This folder is named"
        message = f"{what} for a plan that is not in the plans table."
        raise BadInput.at(where or f"encounters/{code}", "unknown_plan", message)

    def load_tables(self, kinds: list[str]) -> None:
        dated = any(not arrival.plan for arrival in self.contents.arrivals)
        for kind in kinds:
            for path in self.contents.tables[kind]:
                if kind == code_lists.KIND:  # its folders name its list and its days
                    self._load_table(
                        kind, Upload.at(path, path.relative_to(self.folder).as_posix())
                    )
                elif not (kind == "enrollment" and dated and self._has_loaded(path)):
                    self._load_table(kind, Upload.at(path))

    def _has_loaded(self, member_list: Path, **also: object) -> bool:
        """Loaded a second time, an old list would undo those that came after it."""
        with member_list.open("rb") as file:
            sha256 = hashlib.file_digest(file, "sha256").hexdigest()
        lists = ReferenceFile.unscoped.filter(state=self.state, kind="enrollment", sha256=sha256)
        return lists.filter(status=ReferenceFile.Status.LOADED, **also).exists()

    def load_member_list(self, arrival: Arrival) -> None:
        at, name = self._time_of(arrival), arrival.entry.path
        if self._has_loaded(arrival.path, received_at=at, name=name[-200:]):
            return
        self.finish_files()  # those that came earlier are judged without this list
        self._load_table("enrollment", Upload.at(arrival.path, name), at, arrival.entry.complete)

    def _load_table(
        self, kind: str, upload: Upload, at: datetime | None = None, complete: bool = False
    ) -> None:
        source = receive_reference(
            state=self.state,
            kind=kind,
            upload=upload,
            by=None,
            replaces_all=complete,
            received_at=at,
        )
        jobs.finish(lanes=(reference.lane_of(self.state.pk),))
        source.refresh_from_db()
        problems = [Problem(**problem) for problem in source.problems]
        if source.status == ReferenceFile.Status.REFUSED:
            raise BadInput(*problems)
        self.loaded.problems += problems
        self.finish_files()  # claims that waited for these members are judged again

    def leave_out(self, arrival: Arrival, as_of: date) -> None:
        if not arrival.plan:
            message = f"This member list came after {as_of}, so it is not used."
            self.loaded.problems.append(
                Problem("later_list", arrival.entry.path, message, fatal=False)
            )

    def _time_of(self, arrival: Arrival) -> datetime:
        """Return the manifest's time if it is on the folder's day, or else noon."""
        at = arrival.entry.received_at
        if at and at.astimezone(self.state.zone).date() == arrival.day:
            return at
        return datetime.combine(arrival.day, time(12), self.state.zone)

    @transaction.atomic
    def receive(self, arrival: Arrival, plan: Plan) -> None:
        name, at = arrival.entry.path, self._time_of(arrival)
        refused = Submission.unscoped.filter(plan=plan, status=Submission.Status.REFUSED)
        if arrival.entry.refused and refused.filter(received_at=at, name=name[-200:]).exists():
            self.loaded.already_had += 1
            return
        submission, new = actions.receive(
            plan=plan, upload=Upload.at(arrival.path, name), by=None, received_at=at
        )
        if not new:
            self.loaded.already_had += 1
            if submission.name != name:
                message = f"It has the same bytes as {submission.name}, so it is counted once."
                self.loaded.problems.append(Problem("same_bytes", name, message, fatal=False))
            return
        self.loaded.submissions.append(submission)
        for listed in arrival.entry.mappings:
            mapping = self.mappings[listed].mapping
            saved = save_mapping(
                state=self.state, plan=plan, mapping=mapping, by=None, remember=False
            )
            saved.submissions.add(submission)
        if arrival.entry.refused:
            message = f"The state refused this file when it came: {arrival.entry.refused}"
            submission.problems = [asdict(Problem("refused_on_receipt", name, message))]
            submission.status = Submission.Status.REFUSED
            submission.save()
            audit.record("submission.refused", by=None, about=submission)

    def finish_files(self) -> None:
        jobs.finish(lanes=tuple(processing.lane_of(plan.pk) for plan in self.plans.values()))

    def report(self) -> Loaded:
        loaded = self.loaded
        for submission in loaded.submissions:
            submission.refresh_from_db()
            loaded.problems += [Problem(**problem) for problem in submission.problems]
            if submission.test:
                message = "This is a test file, so it is not counted."
                loaded.problems.append(Problem("test_file", submission.name, message, fatal=False))
        return loaded
