from typing import Any

from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.debug import sensitive_post_parameters

from portal.accounts.middleware import MembershipRequest
from portal.search.forms import SearchForm
from portal.search.registry import MOST_HITS, Query, search
from portal.web.forms import bound


@sensitive_post_parameters("query")
def results(request: MembershipRequest) -> HttpResponse:
    form = bound(request, SearchForm)
    context: dict[str, Any] = {"form": form}
    if form.is_valid():
        text, with_claims = form.cleaned_data["query"], form.cleaned_data["claims"]
        context |= {
            "search_query": text,
            "groups": search(text, by=request.membership, with_claims=with_claims),
            "searched_claims": Query(text, request.membership, with_claims).searches_claims,
            "most_hits": MOST_HITS,
        }
    return render(request, "search/results.html", context)
