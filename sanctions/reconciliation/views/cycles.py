from django.contrib import messages
from django.db.models import Count, Q, QuerySet
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render

from portal.accounts.middleware import MembershipRequest
from portal.accounts.models import Membership
from portal.accounts.roles import Permission
from portal.rulebooks.deadlines import days_off
from portal.rulebooks.models import rules_of
from portal.web.forms import bound, errors_on
from portal.web.places import Place
from portal.web.responses import form_page
from portal.wording import counted, day, long_date
from sanctions.reconciliation import lists
from sanctions.reconciliation.actions import cycles, releases
from sanctions.reconciliation.forms import CycleChoiceForm, CycleDatesForm, ReleaseForm
from sanctions.reconciliation.models import Cycle, Worksheet
from sanctions.reconciliation.rules import DEADLINE, reconciliation_of

Status = Worksheet.Status


def _worksheets(membership: Membership) -> QuerySet[Worksheet]:
    rows = (
        Worksheet.visible_to(membership)
        .select_related("plan", "cycle")
        .prefetch_related("outcomes")
    )
    return rows.defer("table_a", "inputs").order_by("-cycle__cutoff", "-cycle", "plan__name")


def worksheets(request: MembershipRequest) -> HttpResponseBase:
    membership = request.membership
    if not membership.is_state:
        own = lists.PlanWorksheetList(request, _worksheets(membership))
        return own.export() or render(
            request, "reconciliation/worksheets.html", {"worksheets": own}
        )

    def counting(*statuses: Status) -> Count:
        return Count("worksheets", filter=Q(worksheets__status__in=statuses))

    rows = Cycle.visible_to(membership).annotate(
        unreleased=counting(*Worksheet.UNRELEASED, Status.COMPARING),
        with_plans=counting(Status.OPEN, Status.QUESTIONS),
        in_review=counting(Status.SUBMITTED),
        reviewed=counting(Status.REVIEWED),
    )
    shown = lists.CycleList(request, rows.order_by("-pk"))
    return shown.export() or render(request, "reconciliation/cycles.html", {"cycles": shown})


def new_cycle(request: MembershipRequest) -> HttpResponse:
    """The cycle and the year come first, because the usual dates follow from them."""
    membership = request.membership
    membership.require(Permission.RUN_MEASURES)
    rulebook = rules_of(membership.state)
    if rulebook.reconciliation is None:
        return redirect("worksheets")
    rules = reconciliation_of(rulebook)
    choice = CycleChoiceForm(
        request.GET or None, rules=rules, initial={"year": membership.state.today().year}
    )
    if not choice.is_valid():
        return render(request, "reconciliation/new_cycle.html", {"form": choice})
    kind, year = rules.cycles[choice.cleaned_data["kind"]], choice.cleaned_data["year"]
    form = bound(request, CycleDatesForm, member=membership, initial=cycles.usual_dates(kind, year))
    if form.is_valid():
        with errors_on(form):
            fields = {"plans": (), **choice.cleaned_data, **form.cleaned_data}
            cycle = cycles.open_cycle(by=membership, **fields)
            messages.success(
                request,
                f"The cycle is open. Each plan's cost report is due by {long_date(cycle.cost_reports_due)}.",
            )
            return redirect(cycle)
    lead = f"It covers services from Jan 1 to {day(cycles.period_end(kind, year))}."
    return form_page(
        request,
        form,
        title=f"Open the {kind.title} {year} cycle",
        button="Open cycle",
        lead=lead,
        back=Place("Worksheets", "worksheets"),
    )


def cycle(request: MembershipRequest, pk: int) -> HttpResponseBase:
    cycle = Cycle.find(request.membership, pk)
    rows = _worksheets(request.membership).filter(cycle=cycle)
    shown = lists.CycleWorksheets(request, rows, title=f"{cycle} worksheets")
    context = {
        "cycle": cycle,
        "worksheets": shown,
        "statuses": set(rows.values_list("status", flat=True)),
        "past_cutoff": request.membership.state.today() > cycle.cutoff,
        "deadline": cycle.governing.rules.deadlines[DEADLINE],
    }
    return shown.export(cycle) or render(request, "reconciliation/cycle.html", context)


def change_cycle(request: MembershipRequest, pk: int) -> HttpResponse:
    membership, cycle = request.membership, Cycle.find(request.membership, pk)
    membership.require(Permission.RUN_MEASURES)
    initial = {name: getattr(cycle, name) for name in cycles.DATES}
    form = bound(request, CycleDatesForm, member=membership, cycle=cycle, initial=initial)
    if form.is_valid():
        with errors_on(form):
            cycles.change_cycle(cycle=cycle, by=membership, **form.cleaned_data)
            messages.success(
                request, "Your changes were saved. Each plan's to-dos show the current dates."
            )
            return redirect(cycle)
    return form_page(request, form, title=f"Change the {cycle} cycle", button="Save", back=cycle)


def release(request: MembershipRequest, pk: int) -> HttpResponse:
    membership, cycle = request.membership, Cycle.find(request.membership, pk)
    membership.require(Permission.RUN_MEASURES)
    ready = _worksheets(membership).filter(cycle=cycle, status=Status.READY)
    if not ready:
        messages.info(request, "No cost report is waiting to be compared.")
        return redirect(cycle)
    form = bound(request, ReleaseForm, ready=ready)
    if form.is_valid():
        with errors_on(form):
            count = releases.release(cycle=cycle, by=membership, **form.cleaned_data)
            messages.success(
                request,
                f"You released {counted(count, 'comparison')}. Each plan is notified when "
                "its comparison is ready.",
            )
            return redirect(cycle)
    deadline = cycle.governing.rules.deadlines[DEADLINE]
    due = deadline.after(membership.state.today(), days_off(membership.state))
    lead = (
        f"Releasing freezes Table A and starts the plan's {deadline}. It cannot be undone. "
        f"If you release today, worksheets are due by {day(due)}."
    )
    title = f"Release the {cycle} comparisons"
    confirm = (
        "Table A is frozen for each plan that you chose, and its worksheet is due by "
        f"{long_date(due)}. This cannot be undone."
    )
    return form_page(
        request,
        form,
        title=title,
        button="Release comparisons",
        lead=lead,
        back=cycle,
        confirm=confirm,
    )
