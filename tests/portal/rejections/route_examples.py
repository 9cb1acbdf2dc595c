"""For tests/test_every_route.py: a file with two errors, and two causes of rejection in the state."""

from tests.support.claims import visit


def examples(world):
    def faulty():
        return visit("STRANGER"), visit(served="not a date")

    world.submit(*faulty(), plan="B")
    return {"api-submissions-errors": {"pk": world.submit(*faulty(), dry_run=True).pk}}
