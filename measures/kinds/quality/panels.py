"""What a quality measure adds to its result's page."""

from typing import Any

from measures.filings import care_gaps as gaps
from measures.filings import comparison
from measures.filings.models import FigureEntry, RiskAdjustment
from measures.models import Result
from portal.accounts.models import Member


def context(result: Result, member: Member, *, care_gaps: bool) -> dict[str, Any]:
    plan = result.run.scorecard.plan
    about = {"plan": plan, "measure": result.measure, "period": result.period}
    entries = FigureEntry.visible_to(member).filter(
        **{f"figure__{name}": value for name, value in about.items()}
    )
    facts = result.run.inputs["facts"].get(result.measure, {}).get(result.period, {})
    adjustments = RiskAdjustment.visible_to(member).filter(pk=(facts.get("risk") or {}).get("id"))
    return {
        "result": result,
        "plan": plan,
        "gaps": gaps.summary(result) if care_gaps else None,
        "chart": comparison.chart(member, result.measure, result.period, including=result),
        "entry": entries.order_by("pk").last(),
        "adjustment": adjustments.first(),
    }
