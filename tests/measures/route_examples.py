"""For tests/test_every_route.py: arguments that lead each route to something of plan A's."""


def examples(world):
    result = world.result("volume.emergency", "2016Q3", "CFC")
    card = {"pk": result.run.scorecard_id}
    return {
        **dict.fromkeys(["scorecard", "scorecard-run", "api-scorecards-detail"], card),
        **{name: {"pk": result.pk} for name in ("result", "api-results-detail")},
        **{name: {"pk": result.pk, "key": "units"} for name in ("result-rows", "api-results-rows")},
    }
