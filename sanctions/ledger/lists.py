"""The columns and filters of the lists on the Money pages."""

from decimal import Decimal

from django.db.models import Count, OuterRef, Q, QuerySet, Subquery, Sum

from portal.accounts.models import Plan
from portal.web.lists import Choice, Column, Day, Listing, OfPlan, Search, Show
from sanctions.ledger.models import Entry, Estimate, Sanction, Trial
from sanctions.ledger.rules.calculation import ZERO


def with_cost(sanctions: QuerySet[Sanction]) -> QuerySet[Sanction]:
    """Adds `cost`, to sort by. It is null until something is booked."""
    charges = Entry.unscoped.filter(sanction=OuterRef("pk"), kind__in=Entry.CHARGES).order_by()
    total = charges.values("sanction").annotate(total=-Sum("amount")).values("total")
    return sanctions.annotate(cost=Subquery(total))


def with_balance(plans: QuerySet[Plan]) -> QuerySet[Plan]:
    return plans.annotate(balance=Sum("entry__amount", default=ZERO), entry_count=Count("entry"))


def _booked(sanction: Sanction, amount: Decimal) -> Decimal | None:
    return amount if sanction.has_money and sanction.assessed_on else None


def _cost_of(estimate: Estimate) -> Decimal | None:
    return None if estimate.amount is None else ZERO - estimate.amount


class SanctionList(Listing):
    title = "Sanctions"
    columns = [
        Column("Number", "number", export_only=True),
        Column("Sanction", "subject", sort="number"),
        Column("Plan", "plan__name", state_only=True),
        Column("Kind", "nature", export_only=True),
        Column("Status", "status"),
        Column("Assessed", "assessed_on"),
        Column("Cost to the plan", lambda s: _booked(s, ZERO - s.amount), sort="cost", number=True),
        Column("Owed by the plan", lambda s: _booked(s, ZERO - s.balance), export_only=True),
        Column("Id", "pk", export_only=True),
    ]
    about = Search("title", label="Title")
    plan = OfPlan()
    kind = Show(
        {
            "penalty": ("Penalty", Q(nature=Sanction.Nature.PENALTY, is_incentive=False)),
            "non_monetary": ("Non-monetary", Q(nature=Sanction.Nature.NON_MONETARY)),
            "withhold": ("Withhold", Q(nature=Sanction.Nature.WITHHOLD)),
            "incentive": ("Incentive", Q(nature=Sanction.Nature.PENALTY, is_incentive=True)),
        }
    )
    status = Show({})
    assessed_from = Day("assessed_on", "gte")
    assessed_to = Day("assessed_on", "lte")

    def adjust_filters(self) -> None:
        statuses = {key: (label, Q(status=key)) for key, label in Sanction.Status.choices}
        if self.membership.is_state:
            statuses["pending"] = ("Anything waiting for approval", Sanction.TO_APPROVE)
        else:
            del statuses[Sanction.Status.PROPOSED], statuses[Sanction.Status.DECLINED]
        self.filters["status"] = Show(statuses, label="Status")


class EstimateList(Listing):
    columns = [
        Column("Rule and period", str, sort=("title", "period")),
        Column("Plan", "plan__name", state_only=True),
        Column("Cost to the plan", _cost_of, sort="cost", number=True),
        Column("Why it cannot be worked out", "blocked", export_only=True),
    ]


class EstimatesByPlan(EstimateList):
    plan = OfPlan()


class BalanceList(Listing):
    title = "Statements"
    sort = "plan"
    columns = [
        Column("Plan", "name"),
        Column("Balance", lambda plan: round(plan.balance, 2), sort="balance"),
        Column("Entries", "entry_count", number=True),
        Column("Terms"),
    ]
    name = Search("name", label="Plan")
    # Half a cent, since SQLite sums decimals as floats.
    show = Show(
        {
            "owing": ("Owes the state", Q(balance__lt=Decimal("-0.005"))),
            "owed": ("Is owed by the state", Q(balance__gt=Decimal("0.005"))),
        },
        label="Balance",
    )


class StatementList(Listing):
    title = "Entries"
    columns = [
        Column("Posted", "entry__booked_on", sort="entry__pk"),
        Column(
            "For",
            lambda row: f"{row.entry.sanction}: {row.entry.sanction.subject}",
            sort="entry__sanction__number",
        ),
        Column("Entry", "entry__description"),
        Column("Reference", "entry__reference", export_only=True),
        Column("Amount", "entry__amount", number=True),
        Column("Running balance", "balance", sort=False, number=True),
    ]
    about = Search("entry__sanction__title", "entry__reference", label="Title or reference")
    kind = Choice("entry__kind", choices=Entry.Kind.choices)


class InterventionList(Listing):
    title = "Interventions"
    columns = [
        Column("Type", "type"),
        Column("Issue", "issue"),
        Column("Plan", "plan"),
        Column("Reason", "reason", sort=False),
        Column("Instances", "instances", number=True),
        Column("Amount", "amount", number=True),
        Column("Assessed", "assessed_on"),
        Column("Remediation", "remediation"),
        Column("Earlier CAP or sanction", "cap"),
    ]
    about = Search("reason", label="Reason")
    type = Choice()
    issue = Choice()
    plan = Choice()

    def adjust_filters(self) -> None:
        self.offer("type", "issue", "plan")


class WhatIfList(Listing):
    title = "Drafts tried"
    sort = "-tried"
    columns = [
        Column("Draft", str, sort="period"),
        Column("Tried", "at"),
        Column("By", "by__person", sort="by__person__name"),
        Column("Status", "status"),
    ]
    status = Choice(choices=Trial.Status.choices)
