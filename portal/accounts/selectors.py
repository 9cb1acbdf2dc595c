"""Look-ups and checks on a membership that pages and the API share."""

from django.core.exceptions import PermissionDenied

from portal.accounts.models import Membership, Plan


def state_only(member: Membership) -> None:
    """Refuse a plan's people."""
    if not member.is_state:
        raise PermissionDenied("Only state staff can do this.")


def plan_by_code(membership: Membership, code: str) -> Plan | None:
    """Return the plan with this code, in any letter case, if the membership may see it."""
    if not code.isprintable():
        return None
    return Plan.visible_to(membership).filter(code__iexact=code).first()
