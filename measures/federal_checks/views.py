"""The checks that a rulebook includes, and the form that enforces one."""

from datetime import date

from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render

from measures.federal_checks import actions, lists, results
from measures.federal_checks.forms import EnforceForm
from portal.accounts.middleware import MembershipRequest
from portal.periods import Period
from portal.rulebooks import packs
from portal.rulebooks.editor.views.drafts import draft_of, edit_page, seen
from portal.rulebooks.models import rules_of
from portal.rulebooks.schema import Rulebook
from portal.rulebooks.schema.packs import Check
from portal.web.forms import bound, errors_on
from portal.wording import day


def check_list(request: MembershipRequest) -> HttpResponseBase:
    state = request.membership.state
    rules, today = rules_of(state), state.today()
    rows = [
        lists.ListedCheck(check, key in rules.measures, _use_of(check, rules, today))
        for key, check in packs.checks_in(rules).items()
    ]
    checks = lists.CheckList(request, rows)
    context = {"checks": checks, "packs": [packs.pack_named(name) for name in rules.include]}
    return checks.export() or render(request, "federal_checks/checks.html", context)


def _use_of(check: Check, rules: Rulebook, today: date) -> str:
    if results.is_enforced(check, rules, today):
        return "Enforced"
    starts = sorted(rules.measures[check.key].standard) if check.key in rules.measures else []
    coming = [each for each in starts if each > today and results.is_enforced(check, rules, each)]
    return f"Enforced from {day(coming[0])}" if coming else "Monitored"


def enforce(request: MembershipRequest) -> HttpResponse:
    draft, key = draft_of(request), request.GET.get("check", "")
    checks = packs.checks_in(draft.rules)
    if not checks:
        messages.error(
            request, "The draft includes no federal checks, so there is none to enforce."
        )
        return redirect("federal-check-list")
    coming = Period.containing(draft.state.today(), "month").shifted(1)
    form = bound(request, EnforceForm, checks=checks, initial={"check": key, "start": coming.start})
    if form.is_valid():
        with errors_on(form):
            actions.enforce(by=request.membership, seen=seen(request), **form.cleaned_data)
            messages.success(request, "Saved in the draft. It takes effect when you publish.")
            return redirect(draft)
    return edit_page(
        request,
        form,
        "federal_checks/enforce.html",
        title="Enforce a federal check",
        lead="It becomes a measure on the scorecard, and a month outside CMS's range raises a finding. "
        "Afterward you can change its limits, or attach a fine to it, as for any measure.",
        check=checks.get(key),
    )
