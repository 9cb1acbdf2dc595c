from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings

from portal.management.base import PlanwatchCommand
from portal.problems import BadInput, Problem
from portal.recovery import backing_up, encryption, schema, verifying


class Command(PlanwatchCommand):
    help = "Copy the database and the files into a new folder. The portal can keep running."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("folder", type=Path)
        parser.add_argument(
            "--reuse",
            type=Path,
            metavar="BACKUP",
            help="an earlier backup on the same disk, whose files are linked to instead of copied",
        )
        parser.add_argument(
            "--encrypt-to",
            action="append",
            metavar="KEY",
            help="an age or SSH public key, or a file of them; may be repeated",
        )

    @schema.plain_errors()
    def handle(self, *, folder: Path, reuse: Path | None, **options: Any) -> None:
        keys = encryption.public_keys(options.get("encrypt_to") or settings.BACKUP_PUBLIC_KEYS)
        manifest = backing_up.back_up(folder, earlier=reuse, keys=keys)
        self.stdout.write(f"Backed up {manifest.contents} to {folder}.")
        for checkpoint in manifest.checkpoints:
            self.stdout.write(f"Checkpoint {checkpoint}")
        if keys:
            self.stdout.write("It is encrypted, and cannot be restored without the private key.")
        else:
            self.stdout.write("It holds patients' records and is not encrypted. See --encrypt-to.")
        self.stdout.write("It does not hold the secret key: keep that apart.")
        if lost := verifying.lost_before(manifest):
            last = "The backup can be restored, but the installation has lost those files."
            raise BadInput(*lost, Problem("lost", "", last))
