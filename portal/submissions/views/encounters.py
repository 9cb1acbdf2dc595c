"""Encounters and pends. Searches are posted, so that no member id is ever in a URL."""

from collections.abc import Iterator
from contextlib import ExitStack

from django.contrib import messages
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render

from portal.accounts.middleware import MembershipRequest
from portal.accounts.models import Plan
from portal.activity import audit
from portal.rulebooks.models import rules_of
from portal.submissions import lists, pends, selectors, store
from portal.submissions.actions import pend_deletions
from portal.submissions.forms import DeletionDecisionForm, DeletionRequestForm
from portal.submissions.models import ClockChange, PendDeletion, PendNotice
from portal.submissions.store import search
from portal.web import responses
from portal.web.forms import bound, errors_on


def own_encounters(request: MembershipRequest) -> HttpResponse:
    plan = Plan.visible_to(request.membership).first()
    return redirect("encounters", plan.pk) if plan else redirect("plans")


def encounters(request: MembershipRequest, pk: int) -> HttpResponseBase:
    plan = Plan.find(request.membership, pk)
    with ExitStack() as held:
        stored = held.enter_context(store.open_store(plan))
        found = lists.EncounterList(request, search.search(stored))
        if export := found.export(about=plan, holding=held):
            return export
    audit.record("encounters.searched", by=request.membership, about=plan)
    context = {
        "plan": plan,
        "plans": Plan.visible_to(request.membership),
        "encounters": found,
        "rules": rules_of(plan.state),
    }
    return render(request, "submissions/encounters.html", context)


def encounter(request: MembershipRequest, pk: int, control_number: str) -> HttpResponse:
    membership, plan = request.membership, Plan.find(request.membership, pk)
    with store.open_store(plan) as stored:
        number = stored.encounter_of(control_number)
        history = search.history_of(stored, number) if number else []
        claim = next((row for row in history if row["encounter"] == number), None)
        if number is None or claim is None:
            raise Http404
        lines = stored.warehouse.rows(
            "FROM received_lines WHERE encounter = $encounter ORDER BY line", encounter=number
        )
        n = number % store.CLAIMS_PER_SUBMISSION
        edits = list(search.Edits(stored.warehouse, claim["judged_in"], n=n))
        orders = selectors.orders_on(stored, plan, history)
        is_open = any(row["outcome"] != "accepted" for row in history) or orders
        listed = pends.WorkList(stored, plan).filter(encounter=number)[0:1] if is_open else []
    sendings = [row["encounter"] for row in history]
    changes = (
        ClockChange.visible_to(membership).filter(plan=plan, encounter__in=sendings).order_by("pk")
    )
    deletions = (
        PendDeletion.visible_to(membership).filter(plan=plan, encounter=number).order_by("pk")
    )
    waiting = deletions.filter(status=PendDeletion.Status.REQUESTED).first()
    form = bound(request, DeletionDecisionForm if waiting else DeletionRequestForm)
    if form.is_valid():
        with errors_on(form):
            if waiting:
                pend_deletions.decide_deletion(deletion=waiting, by=membership, **form.cleaned_data)
            else:
                pend_deletions.request_deletion(
                    plan=plan, control_number=control_number, by=membership, **form.cleaned_data
                )
            messages.success(
                request,
                "Your decision is recorded, and the plan was notified."
                if waiting
                else "Your request was sent. The claim stays pended until the state decides.",
            )
            return redirect("encounter", plan.pk, control_number)
    audit.record(
        "encounter.viewed", by=membership, about=plan, control_number=claim["control_number"]
    )
    context = {
        "plan": plan,
        "claim": claim,
        "lines": lines,
        "edits": edits,
        "history": history,
        "deletions": deletions,
        "orders": orders,
        "to_correct": next(iter(listed), None),
        "clock_changes": changes,
        "open_order": next((order for order in orders if order["is_open"]), None),
        "rules": rules_of(plan.state),
        "waiting": waiting,
        "form": form,
    }
    return render(request, "submissions/encounter.html", context)


def work_list(request: MembershipRequest, pk: int) -> HttpResponseBase:
    membership, plan = request.membership, Plan.find(request.membership, pk)
    notices = lists.PendNoticeList(request, PendNotice.visible_to(membership).filter(plan=plan))
    with store.open_store(plan) as stored:
        open_pends = pends.WorkList(stored, plan)
        shown = lists.PendList(request, open_pends)
        if export := shown.export(about=plan) or notices.export(about=plan):
            return export
    audit.record("pends.viewed", by=membership, about=plan)
    context = {
        "plan": plan,
        "plans": Plan.visible_to(membership),
        "pends": shown,
        "pended": open_pends.pended,
        "rejected": open_pends.rejected,
        "held": open_pends.held,
        "ordered": open_pends.ordered_corrections,
        "overdue": open_pends.overdue,
        "rules": rules_of(plan.state),
        "notices": notices,
    }
    return render(request, "submissions/pends.html", context)


def work_list_csv(request: MembershipRequest, pk: int) -> HttpResponseBase:
    plan = Plan.find(request.membership, pk)
    audit.record("pends.downloaded", by=request.membership, about=plan)

    def chunks() -> Iterator[str]:
        with store.open_store(plan) as stored:
            yield from pends.WorkList(stored, plan).csv()

    return responses.csv_attachment(chunks(), f"pends-{plan.code}.csv")


def pend_notice(request: MembershipRequest, pk: int) -> HttpResponseBase:
    notice = PendNotice.find(request.membership, pk)
    audit.record("pend_notice.downloaded", by=request.membership, about=notice)
    return responses.download(notice.file, f"pend-notice-{notice.sent_on}.csv")
