"""Parse the pieces of a large 837 on every core, and those of a small one right here."""

from collections import deque
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from queue import SimpleQueue

from portal import cores
from portal.formats import limits
from portal.formats.parser_process import ParserProcess, is_bulk, parse_task
from portal.formats.staging import Part
from portal.formats.x12.claims import SetFacts, parse_to_part
from portal.formats.x12.pieces import Piece

# Below this, starting processes costs more than it saves.
PARALLEL_FROM_BYTES = 8 * limits.MB
_TASK_BYTES = 2 * limits.MB
_PROCESSES = min(cores.for_one_job(), 8)


class ClaimParsers:
    def __init__(
        self,
        folder: Path,
        size: int,
        on_facts: Callable[[SetFacts], None],
        on_small_part: Callable[[Part], None] | None = None,
    ) -> None:
        """`on_small_part` takes the claims of a small file, in place of their being written."""
        self._folder, self._on_small_part = folder, on_small_part
        self._on_facts = on_facts
        self._pieces: list[Piece] = []
        self._bytes = self._first_claim = 0
        self._running: deque[Future[list[SetFacts]]] = deque()
        self._pool = None
        self._processes: list[ParserProcess] = []
        self._free: SimpleQueue[ParserProcess] = SimpleQueue()
        if size >= PARALLEL_FROM_BYTES and _PROCESSES > 1:
            # Each thread only hands pieces to a process and waits for its answer.
            self._pool = ThreadPoolExecutor(_PROCESSES)
            self._processes = [ParserProcess() for _ in range(_PROCESSES)]
            for process in self._processes:
                self._free.put(process)

    def add(self, piece: Piece, first_claim: int) -> None:
        if not self._pieces:
            self._first_claim = first_claim
        self._pieces.append(piece)
        self._bytes += len(piece.body)
        if self._bytes >= _TASK_BYTES:
            self._start_task()

    def finish(self) -> None:
        self._start_task()
        self._wait(leave=0)

    def close(self) -> None:
        for process in self._processes:
            process.kill()
        if self._pool:
            self._pool.shutdown(cancel_futures=True)
        while self._processes:
            self._processes.pop().close()

    def _parse_elsewhere(self, *arguments: object) -> list[SetFacts]:
        process = self._free.get()
        try:
            return process.parse(*arguments)
        finally:
            self._free.put(process)

    def _start_task(self) -> None:
        pieces, self._pieces, self._bytes = self._pieces, [], 0
        if not pieces:
            return
        if self._pool:
            self._running.append(
                self._pool.submit(self._parse_elsewhere, pieces, self._first_claim, self._folder)
            )
            self._wait(leave=_PROCESSES * 2)
        elif self._on_small_part and not is_bulk(pieces):
            part, facts = parse_to_part(pieces, self._first_claim)
            self._on_small_part(part)
            self._report(facts)
        else:
            self._report(parse_task(pieces, self._first_claim, self._folder))

    def _wait(self, leave: int) -> None:
        while len(self._running) > leave:
            self._report(self._running.popleft().result())

    def _report(self, facts: list[SetFacts]) -> None:
        for fact in facts:
            self._on_facts(fact)
