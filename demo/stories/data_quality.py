"""Have Ohio's federal checks and drift ready when the demo opens. The worker does the other states'."""

from demo.stage import Stage
from measures.data_quality import analysis
from measures.federal_checks import runs


def tell(stage: Stage) -> None:
    if stage.state.slug != "ohio":
        return
    plans = list(stage.state.plans.values_list("pk", flat=True))
    for step in (runs.refresh, analysis.count, analysis.judge):
        for plan in plans:
            step(plan)
