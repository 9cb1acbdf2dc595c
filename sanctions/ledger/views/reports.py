"""Statements, the state's two exports, and what-if."""

from datetime import date

from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render

from measures.models import Scorecard
from portal.accounts.middleware import MembershipRequest
from portal.accounts.models import Plan
from portal.accounts.roles import Permission
from portal.accounts.selectors import state_only
from portal.periods import Period
from portal.rulebooks.models import RulebookVersion, rules_of
from portal.web.forms import bound, errors_on
from sanctions.ledger import forms, lists
from sanctions.ledger.actions.what_ifs import start_what_if
from sanctions.ledger.models import Trial
from sanctions.ledger.reports import mcpar, statements
from sanctions.ledger.what_if import Report, changes_in_brief, record_views


def all_statements(request: MembershipRequest) -> HttpResponseBase:
    membership, dates = request.membership, forms.DatesForm(request.GET)
    if membership.plan_id:
        return redirect("statement", membership.plan_id)
    if (form := request.GET.get("as")) in ("csv", "xlsx") and dates.is_valid():
        return statements.finance_export(membership, form, *dates.dates())
    plans = lists.BalanceList(request, lists.with_balance(Plan.visible_to(membership)))
    context = {"plans": plans, "dates": dates}
    return plans.export() or render(request, "ledger/statements.html", context)


def statement(request: MembershipRequest, pk: int) -> HttpResponseBase:
    plan = get_object_or_404(statements.with_entries(Plan.visible_to(request.membership)), pk=pk)
    dates = forms.DatesForm(request.GET)
    found = statements.Statement(plan, *dates.dates())
    if (form := request.GET.get("as")) in ("pdf", "xlsx", "csv") and dates.is_valid():
        return statements.download(found, form, request.membership)
    rows = lists.StatementList(request, found.rows)
    context = {"statement": found, "rows": rows, "dates": dates, "signs": statements.SIGNS}
    return rows.export(plan) or render(request, "ledger/statement.html", context)


def federal_report(request: MembershipRequest) -> HttpResponseBase:
    state_only(membership := request.membership)
    year = rules_of(membership.state).calendar.period_on(membership.state.today(), "year")
    dates = forms.DatesForm({"start": year.start, "end": year.end} | request.GET.dict())
    start, end = dates.dates()
    span = start or date.min, end or membership.state.today()
    if (form := request.GET.get("as")) in ("csv", "xlsx") and dates.is_valid():
        return mcpar.download(membership, form, *span)
    rows = mcpar.interventions(membership, *span) if dates.is_valid() else []
    shown = lists.InterventionList(request, rows)
    return shown.export() or render(request, "ledger/mcpar.html", {"dates": dates, "rows": shown})


def what_if(request: MembershipRequest) -> HttpResponseBase:
    state_only(membership := request.membership)
    cards = Scorecard.visible_to(membership).values_list("period", flat=True).distinct()
    measured = set(map(Period.parse, cards))
    ended = [period for period in measured if period.end < membership.state.today()]
    initial = {
        "text": RulebookVersion.in_force(membership.state).text,
        "period": str(max(ended, key=lambda period: period.end, default="")),
    }
    if request.method == "POST":
        membership.require(Permission.RUN_MEASURES)
    form = bound(
        request,
        forms.WhatIfForm,
        measured=measured,
        year_starts=rules_of(membership.state).calendar.year_starts,
        initial=initial,
    )
    if form.is_valid():
        with errors_on(form):
            return redirect(start_what_if(by=membership, **form.cleaned_data))
    earlier = Trial.visible_to(membership).defer("text", "report").select_related("by__person")
    tried = lists.WhatIfList(request, earlier.order_by("-pk"))
    context = {"form": form, "measured": measured, "tried": tried}
    return tried.export() or render(request, "ledger/what_if.html", context)


def what_if_report(request: MembershipRequest, pk: int) -> HttpResponse:
    found = Trial.find(request.membership, pk)
    report = Report.model_validate(found.report) if found.report else None
    context = {"trial": found, "report": report, "changes": changes_in_brief(found)}
    record_views([found], request.membership)
    return render(request, "ledger/trial.html", context)
