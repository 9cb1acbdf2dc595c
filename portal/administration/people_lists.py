"""The lists of people and of their API tokens."""

from allauth.mfa.models import Authenticator
from django.contrib.auth.hashers import UNUSABLE_PASSWORD_PREFIX
from django.db.models import Case, Exists, F, OuterRef, Q, QuerySet, Value, When

from portal.accounts.models import Membership
from portal.accounts.roles import PLAN_ROLES, Role
from portal.web.lists import Choice, Column, Listing, OfPlan, Search, Show

INVITED, TWO_STEP, PASSWORD, PROVIDER = "Invited", "Two-step", "Password only", "State's provider"


def with_sign_in(members: QuerySet[Membership]) -> QuerySet[Membership]:
    """Add `sign_in`, `shown_name` and `last_sign_in`. An invitation shows nothing of an account."""
    apps = Authenticator.objects.filter(user=OuterRef("person"), type=Authenticator.Type.TOTP)
    no_password = Q(person__password__startswith=UNUSABLE_PASSWORD_PREFIX)
    return members.annotate(
        shown_name=Case(When(invitation="", then=F("person__name")), default=F("invited_name")),
        last_sign_in=Case(When(invitation="", then=F("person__last_login"))),
        sign_in=Case(
            When(~Q(invitation=""), then=Value(INVITED)),
            When(no_password & Q(person__last_login=None), then=Value(INVITED)),
            When(Exists(apps), then=Value(TWO_STEP)),
            When(no_password, then=Value(PROVIDER)),
            default=Value(PASSWORD),
        ),
    )


class PersonList(Listing):
    title = "People"
    columns = [
        Column("Person", "shown_name", sort=("shown_name", "person__email")),
        Column("E-mail address", "person__email", export_only=True),
        Column("Role", "role"),
        Column("At", lambda member: member.organization, sort="plan__name", state_only=True),
        Column("Sign-in", "sign_in"),
        Column("Last signed in", "last_sign_in"),
        Column("Actions", unseen=True),
    ]
    search = Search("shown_name", "person__email", label="Find a person")
    # The invitation form, on the same page, has the names and labels of role and plan.
    works_as = Choice("role", choices=Role.choices)
    works_at = OfPlan()
    sign_in = Choice(
        label="Sign-in", choices=[(way, way) for way in (INVITED, PASSWORD, TWO_STEP, PROVIDER)]
    )

    def adjust_filters(self) -> None:
        if not self.membership.is_state:
            self.filters["works_as"].extra["choices"] = [(role, role.label) for role in PLAN_ROLES]


class TokenList(Listing):
    title = "API tokens"
    sort = "expires"
    columns = [
        Column("For", "name"),
        Column("Held by", "member__person__name"),
        Column("E-mail address", "member__person__email", export_only=True),
        Column("Role", "member__role", export_only=True),
        Column("At", lambda token: token.member.organization, export_only=True),
        Column(
            "Access", lambda t: "Read only" if t.read_only else "Read and write", sort="read_only"
        ),
        Column("Opens only", lambda token: ", ".join(token.collections), export_only=True),
        Column("Created", "created_at"),
        Column("Expires", "expires_at"),
        Column("Actions", unseen=True),
    ]
    search = Search(
        "name", "member__person__name", "member__person__email", label="Purpose or holder"
    )
    plan = OfPlan("member__plan")
    access = Show(
        {"read": ("Read only", Q(read_only=True)), "write": ("Read and write", Q(read_only=False))}
    )
