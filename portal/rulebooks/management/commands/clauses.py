from typing import Any

from portal.management.base import PlanwatchCommand
from portal.rulebooks import clauses


class Command(PlanwatchCommand):
    help = (
        "Print, as Markdown, each clause of the shipped rulebooks and the rule that implements it."
    )

    def handle(self, **options: Any) -> None:
        self.stdout.write(clauses.page(), ending="")
