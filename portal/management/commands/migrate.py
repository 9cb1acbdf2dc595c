from typing import Any

from django.core.management.commands import migrate
from django.db import connection

from portal import fresh_database
from portal.operations import migration_lock


class Command(migrate.Command):
    """Django's own command, which first gives an empty database today's tables in one step."""

    @migration_lock.held()
    def handle(self, *args: Any, **options: Any) -> None:
        particular = ("app_label", "fake", "plan", "check_unapplied", "prune")
        if not any(map(options.get, particular)) and fresh_database.is_empty():
            fresh_database.install()
            if options["verbosity"]:
                self.stdout.write(f"Created the tables in {connection.settings_dict['NAME']}.")
        else:
            super().handle(*args, **options)
