"""Findings that a reviewer raises from the Data quality pages."""

from collections.abc import Sequence

from django.db import transaction

from measures.data_quality.sources import evidence_of
from portal.accounts.models import Membership
from portal.accounts.roles import Permission
from portal.web.uploads import Upload
from sanctions.corrective_actions.actions.findings import enter_finding
from sanctions.corrective_actions.models import Finding


@transaction.atomic
def raise_finding(
    *,
    source: str,
    by: Membership,
    title: str = "",
    description: str = "",
    section: str = "",
    documents: Sequence[Upload] = (),
) -> Finding:
    """Enter a finding on an alert, a check or a month's volume, by default in the evidence's words."""
    by.require(Permission.REVIEW_CASES)
    evidence = evidence_of(by, source)
    finding = enter_finding(
        plan=evidence.plan,
        title=title or evidence.title,
        description=description or evidence.description,
        measure=evidence.measure,
        period=evidence.period,
        documents=documents,
        by=by,
    )
    finding.source, finding.section = evidence.source, section
    finding.save(update_fields=["source", "section"])
    return finding
