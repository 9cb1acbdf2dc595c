"""What the commands share: bad input ends with a message and status 1, never a traceback."""

import os
import sys
from argparse import ArgumentParser, ArgumentTypeError
from datetime import date
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, call_command
from django.db import OperationalError, connection

from portal import fresh_database
from portal.periods import Period
from portal.problems import BadInput, Conflict


class PlanwatchCommand(BaseCommand):
    requires_system_checks: list[str] = []
    suppressed_base_arguments = {
        "--version", "--verbosity", "--settings", "--pythonpath", "--traceback", "--no-color",
        "--force-color",
    }  # fmt: skip

    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            return super().execute(*args, **options)
        except (BadInput, Conflict) as error:
            print(error, file=sys.stderr)
        except BrokenPipeError:  # as under `| head`
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        except OSError as error:
            print(f"{error.filename or 'planwatch'}: {error.strerror}.", file=sys.stderr)
        sys.exit(1)

    def prepare_database(self) -> None:
        try:
            connection.ensure_connection()
        except OperationalError as error:
            raise CommandError(f"The database cannot be reached: {error}") from error
        call_command("migrate", verbosity=0, interactive=False, skip_checks=True)

    def prepare_throwaway_database(self) -> None:
        if fresh_database.is_empty():
            fresh_database.create_tables()
        else:
            self.prepare_database()


def add_identity_argument(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--identity", type=Path, metavar="FILE", help="the private key of an encrypted backup"
    )


def period_argument(text: str) -> Period:
    try:
        return Period.parse(text)
    except ValueError as error:
        raise ArgumentTypeError(str(error)) from error


def date_argument(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError as error:
        raise ArgumentTypeError(f'"{text}" is not a date. Write it as 2016-12-31.') from error


def port_argument(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise ArgumentTypeError(f'"{text}" is not a port. Use 0 to 65535.')
    return int(text)


def count_argument(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise ArgumentTypeError(f'"{text}" is not a whole number of 1 or more.')
    return int(text)
