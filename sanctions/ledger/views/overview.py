"""What the rules give before anything is booked, and the rules behind it."""

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.template.defaultfilters import pluralize
from django.views.decorators.http import require_POST

from portal import jobs
from portal.accounts.middleware import MembershipRequest
from portal.periods import Period
from portal.rulebooks.models import RulebookVersion
from portal.web.forms import bound, errors_on
from sanctions.ledger import booking, forms
from sanctions.ledger.actions import assessing
from sanctions.ledger.lists import EstimateList
from sanctions.ledger.models import Estimate
from sanctions.ledger.reports.exposure import Exposure
from sanctions.ledger.reports.forms import PlanChoiceForm
from sanctions.ledger.reports.stages import Stage
from sanctions.ledger.rules import money_rules
from sanctions.ledger.wording import what_comes_next

# The lists of the overview other than those pending assessment, by the prefix of their parameters.
_LISTS = {
    "owed": Stage.OWED,
    "review": Stage.UNDER_REVIEW,
    "running": Stage.PROJECTED,
    "payable": Stage.OWED_TO_PLAN,
    "uncounted": Stage.NOT_COUNTED,
}


def overview(request: MembershipRequest) -> HttpResponseBase:
    membership = request.membership
    # The list of open periods once had a filter of its own.
    chooser = PlanChoiceForm(membership, request.GET.get("plan") or request.GET.get("running-plan"))
    exposure = Exposure(membership, chooser.cleaned_data["plan"] if chooser.is_valid() else None)
    pending = exposure.listed(Stage.PENDING_ASSESSMENT)
    # Only the state can propose, so a plan sees what is ready among the rest.
    ready = [item for item in pending if item.ready and membership.is_state]
    rest = [item for item in pending if not (item.ready and membership.is_state)]
    shown = {
        "ready": EstimateList(request, ready, title="Ready to propose", prefix="ready"),
        "ended": EstimateList(request, rest, title=Stage.PENDING_ASSESSMENT.label),
    }
    for prefix, stage in _LISTS.items():
        items = exposure.listed(stage)
        shown[prefix] = EstimateList(request, items, title=stage.label, prefix=prefix)
    for each in shown.values():
        if file := each.export():
            return file
    exposure.load_calculations([item for each in shown.values() for item in each.page])
    lanes = [booking.lane_of(pk) for pk in exposure.plans]
    updating = jobs.unfinished().filter(lane__in=lanes).exists()
    context = {
        "chooser": chooser,
        "of_plan": exposure.plan,
        "exposure": exposure,
        "totals": exposure.totals,
        "updating": updating,
        **shown,
    }
    return render(request, "ledger/overview.html", context)


def estimate(request: MembershipRequest, pk: int) -> HttpResponse:
    membership, found = request.membership, Estimate.find(request.membership, pk)
    form = bound(request, forms.ProposalForm)
    if form.is_valid():
        with errors_on(form):
            sanction = assessing.propose(
                plan=found.plan,
                rule=found.rule,
                period=Period.parse(found.period),
                by=membership,
                **form.cleaned_data,
            )
            afterward = what_comes_next(sanction, for_state=True)
            messages.success(request, f"{sanction} was proposed. {afterward}")
            return redirect(sanction)
    context = {"estimate": found, "form": form, "rule": found.rulebook.rules.money.get(found.rule)}
    return render(request, "ledger/estimate.html", context)


@require_POST
def propose_all(request: MembershipRequest) -> HttpResponse:
    count = len(assessing.propose_all(by=request.membership))
    proposed = f"{count} sanction{pluralize(count, ' is,s are')} proposed, for another reviewer to approve."
    messages.success(request, proposed if count else "Nothing more was ready to propose.")
    return redirect("sanctions")


def rules(request: MembershipRequest, pk: int) -> HttpResponse:
    version = RulebookVersion.find(request.membership, pk)
    described = [
        (key, rule, rule.in_words(version.rules), rule.terms_needed(version.rules))
        for key, rule in money_rules(version.rules).items()
    ]
    return render(request, "ledger/rules.html", {"version": version, "described": described})


def rules_in_force(request: MembershipRequest) -> HttpResponse:
    return rules(request, RulebookVersion.in_force(request.membership.state).pk)
