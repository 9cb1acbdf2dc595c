"""Raise a finding from the Data quality pages."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect

from measures.data_quality import sources
from portal.accounts.middleware import MembershipRequest
from portal.accounts.roles import Permission
from portal.web.forms import bound, errors_on
from portal.web.responses import form_page
from sanctions.corrective_actions.actions.data_quality import raise_finding
from sanctions.corrective_actions.forms.data_quality import RaisedFindingForm


def new_finding(request: MembershipRequest) -> HttpResponse:
    request.membership.require(Permission.REVIEW_CASES)
    if not (source := request.GET.get("source")):
        return redirect("data-quality")
    evidence = sources.evidence_of(request.membership, source)
    initial = {"title": evidence.title, "description": evidence.description}
    form = bound(request, RaisedFindingForm, initial=initial)
    if form.is_valid():
        with errors_on(form):
            finding = raise_finding(source=source, by=request.membership, **form.cleaned_data)
            messages.success(request, "The finding is raised. Send a notice when you are ready.")
            return redirect(finding)
    return form_page(
        request,
        form,
        title=f"Raise a finding for {evidence.plan}",
        button="Raise finding",
        lead="The finding keeps these words, even if the figures change later.",
        back=evidence,
    )
