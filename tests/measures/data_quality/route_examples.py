from measures.data_quality import analysis
from measures.data_quality.explanations import Explanation, MonthChange
from measures.data_quality.models import DriftAlert, DriftAnalysis
from measures.federal_checks import runs, selectors


def examples(world):
    plan = world.plan
    for step in (runs.refresh, analysis.count, analysis.judge):
        step(plan.pk)
    result = max(selectors.results_of_plans([plan]), key=lambda each: each.errors)
    months = [MonthChange(month="2016-07", observed=4, expected=0, total=4)]
    alert = DriftAlert.unscoped.create(
        plan=plan,
        kind=DriftAlert.Kind.BLANK_FIELD,
        subject="professional.diagnosis_code",
        label="principal diagnosis on professional claims",
        first_month="2016-07",
        last_month="2016-07",
        encounters=4,
        detail=Explanation(months=months).model_dump(mode="json"),
        raised_on=world.state.today(),
    )
    on_an_alert = [f"data-quality-alert{step}" for step in ("", "-dismiss", "-reopen")]
    on_an_alert += [f"api-drift_alerts-{step}" for step in ("detail", "rows", "dismiss", "reopen")]
    return {
        **{name: {"pk": alert.pk} for name in on_an_alert},
        **{name: {"pk": plan.pk} for name in ("data-quality-plan", "data-quality-volume")},
        "data-quality-check": {"pk": plan.pk, "month": str(result.month), "key": result.check.key},
        "api-drift_analyses-detail": {"pk": DriftAnalysis.unscoped.get(plan=plan).pk},
    }
