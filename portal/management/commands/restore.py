from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from portal.management.base import PlanwatchCommand, add_identity_argument
from portal.recovery import encryption, restoring, schema, verifying


class Command(PlanwatchCommand):
    help = "Load a backup, made by this release or an earlier one, into an empty installation."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("folder", type=Path)
        add_identity_argument(parser)

    @schema.plain_errors()
    def handle(self, *, folder: Path, **options: Any) -> None:
        manifest = restoring.restore(folder, encryption.private_keys(options.get("identity")))
        self.stdout.write(
            f"Restored {manifest.contents}, as of {manifest.made_at:%Y-%m-%d %H:%M} UTC."
        )
        for problem in verifying.lost_before(manifest):
            self.stderr.write(str(problem))
        if not restoring.has_its_secret_key(manifest):
            self.stderr.write(
                "The backup was made under another secret key. Authenticator apps, recovery codes, "
                "SFTP and webhooks will not work until you set that key as PLANWATCH_SECRET_KEY, or "
                "add it to PLANWATCH_OLD_SECRET_KEYS. Nothing else that is stored depends on it."
            )
