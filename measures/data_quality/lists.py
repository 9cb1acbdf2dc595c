"""The columns and filters of the Data quality lists."""

from django_filters import CharFilter

from measures.data_quality import wording
from measures.data_quality.models import DriftAlert
from measures.federal_checks.results import CheckResult
from measures.federal_checks.wording import range_of
from portal.rulebooks.schema.packs import PRIORITIES
from portal.submissions.store.rows import Rows
from portal.web.lists import Choice, Column, Listing, OfPlan, Search
from portal.web.lists.records import Records

_STATUSES = {False: "Out of range", True: "Within range", None: "Not applicable"}


def status_of(result: CheckResult) -> str:
    return _STATUSES[result.within_range]


class PlanQualityList(Listing):
    title = "Plans"
    prefix = "plans"
    columns = [
        Column("Plan", "plan__name"),
        *(Column(name.capitalize(), name, number=True) for name in PRIORITIES),
        Column("Drift alerts", "alerts"),
        Column("Volume", unseen=True),
    ]
    name = Search("plan__name", "plan__code", label="Plan")


class AlertList(Listing):
    title = "Drift alerts"
    columns = [
        Column("Alert", "title", sort="label"),
        Column("Plan", "plan__name", state_only=True),
        Column("Kind", "kind"),
        Column("Months", "months_label", sort="last_month"),
        Column("Encounters", "encounters", number=True),
        Column("Status", "status"),
        Column("Raised", "raised_on", export_only=True),
        Column("Explanation", "summary", export_only=True),
    ]
    plan = OfPlan()
    kind = Choice(choices=DriftAlert.Kind.choices)
    status = Choice(choices=DriftAlert.Status.choices)


class CheckList(Listing):
    title = "Federal checks"
    columns = [
        Column("Check", "check__title"),
        Column("CMS id", "check__id", export_only=True),
        Column("Month", lambda result: str(result.month), export_only=True),
        Column("Priority", "check__priority"),
        Column("Result", "rate", number=True),
        Column("Range", lambda result: range_of(result.check), sort=False),
        Column("Rows to fix", "errors", number=True),
        Column("Status", status_of, sort="within_range"),
    ]
    find = Search("check__title", "check__id", label="Check or CMS id")
    priority = Choice("check__priority", choices=[(each, each.capitalize()) for each in PRIORITIES])
    status = Choice(method="with_status", choices=[(each, each) for each in _STATUSES.values()])

    def with_status(self, rows: Records, name: str, value: str) -> Records:
        return Records(row for row in rows if status_of(row) == value)


class SeriesList(Listing):
    title = "Volumes"
    columns = [
        Column("Volume of", "series__label"),
        Column("Kind", "dimension"),
        Column("Encounters in 12 months", "encounters", number=True),
        Column("Months judged", "months_judged", number=True),
        Column("Months too low or high", "months_alarming", number=True),
    ]
    kind = Choice("dimension", choices=[(each, each) for each in wording.DIMENSIONS.values()])


class AlertRowList(Listing):
    title = "Rows to fix"
    private = ["identifier"]
    columns = [
        Column("Control number", "control_number", sort="encounter"),
        Column("Claim", "claim_id"),
        Column("Member", "member_id"),
        Column("Billing NPI", "billing_npi"),
        Column("Date of service", "start_date"),
        Column("Received", "received_on"),
        Column("Status", "standing"),
    ]
    identifier = CharFilter(method="named", max_length=100, label="Member ID, claim ID or NPI")

    @classmethod
    def columns_for(cls, alert: DriftAlert) -> list[Column]:
        if alert.kind != DriftAlert.Kind.REPEATS:
            return list(cls.columns)
        return [*cls.columns, Column("Repeats", "repeats_control_number", sort="repeats")]

    def named(self, rows: Rows, name: str, value: str) -> Rows:
        return rows.where("$identifier IN (member_id, claim_id, billing_npi)", identifier=value)
