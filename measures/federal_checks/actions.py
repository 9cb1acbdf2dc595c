"""Make one of a pack's checks a standard of the contract."""

from datetime import date

from portal.accounts.models import Membership
from portal.problems import BadInput, Conflict
from portal.rulebooks.documents import Document
from portal.rulebooks.editor import actions as drafts
from portal.rulebooks.editor import document_paths
from portal.rulebooks.schema.packs import Check

GROUP = "Federal checks"


def enforce(
    *, check: Check, start: date, clause: str, by: Membership, seen: str | None = None
) -> None:
    """Copy the check into the draft's own measures, with CMS's range as its standard from `start`.

    It is then a measure like any other: the state can change its limits or attach money to it.
    """
    if start.day != 1:
        raise BadInput.at(
            "start", "not_a_month", "This is measured each month, so give a month's first day."
        )
    limits = {name: f"{figure:f}" for name, figure in check.bounds.items()}
    measure = {
        "title": check.title,
        "kind": check.kind,
        "source": clause,
        "definition": f"{check.definition} It follows CMS's check {check.id}.",
        "period": check.period,
        "group": GROUP,
        "decimals": str(check.decimals),
        **check.parameters,
        "standard": {start.isoformat(): limits},
    }

    def add(document: Document) -> None:
        if check.key in (document.get("measures") or {}):
            raise Conflict("The draft already has this check among its measures. Change it there.")
        document_paths.put(document, "measures", check.key, measure)

    drafts.amend(change=add, by=by, seen=seen)
