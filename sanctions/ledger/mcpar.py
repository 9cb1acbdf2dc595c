"""Section D3.VIII, Sanctions, of the federal Managed Care Program Annual Report."""

from dataclasses import dataclass
from datetime import date, timedelta
from decimal import Decimal

from django.http import HttpResponseBase

from portal.accounts.models import Member
from portal.activity import audit
from portal.rulebooks.models import rules_of
from sanctions.corrective_actions.models import Cap
from sanctions.ledger import statements
from sanctions.ledger.models import Sanction
from sanctions.ledger.rules import money_rules

Status = Sanction.Status
_TWO_YEARS = timedelta(days=730)
_COLUMNS = {
    "D3.VIII.1 Intervention type": 30,
    "D3.VIII.2 Plan performance issue": 34,
    "D3.VIII.3 Plan name": 30,
    "D3.VIII.4 Reason for intervention": 70,
    "D3.VIII.5 Instances of non-compliance": 38,
    "D3.VIII.6 Sanction amount": 28,
    "D3.VIII.7 Date assessed": 26,
    "D3.VIII.8 Remediation": 26,
    "D3.VIII.8a Remediation date": 30,
    "D3.VIII.9 Corrective action plan": 34,
}


@dataclass(frozen=True)
class Intervention:
    type: str
    issue: str
    plan: str
    reason: str
    instances: int
    # None for one that carries no money.
    amount: Decimal | None
    assessed_on: date
    remediation: str
    remediated_on: date | None
    cap: bool
    url: str


def interventions(member: Member, start: date, end: date) -> list[Intervention]:
    """Sanctions assessed and CAPs opened within the dates, as they stand today.

    A withhold is a payment arrangement and no sanction, and a reversed sanction was never due.
    """
    caps = list(Cap.visible_to(member).select_related("plan", "case").prefetch_related("findings"))
    sanctions = (
        Sanction.visible_to(member)
        .filter(assessed_on__range=(start, end))
        .exclude(status=Status.REVERSED)
        .exclude(nature=Sanction.Nature.WITHHOLD)
        .select_related("plan", "assessment")
        .prefetch_related("entries")
    )
    found = [_of_sanction(sanction, caps) for sanction in sanctions]
    issues = _issues(member)
    found += [_of_cap(cap, issues) for cap in caps if start <= cap.opened_on <= end]
    return sorted(found, key=lambda each: (each.assessed_on, each.plan))


def _of_sanction(sanction: Sanction, caps: list[Cap]) -> Intervention:
    assert sanction.assessment and sanction.assessed_on
    working, assessed_on = sanction.assessment.working, sanction.assessed_on
    own = [cap for cap in caps if cap.plan_id == sanction.plan_id]
    missed = {miss.measure for miss in working.missed}
    mending = any(
        cap.closed_on is None and any(f.measure in missed for f in cap.findings.all())
        for cap in own
    )
    remediation = "Remediation in progress" if mending else "No, no remediation"
    charged = "; ".join(line.label for line in working.lines if line.amount < 0 and sanction.rule)
    outcome = f"The state {sanction.status} it." if not sanction.stands else ""
    parts = (f"{sanction.subject}.", charged and f"{charged}.", working.restriction)
    return Intervention(
        type=sanction.intervention,
        issue=sanction.issue,
        plan=sanction.plan.name,
        reason=" ".join(filter(None, [*parts, sanction.assessment.reason, outcome])),
        instances=working.instances,
        amount=abs(sanction.amount) if sanction.has_money else None,
        assessed_on=assessed_on,
        remediation="Yes, remediated" if sanction.remediated_on else remediation,
        remediated_on=sanction.remediated_on,
        cap=bool(sanction.cap_id)
        or any(assessed_on - _TWO_YEARS <= cap.opened_on <= assessed_on for cap in own),
        url=sanction.get_absolute_url(),
    )


def _issues(member: Member) -> dict[str, str]:
    """For each measure that money turns on, the issue that its rule names."""
    rules = money_rules(rules_of(member.state)).values()
    return {key: rule.issue for rule in rules for key in rule.measure_keys}


def _of_cap(cap: Cap, issues: dict[str, str]) -> Intervention:
    findings, met = list(cap.findings.all()), cap.status == Cap.Status.MET
    remediation = "No, no remediation" if cap.closed_on else "Remediation in progress"
    return Intervention(
        type="Corrective action plan",
        issue=next((issues[f.measure] for f in findings if f.measure in issues), "Reporting"),
        plan=cap.plan.name,
        reason="; ".join(finding.title for finding in findings) or cap.case.title,
        instances=len(findings) or 1,
        amount=None,
        assessed_on=cap.opened_on,
        remediation="Yes, remediated" if met else remediation,
        remediated_on=cap.closed_on if met else None,
        cap=True,
        url=cap.get_absolute_url(),
    )


def download(by: Member, form: str, start: date, end: date) -> HttpResponseBase:
    audit.record("mcpar.exported", by=by, about=by.state, start=start, end=end)
    rows = [
        [
            *(each.type, each.issue, each.plan, each.reason, each.instances),
            "N/A" if each.amount is None else each.amount,
            *(each.assessed_on, each.remediation, each.remediated_on, "Yes" if each.cap else "No"),
        ]
        for each in interventions(by, start, end)
    ]
    return statements.table(_COLUMNS, rows, f"mcpar-sanctions-{start}-{end}.{form}", "D3.VIII")
