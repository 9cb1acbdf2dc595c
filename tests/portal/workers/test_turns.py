from itertools import count

from portal.activity.models import Job
from portal.workers.turns import Turns

_ids = count(1)


def job(lane, **fields):
    return Job(pk=next(_ids), lane=lane, **fields)


def started(turns, lanes, elsewhere=()):
    due, here = [job(lane) if isinstance(lane, str) else lane for lane in lanes], []
    while chosen := turns.next(due, here, elsewhere):
        due.remove(chosen)
        here.append(chosen)
        turns.note(chosen)
    return [each.lane for each in here]


def test_one_plan_takes_half_the_places_at_most():
    own = ["intake:1", "runs:1", "money:1", "pends:1"]

    assert started(Turns(4), own) == ["intake:1", "runs:1"]
    assert started(Turns(4), [*own, "intake:2"]) == ["intake:1", "intake:2", "runs:1"]


def test_heavy_work_and_a_slow_mail_server_leave_room_for_deadlines():
    lanes = ["intake:1", "intake:2", *(f"mail:{n}" for n in range(9)), "day:1"]

    assert started(Turns(1), lanes) == ["intake:1", "mail:0", "mail:1", "mail:2", "mail:3", "day:1"]


def test_a_plan_with_many_files_waits_for_each_other_plan_in_turn():
    turns, many = Turns(1), job("intake:1")
    others = [job("intake:2"), job("intake:3")]

    assert [started(turns, [many, *others]) for _ in range(4)] == [
        [f"intake:{plan}"] for plan in (1, 2, 3, 1)
    ]
    assert started(Turns(1), [many, *others], elsewhere=[job("runs:1")]) == ["intake:2"]


def test_jobs_that_went_down_twice_with_a_worker_run_apart():
    def orphan(plan, attempts):
        return job(f"intake:{plan}", status="running", attempts=attempts, error="WorkerLost")

    turns, on_its_third_try = Turns(4), [orphan(1, 3)]

    assert turns.next([orphan(2, 2)], on_its_third_try, []) is None
    assert turns.next([orphan(2, 1)], on_its_third_try, [])
    assert turns.next([orphan(2, 2)], [], [])
