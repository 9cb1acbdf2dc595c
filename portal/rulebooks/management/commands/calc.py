import json
import sys
from argparse import ArgumentParser
from decimal import Decimal
from pathlib import Path
from typing import Any

from portal.formats.encodings import decoded
from portal.management.base import PlanwatchCommand
from portal.problems import BadInput
from portal.rulebooks import loading
from portal.rulebooks.calculations import calculate


class Command(PlanwatchCommand):
    help = "Apply one rule to a JSON object of inputs, or to a list of them, and print the outputs."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("rulebook", help="a shipped rulebook, or a path")
        parser.add_argument("rule")
        parser.add_argument("file", help="a JSON file, or - for standard input")
        parser.add_argument("--json", action="store_true", help="the output is always JSON")

    def handle(self, *, rulebook: str, rule: str, file: str, **options: Any) -> None:
        rules = loading.load(rulebook)
        name = "standard input" if file == "-" else file
        content = sys.stdin.buffer.read() if file == "-" else Path(file).read_bytes()
        try:
            given = json.loads(decoded(content), parse_float=Decimal)
        except json.JSONDecodeError as error:
            where = f"{name}, line {error.lineno}, column {error.colno}"
            raise BadInput.at(where, "bad_json", f"This is not JSON: {error.msg}.") from error
        outputs: Any
        if isinstance(given, list):
            outputs = [
                calculate(rules, rule, item, f"{name}, item {n}") for n, item in enumerate(given, 1)
            ]
        else:
            outputs = calculate(rules, rule, given, name)
        self.stdout.write(json.dumps(outputs, indent=2, default=_as_text))


def _as_text(value: object) -> str:
    return f"{value:f}" if isinstance(value, Decimal) else str(value)
