import json
import sys
from argparse import ArgumentParser, ArgumentTypeError
from pathlib import Path
from typing import Any

from django.core.management import CommandError

from portal.activity.audit.chain import Checkpoint
from portal.management.base import PlanwatchCommand, add_identity_argument
from portal.recovery import encryption, schema, verifying
from portal.recovery.manifest import Manifest
from portal.wording import counted


def checkpoint_argument(text: str) -> Checkpoint:
    try:
        return Checkpoint.parse(text)
    except ValueError as error:
        raise ArgumentTypeError(str(error)) from error


class Command(PlanwatchCommand):
    help = "Check the stored files and the audit trail, or check a backup. It changes nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("backup", nargs="?", type=Path, help="check this backup instead")
        parser.add_argument("--only", choices=["files", "audit"])
        parser.add_argument(
            "--checkpoint",
            action="append",
            default=[],
            type=checkpoint_argument,
            help="one kept earlier, which the audit trail must still match; may be repeated",
        )
        parser.add_argument(
            "--against", type=Path, metavar="BACKUP", help="use this backup's checkpoints too"
        )
        add_identity_argument(parser)
        parser.add_argument("--json", action="store_true", dest="as_json")

    @schema.plain_errors()
    def handle(
        self,
        *,
        backup: Path | None,
        only: str | None,
        checkpoint: list[Checkpoint],
        against: Path | None,
        as_json: bool,
        **options: Any,
    ) -> None:
        if (backup and only) or ((backup or only == "files") and (checkpoint or against)):
            message = "--only is for an installation, and checkpoints are for its audit trail."
            raise CommandError(message, returncode=2)
        if options.get("identity") and not (backup or against):
            raise CommandError("--identity opens a backup, so name one.", returncode=2)
        report, keys = verifying.Report(), encryption.private_keys(options.get("identity"))
        if backup:
            verifying.check_backup(report, backup, keys)
        else:
            verifying.require_current_schema()
            saved = Manifest.read(against, keys).checkpoints if against else []
            if only != "audit":
                verifying.check_files(report)
            if only != "files":
                verifying.check_trail(report, [*checkpoint, *map(Checkpoint.parse, saved)])
        self.stdout.write(_as_json(report) if as_json else _in_words(report))
        if report.problems:
            sys.exit(1)


def _as_json(report: verifying.Report) -> str:
    problems = [{"code": p.code, "where": p.where, "message": p.message} for p in report.problems]
    found = {"ok": not problems, "checkpoints": report.checkpoints, "problems": problems}
    return json.dumps(found, indent=2)


def _in_words(report: verifying.Report) -> str:
    count = len(report.problems)
    return "\n".join(
        [
            *report.checked,
            *(f"Checkpoint {checkpoint}" for checkpoint in report.checkpoints),
            *map(str, report.problems),
            f"Found {counted(count, 'problem')}." if count else "Nothing is wrong.",
        ]
    )
