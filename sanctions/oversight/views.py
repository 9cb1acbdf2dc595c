from django.http import HttpResponse
from django.shortcuts import render

from measures.scorecards import overview
from portal.accounts.middleware import MembershipRequest
from portal.web.forms import errors_on
from sanctions.oversight.forms import ReportForm
from sanctions.oversight.report import document


def director_report(request: MembershipRequest) -> HttpResponse:
    membership = request.membership
    document.require_state(membership)
    periods = document.periods_for(membership)
    usual = overview.last_judged(membership, overview.periods_of(membership) or periods)
    form = ReportForm(
        request.GET if "edition" in request.GET else None,
        periods=periods,
        initial={"period": str(usual)},
    )
    if form.is_valid():
        with errors_on(form):
            return document.download(by=membership, **form.cleaned_data)
    return render(request, "oversight/director_report.html", {"form": form})
