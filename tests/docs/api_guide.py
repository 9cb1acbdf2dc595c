"""Run the API guide's examples against a server, as they are written."""

import json
import os
import subprocess
import sys

from tests.docs.pages import blocks_of
from tests.support import needs

GUIDE = needs.ROOT / "docs/guides/api.md"


def run_examples(address, token, folder, after_each=lambda: None):
    """Return what they print. Each must succeed, and every list that one asks for must have rows.

    The folder needs a july.837.
    """
    (folder / "schedule.txt").write_text("The vendor resends on the first of the month.")
    environment = {"PATH": os.environ["PATH"], "API": f"{address}/api/v1", "TOKEN": token}
    curl = f'set -e; curl() {{ {needs.program("curl")} --fail-with-body -sS "$@"; echo; }}\n'
    printed = ""
    for language, text in blocks_of(GUIDE):
        command = {"sh": ["bash", "-c", curl + text], "python": [sys.executable, "-c", text]}
        done = subprocess.run(
            command[language],
            env=environment,
            cwd=folder,
            capture_output=True,
            text=True,
            timeout=300,
        )
        assert done.returncode == 0 and done.stdout.strip(), text + done.stdout + done.stderr
        if language == "sh":
            answers = [json.loads(line) for line in done.stdout.splitlines()]
            assert all(answer.get("results", answer) for answer in answers), text + done.stdout
        printed += done.stdout
        after_each()
    return printed
