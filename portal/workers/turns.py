"""Which job a worker starts next.

E-mail, deadlines and heavy work each have places of their own, so none can crowd out another.
Within each, plans take turns.
"""

from collections import Counter
from collections.abc import Collection
from itertools import count

from portal.activity import lanes, leases
from portal.activity.models import Job

HEAVY = "heavy"
_QUICK_PLACES = {lanes.MAIL: 4, lanes.DAY: 2}


def sort_of(job: Job) -> str:
    kind = lanes.kind_of(job.lane)
    return kind if kind in _QUICK_PLACES else HEAVY


class Turns:
    def __init__(self, concurrency: int) -> None:
        self._places = _QUICK_PLACES | {HEAVY: concurrency}
        # A plan has several lanes, and they must leave room for other plans.
        self._most_for_one = max(1, concurrency // 2)
        self._last_turn: dict[object, int] = {}
        self._clock = count(1)

    def next(self, due: list[Job], here: Collection[Job], elsewhere: Collection[Job]) -> Job | None:
        """`here` are running in this worker, and `elsewhere` in others."""
        busy = Counter(lanes.owner_of(job.lane) for job in [*here, *elsewhere])

        def rank(job: Job) -> tuple[int, ...]:
            owner = lanes.owner_of(job.lane)
            last = self._last_turn
            return busy[owner], last.get(owner, 0), last.get(job.lane, 0), job.pk

        return min((job for job in due if self._has_room(job, here)), key=rank, default=None)

    def note(self, started: Job) -> None:
        turn = next(self._clock)
        self._last_turn[started.lane] = self._last_turn[lanes.owner_of(started.lane)] = turn

    def _has_room(self, job: Job, here: Collection[Job]) -> bool:
        alike = [other for other in here if sort_of(other) == sort_of(job)]
        owner = lanes.owner_of(job.lane)
        own = sum(lanes.owner_of(other.lane) == owner for other in alike)
        if len(alike) >= self._places[sort_of(job)] or own >= self._most_for_one:
            return False
        # Of jobs that went down twice with a whole worker, one may be the cause. They run apart,
        # so that it alone is set aside.
        suspect = job.status == Job.Status.RUNNING and job.attempts >= 2
        return not (suspect and any(o.error == leases.WORKER_LOST and o.attempts > 2 for o in here))
