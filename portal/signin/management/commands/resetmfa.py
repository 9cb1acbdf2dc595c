from argparse import ArgumentParser
from typing import Any

from django.db import transaction

from portal.accounts.models import Person
from portal.management.base import PlanwatchCommand
from portal.problems import BadInput
from portal.signin import second_factor, trail


class Command(PlanwatchCommand):
    help = "Remove a person's second factor, end their sessions and unlock their account."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("email")

    def handle(self, *, email: str, **options: Any) -> None:
        self.prepare_database()
        person = Person.objects.filter(email=email.strip().lower()).first()
        if person is None:
            raise BadInput.at(email, "unknown_person", "Nobody has this e-mail address.")
        with transaction.atomic():
            second_factor.remove(person)
            trail.record("second_factor.reset", person, themselves=False)
            trail.warn(person, "The operator reset your two-step sign-in")
        self.stdout.write(f"{person.email} has no second factor now, and is signed out everywhere.")
