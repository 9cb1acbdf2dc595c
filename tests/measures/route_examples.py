"""For tests/test_every_route.py: arguments that lead each route to something of plan A's."""

from datetime import date

from measures.actions import exclusions
from measures.models import AdoptedStandards
from measures.scorecards import earlier_exports
from measures.standards import actions


def examples(world):
    result = world.result("volume.emergency", "2016Q3", "CFC")
    on_a_card = ["scorecard"]
    on_a_card += [
        f"scorecard-{step}" for step in ("run", "finalize", "versions", "keep", "download")
    ]
    on_a_card += [f"api-scorecards-{s}" for s in ("detail", "finalize", "restate", "versions")]
    on_a_card += [f"api-scorecards-{s}" for s in ("keep", "download", "trends")]
    on_a_card += ["scorecard-reproduce", "scorecard-folder", "api-scorecards-folder"]
    day = date(2016, 7, 1)
    outage = exclusions.declare_outage(
        first_day=day, last_day=day, reason="Down", plan=world.plan, by=world.member("reviewer")
    )
    on_an_outage = ["outage-withdraw", "api-exclusions-detail", "api-exclusions-withdraw"]
    adopted = AdoptedStandards.unscoped.create(
        rulebook=result.run.rulebook,
        working=actions.propose(world.state, result.span).model_dump(mode="json"),
    )
    export = earlier_exports.keep([], result.span, world.member("reviewer"))
    on_an_export = ["publication-discard", "api-publications-detail", "api-publications-discard"]
    return {
        **{name: {"pk": export.pk} for name in on_an_export},
        "standards-adopted": {"pk": adopted.pk},
        **{name: {"pk": result.run.scorecard_id} for name in on_a_card},
        **{name: {"pk": outage.pk} for name in on_an_outage},
        **{name: {"pk": result.pk} for name in ("result", "api-results-detail")},
        **{name: {"pk": result.pk, "key": "units"} for name in ("result-rows", "api-results-rows")},
    }
