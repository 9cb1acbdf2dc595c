"""Reported figures, their designations, and the earlier rates that targets are set from."""

from dataclasses import dataclass
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render

from measures.filings import forms, lists, rules
from measures.filings.actions import figures
from measures.filings.designations import designation_of
from measures.filings.models import RiskAdjustment
from measures.filings.named_figures import NamedFigure
from measures.kinds.base import Kind
from measures.kinds.quality.earlier_years import entered_rate
from measures.models import Result
from portal.accounts.middleware import MembershipRequest
from portal.accounts.models import Membership, Plan
from portal.accounts.roles import Permission
from portal.periods import SHORTEST_FIRST, Period, name_of
from portal.reference_data.models import ReportedFigure
from portal.rulebooks.models import rules_of
from portal.web import responses
from portal.web.forms import bound, errors_on


@dataclass(frozen=True)
class Cell:
    """One plan's figure for one of a measure's periods."""

    plan: Plan
    measure: str
    period: Period
    kind: Kind
    figure: ReportedFigure | None
    title: str = ""

    @property
    def standing(self) -> str:
        written = self.figure.designation if self.figure else ""
        designation = designation_of(written)
        return str(designation.label) if designation else written or "Not designated"

    def get_absolute_url(self) -> str:
        return figures.url_of(self.plan, self.measure, self.period)


def chosen_year(request: MembershipRequest, years: list[Period], default: Period) -> Period:
    return next(
        (year for year in years if request.GET.get("year") in (str(year), year.name)), default
    )


def figure_list(request: MembershipRequest) -> HttpResponseBase:
    membership, today = request.membership, request.membership.state.today()
    book = rules_of(membership.state)
    kinds = rules.reportable(book)
    rows = ReportedFigure.visible_to(membership).filter(measure__in=kinds)
    current = book.calendar.period_on(today, "year")
    years = {current.shifted(-back) for back in range(3)} | {
        book.calendar.year_of(Period.parse(period))
        for period in rows.values_list("period", flat=True).distinct()
    }
    yearly = all(rule.period == "year" for rule, _ in kinds.values())
    year = chosen_year(request, list(years), current.shifted(-1) if yearly else current)
    within = [str(period) for cadence in SHORTEST_FIRST for period in year.held(cadence)]
    latest = {
        (row.plan_id, row.measure, row.period): row
        for row in rows.filter(period__in=within).order_by("pk")
    }
    plans = list(Plan.visible_to(membership))
    cells = [
        Cell(p, key, period, kind, latest.get((p.pk, key, str(period))), rule.title)
        for key, (rule, kind) in kinds.items()
        for period in year.held(rule.period)
        if period.start <= today
        for p in plans
    ]
    listed = lists.FigureList(request, cells)
    context = {"years": sorted(years, reverse=True), "year": year, "plans": plans, "cells": listed}
    return listed.export() or render(request, "filings/figures.html", context)


def figure(request: MembershipRequest, pk: int, measure: str, period: str) -> HttpResponse:
    membership, plan = request.membership, Plan.find(request.membership, pk)
    book = rules_of(membership.state)
    if measure not in (reportable := rules.reportable(book)):
        raise Http404
    rule, kind = reportable[measure]
    try:
        span = Period.parse(period, book.calendar.year_starts)
    except ValueError as error:
        raise Http404 from error
    if span.cadence != rule.period:
        raise Http404
    rows = ReportedFigure.visible_to(membership).filter(
        plan=plan, measure=measure, period=str(span)
    )
    history = list(
        rows.select_related("entry__by__person", "entry__by__plan", "entry__by__state").order_by(
            "-pk"
        )
    )
    cell = Cell(plan, measure, span, kind, history[0] if history else None)
    form = _form_for(request, cell)
    if form and form.is_valid():
        with errors_on(form):
            _record(form, cell, membership)
            messages.success(request, "Your entry is saved, and the scorecard is being updated.")
            return redirect(cell)
    results = Result.visible_to(membership).filter(Result.CURRENT, run__scorecard__plan=plan)
    context = {
        "cell": cell,
        "year": book.calendar.year_of(span),
        "rule": rule,
        "history": history,
        "form": form,
        "result": results.filter(measure=measure, period=str(span)).first(),
    }
    return render(request, "filings/figure.html", context)


def _form_for(request: MembershipRequest, cell: Cell) -> Any:
    membership, designated = request.membership, bool(cell.figure and cell.figure.designation)
    if request.method == "POST":
        membership.require(Permission.RECORD_STUDIES if membership.is_state else Permission.UPLOAD)
    if Permission.RECORD_STUDIES in membership.can:
        seen = {"seen": cell.figure.pk if cell.figure else 0}
        form = bound(
            request, forms.DesignationForm, kind=cell.kind, designated=designated, initial=seen
        )
        return _refreshed(form, seen)
    may_report = Permission.UPLOAD in membership.can and cell.kind.takes_reported_figure
    if not may_report or (designated and request.method != "POST"):
        return None
    if isinstance(cell.kind, NamedFigure):
        return bound(request, forms.NamedFigureForm, with_counts=cell.kind.with_counts)
    if figures.is_a_rate(cell.kind):
        return bound(request, forms.RateForm)
    return bound(request, forms.TotalForm, kind=cell.kind)


def _refreshed(form: forms.DesignationForm, seen: dict[str, int]) -> forms.DesignationForm:
    """A form that comes back sits beside the figure as it now is, so that is the one seen."""
    if form.is_bound:
        form.full_clean()
        form.data = {name: form.data.get(name) for name in form.fields} | seen
    return form


def _record(form: Any, cell: Cell, by: Membership) -> None:
    about: dict[str, Any] = {"plan": cell.plan, "measure": cell.measure, "period": cell.period}
    if isinstance(form, forms.DesignationForm):
        figures.designate(**about, **form.cleaned_data, by=by)
    else:
        figures.report(**about, figure=form.figure, comment=form.cleaned_data["comment"], by=by)


def baselines(request: MembershipRequest) -> HttpResponseBase:
    membership, book = request.membership, rules_of(request.membership.state)
    kinds = rules.measures_with_baselines(book)
    rows = (
        ReportedFigure.visible_to(membership)
        .filter(measure__in=kinds)
        .select_related("plan", "entry")
    )
    latest = {
        (row.plan.name, row.plan_id, row.measure, row.period): row for row in rows.order_by("pk")
    }
    entered = [
        {
            "plan": row.plan,
            "title": book.measures[row.measure].title,
            "figure": row,
            "entered": rate,
            "suffix": kinds[row.measure].suffix,
            "comment": row.entry.comment if hasattr(row, "entry") else "",
        }
        for _, row in sorted(latest.items())
        if (rate := entered_rate(name_of(row.period), vars(row), kinds[row.measure].scale))
    ]
    adjustments = RiskAdjustment.visible_to(membership).filter(measure__in=kinds)
    in_force = {
        (each.plan_id, each.measure, each.period): {
            "plan": each.plan,
            "title": book.measures[each.measure].title,
            "risk": each,
        }
        for each in adjustments.select_related("plan", "by__person").order_by("pk")
    }
    rates, risks = (
        lists.BaselineList(request, entered),
        lists.AdjustmentList(request, [*in_force.values()]),
    )
    context = {"rates": rates, "risks": risks, "adjustable": bool(rules.risk_adjustable(book))}
    return rates.export() or risks.export() or render(request, "filings/baselines.html", context)


def new_baseline(request: MembershipRequest) -> HttpResponse:
    request.membership.require(Permission.RUN_MEASURES)
    form = bound(request, forms.BaselineForm, member=request.membership, initial=request.GET.dict())
    if form.is_valid():
        with errors_on(form):
            names = ("plan", "measure", "period", "comment")
            fields = {name: form.cleaned_data[name] for name in names}
            figures.enter_baseline(**fields, figure=form.figure, by=request.membership)
            messages.success(request, "The rate is recorded, and later years are being updated.")
            return redirect("baselines")
    lead = "Targets for later years will use this rate in place of the one that encounters give."
    return responses.form_page(
        request, form, title="Enter an earlier year's rate", button="Save the rate", lead=lead
    )


def new_adjustment(request: MembershipRequest) -> HttpResponse:
    request.membership.require(Permission.REVIEW_CASES)
    form = bound(request, forms.RiskForm, member=request.membership, initial=request.GET.dict())
    if form.is_valid():
        with errors_on(form):
            figures.adjust_for_risk(**form.cleaned_data, by=request.membership)
            messages.success(request, "The adjustment is recorded, and the year is being updated.")
            return redirect("baselines")
    lead = (
        "It replaces any earlier adjustment for the same plan, measure and year. The plan sees it."
    )
    return responses.form_page(
        request, form, title="Adjust for health risk", button="Record the adjustment", lead=lead
    )
