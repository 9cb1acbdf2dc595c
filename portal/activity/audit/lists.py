"""The audit trail's columns and filters."""

from django.db.models import Exists, OuterRef, Q, QuerySet

from portal.accounts.models import Membership, Person
from portal.accounts.roles import Permission
from portal.activity import wording
from portal.activity.models import AuditEvent
from portal.web.lists import Choice, Column, Day, Listing, OfPlan, Search, Show

RELATED = ("plan", "by__person", "link")


def trail_for(member: Membership) -> QuerySet[AuditEvent]:
    member.require(Permission.READ_AUDIT_TRAIL)
    return AuditEvent.visible_to(member).select_related(*RELATED).order_by("-pk")


def _who(event: AuditEvent) -> str:
    return str(event.by.person) if event.by else "Planwatch"


def _details(event: AuditEvent) -> str:
    return "; ".join(f"{name}: {value}" for name, value in event.particulars)


class _Who(Choice):
    def filter(self, rows: QuerySet[AuditEvent], value: str) -> QuerySet[AuditEvent]:
        if value == "planwatch":
            return rows.filter(by=None)
        return rows.filter(by__person=int(value)) if value else rows


class AuditEventList(Listing):
    title = "Audit trail"
    columns = [
        Column("Event", "number", sort="link__number", number=True),
        Column("When", "at"),
        Column("Who", _who, sort="by__person__name"),
        Column("E-mail", "email", export_only=True),
        Column("Role", "by__role", export_only=True),
        Column("What", "action", sort=False),
        Column("Details", _details, export_only=True),
        Column("Member data", "member_level", export_only=True),
        Column("About", "about"),
        Column("Plan", "plan__name"),
        Column("Hash", "digest", export_only=True),
    ]
    who = _Who(empty_label="Anyone")
    what = Choice("verb", empty_label="Anything")
    plan = OfPlan()
    about = Search("about", "detail__control_number")
    show = Show(
        {"members": ("Access to member data", wording.MEMBER_LEVEL)}, empty_label="All events"
    )
    since = Day("at__date", "gte", label="From")
    until = Day("at__date", "lte", label="To")

    def adjust_filters(self) -> None:
        # Someone who was only invited is not known here by the name on their account.
        acted = Exists(AuditEvent.visible_to(self.membership).filter(by=OuterRef("pk")))
        known = Membership.visible_to(self.membership).filter(Q(invitation="") | acted)
        people = Person.objects.filter(pk__in=known.values("person"))
        self.filters["who"].extra["choices"] = [
            ("planwatch", "Planwatch itself"),
            *((each.pk, f"{each} ({each.email})") for each in people.order_by("name", "email")),
        ]
        verbs = AuditEvent.visible_to(self.membership).values_list("verb", flat=True).distinct()
        actions = [(verb, wording.action_of(verb)) for verb in verbs]
        self.filters["what"].extra["choices"] = sorted(actions, key=lambda each: each[1].lower())
