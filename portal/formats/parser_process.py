"""A process that parses pieces of an 837 for its parent, and ends when its parent does.

It is a plain subprocess, because a child of Celery's pool may not use `multiprocessing`.
"""

import os
import pickle
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

from portal.formats.x12.claims import SetFacts, parse_pieces
from portal.formats.x12.pieces import Piece

# Reading in bulk has a fixed cost, which fewer claims do not repay.
IN_BULK_FROM_CLAIMS = 500


def is_bulk(pieces: list[Piece]) -> bool:
    return sum(piece.claims for piece in pieces) >= IN_BULK_FROM_CLAIMS


def parse_task(pieces: list[Piece], first_claim: int, folder: Path) -> list[SetFacts]:
    """Write the pieces' claims as one staged part, by the quickest way that can read them."""
    if is_bulk(pieces):
        from portal.formats.x12.bulk.reading import parse_in_bulk  # slow to load

        if facts := parse_in_bulk(pieces, first_claim, folder):
            return facts
    return parse_pieces(pieces, first_claim, folder)


class ParserProcess:
    def __init__(self) -> None:
        root = str(Path(__file__).parents[2])
        search = os.pathsep.join(filter(None, [os.environ.get("PYTHONPATH"), root]))
        self._process = subprocess.Popen(
            [sys.executable, "-P", "-m", __name__],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": search},
        )

    def parse(self, *arguments: object) -> list[SetFacts]:
        """Return what `parse_task` returns, or raise what it raises."""
        requests, answers = self._process.stdin, self._process.stdout
        assert requests and answers
        try:
            pickle.dump(arguments, requests, pickle.HIGHEST_PROTOCOL)
            requests.flush()
            answer = pickle.load(answers)
        except (EOFError, BrokenPipeError, pickle.UnpicklingError) as error:
            raise RuntimeError("The process that was parsing the file stopped.") from error
        if isinstance(answer, Exception):
            raise answer
        return list(answer)

    def kill(self) -> None:
        self._process.kill()

    def close(self) -> None:
        with suppress(BrokenPipeError), self._process:
            self.kill()


def _serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with suppress(EOFError, BrokenPipeError, pickle.UnpicklingError):
        while True:
            arguments = pickle.load(sys.stdin.buffer)
            try:
                answer = pickle.dumps(parse_task(*arguments))
            except Exception as error:
                answer = pickle.dumps(error)
            sys.stdout.buffer.write(answer)
            sys.stdout.buffer.flush()


if __name__ == "__main__":
    _serve()
