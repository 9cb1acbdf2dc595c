"""For tests/test_every_route.py: arguments that lead each route to something of plan A's."""

from sanctions.corrective_actions import actions
from sanctions.corrective_actions.models import Finding


def examples(world):
    world.run("2016Q3")
    finding = Finding.unscoped.filter(plan=world.plan, status="open").first()
    notice = actions.send_notice(
        findings=[finding],
        area="Volume",
        severity="low",
        recommended_solution="Send them.",
        by=world.member("reviewer"),
    )
    return {
        **{name: {"pk": world.plan.pk} for name in ("notice-new", "findings-dismiss")},
        **{name: {"pk": notice.pk} for name in ("notice", "api-notices-detail")},
        "api-findings-detail": {"pk": finding.pk},
    }
