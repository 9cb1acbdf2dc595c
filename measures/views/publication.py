from django.http import HttpResponseBase
from django.shortcuts import render

from measures import downloads, overview, publication
from measures.forms import PublicationForm
from portal.accounts.middleware import MemberRequest
from portal.web.forms import errors_on


def export(request: MemberRequest) -> HttpResponseBase:
    member = request.member
    publication.require_state(member)
    periods = overview.periods_of(member)
    usual = overview.last_ended(periods, member.state.today()) if periods else ""
    form = PublicationForm(
        request.GET if "format" in request.GET else None,
        periods=periods,
        initial={"period": request.GET.get("period", str(usual))},
    )
    if form.is_valid():
        with errors_on(form):
            asked = form.cleaned_data
            return downloads.publication_file(asked["period"], asked["format"], member)
    return render(request, "measures/publication.html", {"form": form, "periods": periods})
