"""Intake speed and memory: python -m tests.benchmarks.intake_speed [SIZE] [speed] [memory] [history]"""

import io
import multiprocessing
import sys
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal

from tests.benchmarks import harness
from tests.benchmarks.harness import clocked, report

SENT = date(2016, 10, 5)
MEMBERS = 200_000


def claims(count, prefix, members=MEMBERS, sent=SENT):
    """Professional claims of 1 to 4 lines. 1% name a stranger, and 2% replace or void another."""
    from demo.synthetic.care import CARE, Enrollee, Generator
    from demo.synthetic.claims import Line

    make, previous = Generator(prefix, prefix), None
    for number in range(count):
        member = f"M{make.random.randrange(members):011}" if number % 100 else "STRANGER"
        enrollee = Enrollee(member, "A", "CFC", date(1990, 1, 1), "F", "SAMPLE", "PAT")
        served = make.day(sent - timedelta(34), sent - timedelta(5))
        claim = make.claim(CARE["primary_specialist"], enrollee, served, sent)
        claim.lines += [
            Line(code, charge=Decimal(20), paid=Decimal(8))
            for code in ("36415", "85025", "81002")[: number % 4]
        ]
        claim.rendering, claim.diagnoses = claim.billing, ["J069", "I10"]
        if number % 50 == 49:
            claim = replace(
                previous, id=claim.id, original=previous.id, frequency="78"[number // 50 % 2]
            )
        yield (previous := claim)


def write(count, prefix, members=MEMBERS):
    from django.conf import settings

    from demo.synthetic.x12 import write_837

    path = settings.DATA_DIR / f"{prefix}.837"
    with path.open("w") as file:
        made = claims(count, prefix, members)
        file.writelines(write_837(made, "professional", sent=SENT, number=count))
    return path


def new_world(slug, members=MEMBERS):
    from demo.synthetic.care import provider_rows
    from tests.support.world import World

    world = World("ohio", slug=slug)
    world.enroll(*(f"M{number:011}" for number in range(members)))
    world.load("providers", provider_rows())
    return world


def stored(world, path):
    from portal.submissions import actions
    from portal.web.uploads import Upload

    return actions.receive(plan=world.plan, upload=Upload.at(path), by=None)[0]


def time_to_process(submission):
    """From the stored upload to adjudicated claims and written responses."""
    from portal.submissions.intake import processing

    with clocked() as clock:
        processing.process(submission.pk)
    submission.refresh_from_db()
    assert submission.accepted > submission.claims * 0.9, (submission.problems, submission.causes)
    return clock


def speed(size):
    import pyx12.params
    import pyx12.x12n_document

    def validate(file):
        with clocked() as clock:
            assert pyx12.x12n_document.x12n_document(
                pyx12.params.params(), str(file), io.StringIO(), None
            )
        return clock

    count, sampled = int(200_000 * size), max(200, int(2_000 * size))
    path, world = write(count, "L", count), new_world("speed", count)
    # Loading code and maps is held against neither, since a worker does so once.
    validate(write(1, "U"))
    start_up = harness.total(validate(write(1, "U")) for _ in range(2))
    time_to_process(stored(new_world("warm", 100), write(100, "W", 100)))
    # Half of its claims come before ours and half after, in case the machine's speed drifts.
    halves = [write(sampled // 2, prefix) for prefix in "ST"]
    before = validate(halves[0])
    with clocked() as floor, path.open() as file:
        for segment in file:
            segment.split("*")
    ours = time_to_process(stored(world, path))
    theirs = harness.total([before, validate(halves[1])])
    print(f"{count:,} claims, {path.stat().st_size / 1e6:.0f} MB: {ours}")
    print(f"pyx12 on {sampled:,} of the same: {theirs}")
    print(f"Only splitting it: {floor}; intake takes {ours.cpu / floor.cpu:.1f} times that CPU")
    ratio = count / ours.wall * (theirs.wall - start_up.wall) / sampled
    report("Claims a second, over pyx12's", f"{ratio:.0f}", "150 or more", ratio >= 150)
    print(f"The same in CPU time: {count / ours.cpu * (theirs.cpu - start_up.cpu) / sampled:.0f}")


def _alone(folder, pk, results):
    """In a process of its own, so that making the file does not count toward its memory."""
    import os

    import django

    os.environ |= {"PLANWATCH_DATA_DIR": folder, "DJANGO_SETTINGS_MODULE": "portal.settings"}
    django.setup()
    from django.conf import settings

    from portal.submissions.models import Submission

    settings.WAKE_WORKERS = False
    results.put(
        (time_to_process(Submission.unscoped.get(pk=pk)).wall, max(harness.peak_megabytes()))
    )


def memory(size):
    from django.conf import settings

    members = int(MEMBERS * size)
    context, measured = multiprocessing.get_context("spawn"), []
    for count in (int(70_000 * size), int(700_000 * size)):
        submission, results = (
            stored(new_world(f"of-{count}", members), write(count, f"N{len(measured)}", members)),
            context.SimpleQueue(),
        )
        process = context.Process(
            target=_alone, args=(str(settings.DATA_DIR), submission.pk, results)
        )
        process.start()
        process.join()
        assert process.exitcode == 0
        measured.append(results.get())
        print(f"{count:,} claims: {measured[-1][0]:.1f} s, {measured[-1][1]:.0f} MB")
    (small, _), (large, megabytes) = measured
    report(
        f"Largest process on {count:,} claims, MB",
        f"{megabytes:.0f}",
        "under 1,000",
        megabytes < 1000,
    )
    report(
        "Time for ten times the claims, over the smaller file's",
        f"{large / small:.1f}",
        "12 or less",
        large / small <= 12,
    )


def history(size):
    from portal.submissions import store
    from tests.benchmarks.history import store_copies

    count = int(200_000 * size)
    full = new_world("full", count)
    seed = stored(full, write(count, "H", count))
    time_to_process(seed)
    store_copies(seed, 49)
    path = write(1_000, "K", count)
    empty, loaded = (time_to_process(stored(w, path)) for w in (new_world("empty", count), full))
    held = sum(store.submissions_of(full.plan).values_list("claims", flat=True))
    print(f"1,000 claims into an empty plan: {empty}; into {held:,} encounters: {loaded}")
    harness.report_ratio("Into the full plan, over the empty one", loaded, empty, 3)


if __name__ == "__main__":
    harness.start()
    parts = {"speed": speed, "memory": memory, "history": history}
    sizes = [float(word) for word in sys.argv[1:] if word not in parts]
    for name in [word for word in sys.argv[1:] if word in parts] or parts:
        parts[name](sizes[0] if sizes else 1)
