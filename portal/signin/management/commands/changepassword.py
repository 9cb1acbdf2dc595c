"""It takes the place of Django's command, which would leave the person's tokens working."""

import getpass
from argparse import ArgumentParser
from typing import Any

from django.contrib.auth.password_validation import validate_password
from django.core.exceptions import ValidationError
from django.db import transaction

from portal.management.base import PlanwatchCommand
from portal.problems import BadInput
from portal.signin import credentials, lockout, trail
from portal.signin.selectors import person_with


class Command(PlanwatchCommand):
    help = "Set a person's password, end their sessions and revoke their API tokens."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("email")

    def handle(self, *, email: str, **options: Any) -> None:
        self.prepare_database()
        person = person_with(email)
        password = getpass.getpass("New password: ")
        if password != getpass.getpass("New password (again): "):
            raise BadInput.at("password", "mismatch", "The two passwords differ.")
        try:
            validate_password(password, person)
        except ValidationError as error:
            raise BadInput.at("password", "weak", " ".join(error.messages)) from error
        with transaction.atomic():
            person.set_password(password)
            person.save()
            lockout.lift(person.email, "password")
            trail.record("password.reset", person, themselves=False)
            trail.warn(person, "The operator reset your password", credentials.revoke_all(person))
        self.stdout.write(f"{person.email} has a new password, and no session or API token.")
