from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from portal.accounts.middleware import MembershipRequest
from portal.accounts.roles import Permission
from portal.reference_data.code_lists import actions, downloads, packaged
from portal.reference_data.code_lists.catalog import LISTS
from portal.reference_data.code_lists.editions import CodeLists, Edition
from portal.reference_data.code_lists.forms import CodeListForm
from portal.reference_data.code_lists.lists import EditionList
from portal.reference_data.models import CodeListEdition
from portal.web import responses
from portal.web.forms import bound, errors_on, flashed


def code_lists(request: MembershipRequest) -> HttpResponseBase:
    membership = request.membership
    if request.method == "POST":
        membership.require(Permission.MANAGE_STATE)
    form = bound(request, CodeListForm)
    if form.is_valid():
        with errors_on(form):
            return redirect(actions.upload_code_list(by=membership, **form.cleaned_data))
    visible = CodeListEdition.visible_to(membership).select_related("source")
    editions = EditionList(request, visible.order_by("status", "code_list", "-first_day", "-pk"))
    in_force = CodeLists(tuple(map(Edition.of, CodeListEdition.in_force(membership.state))))
    today = membership.state.today()
    context = {
        "form": form,
        "editions": editions,
        "lists": [
            (each, in_force.coverage(key), in_force.judges(key, today))
            for key, each in LISTS.items()
        ],
        "included": {
            "release": packaged.ICD10_RELEASE,
            "first_day": packaged.ICD10_FIRST_DAY,
            "last_day": packaged.ICD10_LAST_DAY,
        },
    }
    return editions.export() or render(request, "registry/code_lists.html", context)


@require_POST
def load_included(request: MembershipRequest) -> HttpResponse:
    return redirect(actions.load_included_list(by=request.membership))


def download(request: MembershipRequest, pk: int) -> HttpResponseBase:
    edition = Edition.of(CodeListEdition.find(request.membership, pk))
    return responses.csv_attachment(downloads.csv_of(edition), downloads.name_of(edition))


@require_POST
def withdraw(request: MembershipRequest, pk: int) -> HttpResponse:
    edition = CodeListEdition.find(request.membership, pk)
    with flashed(request, "The edition is withdrawn. Results that used it are recalculated."):
        actions.withdraw_edition(edition=edition, by=request.membership)
    return redirect("code-lists")
