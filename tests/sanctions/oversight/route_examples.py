"""For tests/test_every_route.py."""


def examples(world):
    return {"api-exposure-detail": {"pk": world.plan.pk}}
