import json
import sys
from argparse import ArgumentParser
from datetime import date
from pathlib import Path
from typing import Any

from django.conf import settings

from measures.scorecards import report
from measures.scorecards.reproduction import comparison
from portal.management.base import PlanwatchCommand, date_argument, period_argument
from portal.periods import Period
from portal.problems import BadInput
from portal.rulebooks.actions import create_state
from portal.rulebooks.models import rules_of
from portal.storage import throwaway
from portal.submissions.intake.folders import load_folder


class Command(PlanwatchCommand):
    help = (
        "Run the portal's pipeline over a folder in a throwaway data folder, and print the results."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("folder", type=Path)
        parser.add_argument("--rulebook", required=True, help="a shipped rulebook, or a path")
        parser.add_argument(
            "--period",
            required=True,
            type=period_argument,
            help="2016, FY2017, 2016Q3, 2016-07 or 2016-W27",
        )
        parser.add_argument(
            "--as-of",
            type=date_argument,
            help="leave out files received later; a file counts as received at noon on its folder's day",
        )
        parser.add_argument("--json", action="store_true")
        parser.add_argument(
            "--contract-only",
            action="store_true",
            help="leave out the federal checks that the rulebook includes only for monitoring",
        )
        parser.add_argument(
            "--mapping",
            type=Path,
            action="append",
            default=[],
            help="a saved column mapping, as JSON; may be repeated",
        )

    def handle(
        self, *, folder: Path, rulebook: str, period: Period, as_of: date | None, **options: Any
    ) -> None:
        settings.WAKE_WORKERS = False
        self.prepare_throwaway_database()
        state = create_state(rulebook=rulebook)
        as_of = as_of or state.today()
        if period.is_fiscal:
            try:
                period = Period.parse(period.name, rules_of(state).calendar.year_starts)
            except ValueError as error:
                raise BadInput.at("--period", "bad_period", str(error)) from error
        with throwaway.installation():
            loaded = load_folder(folder, state, as_of, options["mapping"])
        portal = comparison.PortalScorecard.in_folder(folder)
        for problem in loaded.problems:
            print(f"{'Refused' if problem.fatal else 'Note'}: {problem}", file=sys.stderr)
        scored = report.score(state, period, as_of, with_checks=not options["contract_only"])
        scored["refused"] = [
            {"code": p.code, "where": p.where, "message": p.message}
            for p in loaded.problems
            if p.fatal
        ]
        if portal and (differences := portal.differences_from(scored)) is not None:
            scored["differences"] = differences
            for line in comparison.in_words(differences):
                print(f"Note: {line}", file=sys.stderr)
        self.stdout.write(
            json.dumps(scored, indent=2) if options["json"] else "\n".join(report.in_words(scored))
        )
