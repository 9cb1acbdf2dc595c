from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from measures.forms import PublicationForm
from measures.lists import PublishedExportList
from measures.models import PublishedExport
from measures.scorecards import downloads, earlier_exports, overview, publication
from portal.accounts.middleware import MembershipRequest
from portal.web.forms import errors_on, flashed


def export(request: MembershipRequest) -> HttpResponseBase:
    membership = request.membership
    publication.require_state(membership)
    periods = overview.periods_of(membership)
    usual = overview.last_ended(periods, membership.state.today()) if periods else ""
    form = PublicationForm(
        request.GET if "format" in request.GET else None,
        periods=periods,
        initial={"period": request.GET.get("period", str(usual))},
    )
    if form.is_valid():
        with errors_on(form):
            asked = form.cleaned_data
            return downloads.publication_file(asked["period"], asked["format"], membership)
    kept = PublishedExport.visible_to(membership).filter(discarded_at=None).defer("counts")
    earlier = PublishedExportList(request, kept.select_related("by__person").order_by("-pk"))
    context = {"form": form, "periods": periods, "earlier": earlier}
    return earlier.export() or render(request, "measures/publication.html", context)


@require_POST
def discard(request: MembershipRequest, pk: int) -> HttpResponse:
    export = PublishedExport.find(request.membership, pk)
    with flashed(
        request,
        "The export is marked as never published. Later exports will not be checked against it.",
    ):
        earlier_exports.discard(export=export, by=request.membership)
    return redirect("scorecard-publication")
