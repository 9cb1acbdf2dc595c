"""Map a table's columns, and see the mappings that are saved."""

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from portal.accounts.middleware import MembershipRequest
from portal.activity import audit
from portal.formats.tables.mapping_files import MappingFile
from portal.mappings import actions
from portal.mappings.forms import MappingForm
from portal.mappings.lists import MappingList
from portal.mappings.models import ColumnMapping, TableSample
from portal.mappings.preview import preview_of
from portal.web import responses
from portal.web.forms import bound, errors_on, flashed


def map_columns(request: MembershipRequest, pk: int) -> HttpResponse:
    membership = request.membership
    sample = TableSample.find(membership, pk)
    membership.require(actions.permission_for(sample.table), sample)
    layout, upload = actions.layouts()[sample.table], sample.submission or sample.reference_file
    assert upload
    initial = {"name": f"Layout of {upload.name}"[:200]}
    form = bound(request, MappingForm, sample=sample, layout=layout, initial=initial)
    preview = None
    if form.is_valid():
        with errors_on(form):
            mapping = form.mapping()
            actions.check_mapping(mapping, where="")
            if "save" not in request.POST:
                preview = preview_of(sample, mapping, layout)
            else:
                saved = actions.save_mapping(
                    state=membership.state, plan=sample.plan, mapping=mapping, by=membership
                )
                messages.success(request, "Mapping saved. Files with these headings now use it.")
                if actions.can_read_again(sample):
                    return redirect(actions.read_again(sample=sample, by=membership))
                return redirect(saved)
    audit.record("table_sample.viewed", by=membership, about=upload)
    context = {
        "form": form,
        "sample": sample,
        "upload": upload,
        "layout": layout,
        "preview": preview,
        "reads_again": actions.can_read_again(sample),
    }
    return render(request, "mappings/map_columns.html", context)


def mappings(request: MembershipRequest) -> HttpResponseBase:
    rows = ColumnMapping.visible_to(request.membership).select_related("plan").order_by("-pk")
    saved = MappingList(request, rows)
    context = {"saved": saved, "layouts": actions.layouts()}
    return saved.export() or render(request, "mappings/list.html", context)


def mapping(request: MembershipRequest, pk: int) -> HttpResponse:
    saved = ColumnMapping.find(request.membership, pk)
    context = {
        "mapping": saved,
        "layout": actions.layouts()[saved.table],
        "can_retire": actions.permission_for(saved.table) in request.membership.can,
    }
    return render(request, "mappings/mapping.html", context)


def download(request: MembershipRequest, pk: int) -> HttpResponse:
    saved = ColumnMapping.find(request.membership, pk)
    file = MappingFile.of(saved.mapping, saved.plan.code if saved.plan else None)
    content = file.model_dump_json(indent=2).encode()
    return responses.attachment(content, f"mapping-{saved.pk}.json", "application/json")


@require_POST
def retire(request: MembershipRequest, pk: int) -> HttpResponse:
    saved = ColumnMapping.find(request.membership, pk)
    with flashed(request, "The mapping is retired. Files that it has read are unchanged."):
        actions.retire_mapping(mapping=saved, by=request.membership)
    return redirect(saved)
