from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from portal.periods import Period
from portal.rejections import selectors
from portal.web.api import MembershipViewSet, PlanInput


class RejectionScope(serializers.Serializer[None]):
    plan = PlanInput(required=False, help_text="A plan's code. Without it, the state gets all.")
    months = serializers.IntegerField(
        min_value=1,
        max_value=selectors.MOST_MONTHS,
        default=selectors.USUAL_MONTHS,
        help_text="How many months to count, ending with this one.",
    )


class RejectionCounts(serializers.Serializer[Any]):
    claims = serializers.IntegerField(help_text="Claims in the processed production files.")
    rejected = serializers.IntegerField(help_text="Those that were rejected.")
    pended = serializers.IntegerField(help_text="Those that pended.")
    refused = serializers.IntegerField(help_text="Those in a refused part of a file.")
    rate = serializers.DecimalField(
        None, 1, allow_null=True, help_text="The three together, as a percent of the claims."
    )
    refused_files = serializers.IntegerField(help_text="Files that were refused whole.")


class RejectionMonth(RejectionCounts):
    month = serializers.CharField(help_text="The month of receipt, such as 2016-07.")


class RejectionPlan(RejectionCounts):
    plan = serializers.CharField(source="plan.code")


class CauseMonth(serializers.Serializer[Any]):
    month = serializers.CharField(help_text="The month of receipt.")
    claims = serializers.IntegerField(help_text="Claims that failed for this cause.")


class CauseFile(serializers.Serializer[Any]):
    submission = serializers.IntegerField(help_text="The submission's id.")
    claims = serializers.IntegerField(help_text="Its claims that failed for this cause.")


class RejectionCause(serializers.Serializer[Any]):
    edit = serializers.CharField(help_text="The key of the edit.")
    title = serializers.CharField(help_text="The edit's title.")
    fix = serializers.CharField(help_text="What to do about it.")
    claims = serializers.IntegerField(help_text="A claim that failed two edits counts under each.")
    rate = serializers.DecimalField(
        None, 1, allow_null=True, help_text="As a percent of all the claims received."
    )
    months = CauseMonth(many=True, help_text="The months in which a claim failed for it.")
    files = CauseFile(many=True, help_text="The files in which a claim failed for it.")


class RejectionSummary(serializers.Serializer[Any]):
    total = RejectionCounts(help_text="All the months and plans together.")
    months = RejectionMonth(many=True, help_text="Oldest first.")
    plans = RejectionPlan(many=True, help_text="In order of name.")
    causes = RejectionCause(many=True, help_text="The commonest first.")


def _cause(cause: selectors.Cause) -> dict[str, Any]:
    return vars(cause) | {
        "months": [{"month": m, "claims": n} for m, n in sorted(cause.by_month.items())],
        "files": [{"submission": pk, "claims": n} for pk, n in cause.by_file.items()],
    }


class RejectionViewSet(MembershipViewSet):
    serializer_class = RejectionSummary
    pagination_class = None

    @extend_schema(parameters=[RejectionScope])
    @action(["get"], detail=False)
    def summary(self, request: Request) -> Response:
        """Failed claims by cause, month of receipt and plan."""
        asked = self.asked(RejectionScope)
        last = Period.containing(self.membership.state.today(), "month")
        months = selectors.months_between(last.shifted(1 - asked["months"]), last)
        found = selectors.summary_for(self.membership, months, asked.get("plan"))
        shown = vars(found) | {"causes": [_cause(cause) for cause in found.causes]}
        return Response(RejectionSummary(shown).data)
