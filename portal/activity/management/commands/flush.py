"""Django's command for emptying a development or test database, which the triggers would refuse."""

from typing import Any

from django.conf import settings
from django.core.management import CommandError
from django.core.management.commands import flush
from django.db import connections, transaction

from portal.activity.append_only import EVENTS, LINKS


class Command(flush.Command):
    def handle(self, *arguments: Any, **options: Any) -> None:
        if settings.PRODUCTION:
            raise CommandError("The audit trail is append-only, so production cannot be flushed.")
        connection = connections[options["database"]]
        guarded = [table for table in (EVENTS, LINKS) if table.in_force(connection)]
        with transaction.atomic(connection.alias):
            for table in guarded:
                table.remove(connection)
            super().handle(*arguments, **options)
            for table in guarded:
                table.install(connection)
