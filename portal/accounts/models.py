from datetime import date
from typing import ClassVar
from zoneinfo import ZoneInfo

from django.conf import settings
from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.core.exceptions import PermissionDenied
from django.db import models
from django.urls import reverse
from django.utils import timezone

from portal.accounts.roles import PERMISSIONS, PLAN_ROLES, Permission, Role, roles_with
from portal.accounts.scoping import Scoped


class Person(AbstractBaseUser):
    email = models.EmailField(unique=True)
    name = models.CharField(max_length=200)
    is_active = models.BooleanField(default=True)
    # Raising it ends every session that the person has.
    session_generation = models.PositiveIntegerField(default=0, db_default=0)

    USERNAME_FIELD = EMAIL_FIELD = "email"
    objects = BaseUserManager["Person"]()

    def __str__(self) -> str:
        return self.name or self.email


class State(Scoped):
    STATE_PATH = "pk"

    slug = models.SlugField(unique=True)
    name = models.CharField(max_length=100)
    agency = models.CharField(max_length=200)
    time_zone = models.CharField(max_length=64)
    synthetic = models.BooleanField(default=False)

    def __str__(self) -> str:
        return self.name

    @classmethod
    def seen_by_plan(cls, plan_id: int) -> models.Q:
        return models.Q()

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.time_zone)

    @property
    def year_starts(self) -> int:
        """Return the month in which the contract year begins, under the rulebook in force."""
        return self.rulebooks.latest("number").rules.calendar.year_starts

    def today(self) -> date:
        return timezone.localdate(timezone=self.zone)


class Plan(Scoped):
    PLAN_PATH = "pk"

    state = models.ForeignKey(State, models.PROTECT, related_name="plans")
    code = models.CharField(max_length=40)
    name = models.CharField(max_length=200)
    line_of_business = models.CharField(max_length=40, blank=True)
    start_date = models.DateField(null=True, blank=True)
    in_production = models.BooleanField(default=False)
    # Weekdays on which it may send production files, Monday being 0. Empty means any day.
    submission_days = models.JSONField(default=list, blank=True)
    # The payer ids, submitter ids and NPIs by which it names itself in an 837 or an NCPDP batch.
    payer_ids = models.JSONField(default=list, blank=True)

    class Meta:
        ordering = ["name", "pk"]
        constraints = [models.UniqueConstraint(fields=["state", "code"], name="one_plan_a_code")]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("plan", args=[self.pk])


class PlanOwned(Scoped):
    """A row that its plan and the plan's state may see."""

    STATE_PATH = "plan__state"
    PLAN_PATH: ClassVar[str | None] = "plan"

    plan = models.ForeignKey(Plan, models.PROTECT)

    class Meta:
        abstract = True


class Member(Scoped):
    """One person's role in one state or plan. Every action is taken by a member."""

    class Invitation(models.TextChoices):
        UNAPPROVED = "unapproved", "Needs approval"
        OPEN = "open", "Invited"
        CLOSED = "closed", "Declined or withdrawn"

    PLAN_PATH = "plan"
    HELD_OR_OFFERED = models.Q(active=True) | models.Q(invitation=Invitation.OPEN)

    person = models.ForeignKey(Person, models.PROTECT, related_name="members")
    state = models.ForeignKey(State, models.PROTECT, related_name="members")
    plan = models.ForeignKey(Plan, models.PROTECT, null=True, blank=True, related_name="members")
    role = models.CharField(max_length=30, choices=Role)
    active = models.BooleanField(default=True)
    # Empty once the person has accepted, and for a role that the operator gave.
    invitation = models.CharField(
        max_length=20, choices=Invitation, blank=True, db_default="", default=""
    )
    # The name that the inviter typed. The account's own is not shown until the person accepts.
    invited_name = models.CharField(max_length=200, blank=True, db_default="", default="")
    # The API token that asked for an invitation that needs approval, in words.
    requested_by = models.CharField(max_length=400, blank=True, db_default="", default="")

    # Not stored: the API token through which the person is acting, if they are.
    acting_token: "ApiToken | None" = None

    class Meta:
        constraints = [
            # A plan role with no plan would read as state staff.
            models.CheckConstraint(
                condition=models.Q(role__in=PLAN_ROLES, plan__isnull=False)
                | (~models.Q(role__in=PLAN_ROLES) & models.Q(plan__isnull=True)),
                name="plan_roles_have_a_plan",
            ),
            models.UniqueConstraint(fields=["person", "plan", "role"], name="one_plan_role"),
            models.UniqueConstraint(
                fields=["person", "state", "role"],
                condition=models.Q(plan__isnull=True),
                name="one_state_role",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.name} ({self.organization})"

    @property
    def name(self) -> str:
        """The person's name, as far as this plan or state may know it."""
        if self.invitation:
            return self.invited_name or self.person.email
        return str(self.person)

    @property
    def is_held_or_offered(self) -> bool:
        return self.active or self.invitation == self.Invitation.OPEN

    @property
    def files_only(self) -> bool:
        return self.role == Role.PLAN_VENDOR

    @property
    def organization(self) -> str:
        return self.plan.name if self.plan else self.state.agency

    @property
    def is_state(self) -> bool:
        return self.plan_id is None

    @property
    def needs_provider(self) -> bool:
        """Whether only the state's identity provider opens it. Auditors are not in its directory."""
        provider = settings.IDENTITY_PROVIDERS.get(self.state.slug)
        staff = self.is_state and self.role != Role.EXTERNAL_AUDITOR
        return bool(provider and provider.required and staff)

    @property
    def can(self) -> dict[str, bool]:
        """For templates: `{% if member.can.upload %}`."""
        return {permission: True for permission in PERMISSIONS[Role(self.role)] if self.active}

    def require(self, permission: Permission, about: Scoped | None = None) -> None:
        if about is not None and not type(about).visible_to(self).filter(pk=about.pk).exists():
            raise PermissionDenied("That belongs to another plan or state.")
        if permission not in self.can:
            roles = " or ".join(role.label.lower() for role in roles_with(permission))
            raise PermissionDenied(f"This action requires the role of {roles}.")


# A person's role. The class keeps its first name because the audit trail stores it, but in this
# field a member is an enrollee, so the code says Membership.
Membership = Member


class ApiToken(Scoped):
    STATE_PATH = "member__state"
    PLAN_PATH = "member__plan"

    member = models.ForeignKey(Member, models.PROTECT, related_name="tokens")
    name = models.CharField(max_length=100)
    digest = models.CharField(max_length=64, unique=True)
    read_only = models.BooleanField(default=False)
    # The collections under /api/v1/ that it opens. Empty means all that its holder may see.
    collections = models.JSONField(default=list)
    created_at = models.DateTimeField(default=timezone.now)
    expires_at = models.DateTimeField()
    revoked_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return f"API token {self.name}"

    @property
    def usable(self) -> bool:
        return self.revoked_at is None and timezone.now() < self.expires_at
