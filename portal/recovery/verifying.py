"""Check an installation, or a backup of one. Nothing here writes."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from django.apps import apps
from django.db import connection

from portal import append_only, storage
from portal.accounts.models import State
from portal.activity.audit import chain_check
from portal.activity.audit.chain import Checkpoint
from portal.problems import Conflict, Problem
from portal.recovery import files, references, schema
from portal.recovery.encryption import NO_KEYS, Keys
from portal.recovery.manifest import Manifest, files_in, table_in
from portal.storage.store import sha256_of


@dataclass
class Report:
    checked: list[str] = field(default_factory=list)
    checkpoints: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)


def require_current_schema() -> None:
    if set(schema.of_installation()) != schema.known():
        raise Conflict("The database is from an earlier release. Run `planwatch migrate` first.")


def check_files(report: Report) -> None:
    store = storage.current()
    listed = references.listed_in(schema.tables_in(apps).values())
    sizes, faults = files.check(store, {*listed, *store.listing()})
    report.checked.append(
        f"Files in {store}: {len(sizes):,} match their hashes ({sum(sizes.values()) / 10**6:,.1f} "
        f"MB). The database lists {len(listed):,}."
    )
    for key, fault in files.with_owners(faults, listed).items():
        report.problems.append(Problem("file", key, fault))


def check_trail(report: Report, kept: Sequence[Checkpoint]) -> None:
    states = {state.slug: state for state in State.unscoped.order_by("slug")}
    for slug in sorted({checkpoint.state for checkpoint in kept} - states.keys()):
        message = "A checkpoint names this state, but the installation does not have it."
        report.problems.append(Problem("audit", slug, message))
    for slug, state in states.items():
        own = [checkpoint for checkpoint in kept if checkpoint.state == slug]
        verdict = chain_check.check(state, own)
        line = f"Audit trail of {state}: sound up to event {verdict.sound:,}."
        if verdict.fault:
            report.problems.append(Problem("audit", f"Audit trail of {state}", verdict.fault))
        elif verdict.end:
            report.checkpoints.append(str(verdict.end))
            if own:
                line += " It matches what you kept."
        if verdict.waiting:
            line += f" Not yet linked: {verdict.waiting:,}."
        report.checked.append(line)
    for guarded in append_only.declared():
        if not guarded.in_force(connection):
            message = "The triggers that keep this table append-only are missing or disabled."
            report.problems.append(Problem("triggers", guarded.table, message))


def check_backup(report: Report, backup: Path, keys: Keys = NO_KEYS) -> None:
    manifest = Manifest.read(backup, keys)
    report.checked.append(f"Backup of {manifest.made_at:%Y-%m-%d %H:%M} UTC: {manifest.contents}.")
    report.checkpoints += manifest.checkpoints
    report.problems += faults_in_backup(backup, manifest, keys) + lost_before(manifest)


def faults_in_backup(backup: Path, manifest: Manifest, keys: Keys = NO_KEYS) -> list[Problem]:
    found = {}
    for name, saved in manifest.tables.items():
        path = table_in(backup, name, keys)
        if not path.is_file():
            found[path] = files.MISSING
        elif sha256_of(path) != saved.sha256:
            found[path] = files.DAMAGED
    copies = files_in(backup, keys)
    _, faults = files.check(copies, manifest.files)
    found |= {copies.path_of(key): fault for key, fault in faults.items()}
    return [Problem("damaged", str(path), fault) for path, fault in found.items()]


def lost_before(manifest: Manifest) -> list[Problem]:
    return [
        Problem("lost", key, f"{fault} So the backup does not have it.")
        for key, fault in manifest.lost.items()
    ]
