"""Live corrective action work for the synthetic states."""

from demo.stage import Stage
from portal.accounts.roles import Role
from sanctions.corrective_actions.actions import notices
from sanctions.corrective_actions.models import Finding


def tell(stage: Stage) -> None:
    if stage.state.slug != "ohio":
        return
    findings = Finding.unscoped.filter(
        plan=stage.plan("KESTREL"), measure="volume.behavioral_health"
    )
    notices.send_notice(
        findings=list(findings),
        area="Encounter volume",
        severity="moderate",
        recommended_solution="Find out why behavioral health encounters fell, and send any that are missing.",
        by=stage.member(Role.STATE_REVIEWER),
    )
