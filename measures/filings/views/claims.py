"""Claims files, the auditor's checks of them, and the semi-annual form."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from measures.filings import filing_lines, forms, lists
from measures.filings import rules as filing_rules
from measures.filings.actions import claims_audit, claims_files, claims_filings, figures
from measures.filings.days import HalfYear
from measures.filings.downloads import pdf_of, printed_form
from measures.filings.models import ClaimsFile, ClaimsFiling
from portal.accounts.middleware import MembershipRequest
from portal.accounts.models import Plan
from portal.accounts.roles import Permission
from portal.activity import audit
from portal.problems import BadInput, Conflict
from portal.rulebooks.models import rules_of
from portal.web.forms import bound, errors_on, flashed


def overview(request: MembershipRequest) -> HttpResponseBase:
    membership, today = request.membership, request.membership.state.today()
    rule = filing_rules.claims_data(rules_of(membership.state))
    files = ClaimsFile.visible_to(membership).defer("totals", "problems").order_by("pk")
    filings = ClaimsFiling.visible_to(membership).defer("answers").order_by("version")
    loaded = {(f.plan_id, f.period): f for f in files if f.status == f.Status.LOADED}
    latest = {(f.plan_id, f.period): f for f in files}
    filed = {(f.plan_id, f.period): f for f in filings}
    current, plans = HalfYear.containing(today), list(Plan.visible_to(membership))
    wanted = {(plan.pk, str(half)) for plan in plans for half in (current, current.shifted(-1))}
    rows = [
        {
            "plan": plan,
            "half": HalfYear.parse(period),
            "due": rule and rule.due(HalfYear.parse(period)),
            "file": latest.get(key),
            "in_force": loaded.get(key),
            "filing": filed.get(key),
            "standing": filed[key].get_status_display() if key in filed else "Not begun",
        }
        for period in sorted({period for _, period in (*wanted, *latest, *filed)}, reverse=True)
        for plan in plans
        if (key := (plan.pk, period)) in wanted or key in latest or key in filed
    ]
    listed = lists.ClaimsDataList(request, rows)
    context = {"rule": rule, "filings": listed}
    return listed.export() or render(request, "filings/claims_data.html", context)


def upload(request: MembershipRequest) -> HttpResponse:
    membership = request.membership
    membership.require(Permission.UPLOAD)
    assert membership.plan
    form = bound(
        request, forms.ClaimsFileForm, today=membership.state.today(), initial=request.GET.dict()
    )
    if form.is_valid():
        with errors_on(form):
            half, file = form.cleaned_data["period"], form.cleaned_data["file"]
            return redirect(
                claims_files.receive(plan=membership.plan, half=half, upload=file, by=membership)
            )
    return render(request, "filings/claims_upload.html", {"form": form})


def claims_file(request: MembershipRequest, pk: int) -> HttpResponse:
    membership, file = request.membership, ClaimsFile.find(request.membership, pk)
    claims = list(file.sample.all())
    form: Any
    if membership.is_state:
        form = bound(request, forms.SampleForm, claims=claims)
    else:
        form = bound(request, forms.DocumentsForm)
    if form.is_valid():
        with errors_on(form):
            if membership.is_state:
                claims_audit.record_sample(file=file, claims=form.checked(), by=membership)
                messages.success(request, "The dates are saved, and the checks below are updated.")
            else:
                claims_audit.add_documents(file=file, by=membership, **form.cleaned_data)
                messages.success(request, "Your documents were sent. The auditor will review them.")
            return redirect(file)
    audit.record_problems_viewed(file, by=membership)
    if claims:
        audit.record("claims_sample.viewed", by=membership, about=file)
    context = {
        "file": file,
        "form": form,
        "sample": form.rows if membership.can.get("record_studies") else [(c, []) for c in claims],
        "filing": ClaimsFiling.visible_to(membership)
        .filter(plan=file.plan, period=file.period)
        .last(),
        "in_force": ClaimsFile.in_force(file.plan, file.half),
        "lines": filing_lines.with_totals(file.totals.get("lines", {})),
    }
    rule = filing_rules.claims_data(rules_of(membership.state))
    measured = claims_files.measured_from(file.plan, file.half)
    if rule and measured and file.status == file.Status.LOADED:
        context |= {
            "rule": rule,
            "quarter": measured[1],
            "checks": claims_audit.checks(file, measured[1], rule),
            "finding_url": figures.url_of(
                file.plan, measured[0], claims_files.year_measured(file.plan, measured[1])
            ),
        }
    return render(request, "filings/claims_file.html", context)


@require_POST
def draw_sample(request: MembershipRequest, pk: int) -> HttpResponse:
    file = ClaimsFile.find(request.membership, pk)
    with flashed(request, "The sample is drawn, and the plan has been asked for its documents."):
        claims_audit.draw_sample(file=file, by=request.membership)
    return redirect(file)


@require_POST
def begin(request: MembershipRequest) -> HttpResponse:
    membership = request.membership
    membership.require(Permission.UPLOAD)
    assert membership.plan
    try:
        half = HalfYear.parse(request.POST.get("period", ""))
        filing = claims_filings.begin(plan=membership.plan, half=half, by=membership)
    except (ValueError, BadInput, Conflict) as error:
        messages.error(request, str(error))
        return redirect("claims-filings")
    return redirect("claims-filing-edit", filing.pk)


def filing(request: MembershipRequest, pk: int) -> HttpResponse:
    membership, filing = request.membership, ClaimsFiling.find(request.membership, pk)
    form = bound(request, forms.SignatureForm, initial={"revision": filing.revision})
    if form.is_valid():
        with errors_on(form):
            claims_filings.sign(filing=filing, by=membership, **form.cleaned_data)
            messages.success(
                request,
                "The form is signed and filed with the state. To change it, file an amendment.",
            )
            return redirect(filing)
        form.data = {"signature": form.data["signature"], "revision": filing.revision}
    problems = claims_filings.problems_of(filing)
    versions = ClaimsFiling.visible_to(membership).filter(plan=filing.plan, period=filing.period)
    context = {
        "form": form,
        "faults": [problem for problem in problems if problem.fatal],
        "doubts": [problem for problem in problems if not problem.fatal],
        "period_over": filing.half.end < membership.state.today(),
        "versions": list(versions.order_by("version")),
    }
    return render(request, "filings/filing.html", printed_form(filing) | context)


def edit(request: MembershipRequest, pk: int) -> HttpResponse:
    membership, filing = request.membership, ClaimsFiling.find(request.membership, pk)
    membership.require(Permission.UPLOAD)
    if filing.status == filing.Status.SIGNED and request.method != "POST":
        return redirect(filing)
    form = bound(request, forms.FilingForm, initial=filing.answers | {"revision": filing.revision})
    if form.is_valid():
        with errors_on(form):
            revision = form.cleaned_data["revision"]
            claims_filings.save(
                filing=filing, answers=form.answers, revision=revision, by=membership
            )
            return redirect(filing)
        form.data = request.POST.dict() | {"revision": filing.revision}
    return render(request, "filings/filing_edit.html", {"filing": filing, "form": form})


@require_POST
def refill(request: MembershipRequest, pk: int) -> HttpResponse:
    filing = ClaimsFiling.find(request.membership, pk)
    with flashed(
        request, "The form was refilled from the claims file. Review it before it is signed."
    ):
        claims_filings.refill(filing=filing, revision=filing.revision, by=request.membership)
    return redirect(filing)


def filing_pdf(request: MembershipRequest, pk: int) -> HttpResponse:
    return pdf_of(ClaimsFiling.find(request.membership, pk), request.membership)
