from argparse import ArgumentParser
from typing import Any

from django.db import transaction

from portal.management.base import PlanwatchCommand
from portal.signin import second_factor, trail
from portal.signin.selectors import person_with


class Command(PlanwatchCommand):
    help = "Remove a person's second factor, end their sessions and tokens, and unlock them."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("email")

    def handle(self, *, email: str, **options: Any) -> None:
        self.prepare_database()
        person = person_with(email)
        with transaction.atomic():
            revoked = second_factor.remove(person)
            trail.record("second_factor.reset", person, themselves=False)
            trail.warn(person, "The operator reset your two-step sign-in", revoked)
        self.stdout.write(f"{person.email} has no second factor now, and is signed out everywhere.")
        if revoked:
            self.stdout.write("Their API tokens and calendar feeds are revoked.")
