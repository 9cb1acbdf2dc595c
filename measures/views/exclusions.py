from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from measures import lists
from measures.actions import exclusions
from measures.forms import OutageForm
from measures.models import Exclusion
from portal.accounts.middleware import MembershipRequest
from portal.accounts.roles import Permission
from portal.rulebooks.models import rules_of
from portal.web import responses
from portal.web.forms import bound, errors_on, flashed


def listing(request: MembershipRequest) -> HttpResponseBase:
    rows = Exclusion.visible_to(request.membership).select_related("plan").order_by("-pk")
    titles = exclusions.excusable(rules_of(request.membership.state))
    shown = lists.ExclusionList(request, rows)
    context = {
        "list": shown,
        "rows": [(e, [t for key, t in titles.items() if e.applies_to(key)]) for e in shown.page],
        "excusable": titles,
    }
    return shown.export() or render(request, "measures/exclusions.html", context)


def declare_outage(request: MembershipRequest) -> HttpResponse:
    request.membership.require(Permission.RUN_MEASURES)
    form = bound(request, OutageForm, member=request.membership)
    if form.is_valid():
        with errors_on(form):
            exclusions.declare_outage(by=request.membership, **form.cleaned_data)
            messages.success(request, "The outage is declared, and results are being recalculated.")
            return redirect("exclusions")
    lead = (
        "Errors on claims that were received on these days, and pends that ran out of time on "
        "them, are left out of the measures and listed apart. Final results stay as they are "
        "until you restate them."
    )
    return responses.form_page(
        request, form, title="Declare a state outage", button="Declare outage", lead=lead
    )


@require_POST
def withdraw_outage(request: MembershipRequest, pk: int) -> HttpResponse:
    outage = Exclusion.find(request.membership, pk)
    with flashed(request, "The outage is withdrawn, and results are being recalculated."):
        exclusions.withdraw_outage(outage=outage, by=request.membership)
    return redirect("exclusions")
