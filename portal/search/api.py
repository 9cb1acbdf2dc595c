from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from portal.search.registry import LONGEST_QUERY, MOST_HITS, search
from portal.web.api import MembershipViewSet


class SiteSearch(serializers.Serializer[None]):
    query = serializers.CharField(max_length=LONGEST_QUERY, help_text="A name, a number or an ID.")
    claims = serializers.BooleanField(
        default=False, help_text="Search claims even if the query is not one word with a digit."
    )


class SearchHit(serializers.Serializer[Any]):
    title = serializers.CharField(help_text="What was found.")
    detail = serializers.CharField(help_text="What tells it from others of its kind.")
    url = serializers.CharField(help_text="The path of its page.")
    plan = serializers.CharField(source="plan.code", allow_null=True, help_text="Its plan's code.")


class SearchGroup(serializers.Serializer[Any]):
    kind = serializers.CharField(help_text="plan, case, sanction, file, measure or claim.")
    hits = SearchHit(many=True, help_text=f"The first {MOST_HITS}.")
    has_more = serializers.BooleanField(help_text="Whether more than these match.")


class SearchResults(serializers.Serializer[Any]):
    groups = SearchGroup(many=True, help_text="One for each kind of which something was found.")


class SearchViewSet(MembershipViewSet):
    serializer_class = SearchResults
    pagination_class = None
    only_reads = True

    @extend_schema(request=SiteSearch, responses={200: SearchResults})
    def create(self, request: Request) -> Response:
        """Search plans, cases, sanctions, files, measures and claims.

        It is posted, so that no member ID is ever in a URL. A search of claims is audited.
        """
        asked = self.valid(SiteSearch)
        groups = search(asked["query"], by=self.membership, with_claims=asked["claims"])
        return Response(SearchResults({"groups": groups}).data)
