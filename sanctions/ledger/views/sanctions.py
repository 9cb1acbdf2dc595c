from django.contrib import messages
from django.db.models import prefetch_related_objects
from django.http import Http404, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render

from portal.accounts.middleware import MembershipRequest
from portal.accounts.models import Membership
from portal.accounts.roles import Permission
from portal.activity.models import Todo
from portal.rulebooks import letter_previews
from portal.web import dialogs, responses
from portal.web.forms import bound, errors_on
from portal.web.places import Place
from portal.wording import counted
from sanctions.corrective_actions import transitions
from sanctions.corrective_actions.views.parts import message_form, message_sent
from sanctions.ledger import booking, forms, lists, procedure, steps, wording
from sanctions.ledger.actions import assessing, intent
from sanctions.ledger.actions.messages import post_message
from sanctions.ledger.letters import letter_of
from sanctions.ledger.models import Assessment, Event, Sanction


def _awaiting_intent(member: Membership) -> list[int]:
    """Return the ids of the sanctions whose notice of intent this person could send now."""
    if Permission.REVIEW_CASES not in member.can:
        return []
    todos = Todo.visible_to(member).filter(key__startswith="sanction:", key__endswith=":intent")
    return [int(key.split(":")[1]) for key in todos.values_list("key", flat=True)]


def listing(request: MembershipRequest) -> HttpResponseBase:
    rows = lists.with_cost(Sanction.visible_to(request.membership)).select_related(
        "plan", "pending"
    )
    shown = lists.SanctionList(request, rows.prefetch_related("entries").order_by("-pk"))
    context = {"sanctions": shown, "awaiting_intent": _awaiting_intent(request.membership)}
    return shown.export() or render(request, "ledger/sanctions.html", context)


def sanction(request: MembershipRequest, pk: int) -> HttpResponse:
    membership, found = request.membership, Sanction.find(request.membership, pk)
    prefetch_related_objects([found], "entries")
    events = (
        Event.visible_to(membership)
        .filter(sanction=found)
        .select_related("by__person", "by__plan", "by__state")
    )
    open_steps = steps.open_to(membership, found)
    approval = open_steps.pop("approve", None)
    primary = next((n for n, step in open_steps.items() if step.expected and not approval), None)
    # A step that asks for nothing but a confirmation needs no page of its own.
    direct = open_steps[primary].form(sanction=found) if primary else None
    party = transitions.PERMISSION_OF[transitions.side_of(membership)] in membership.can
    context = {
        "sanction": found,
        "stages": wording.stages_of(found),
        "pending": found.pending if membership.is_state else found.noticed_proposal,
        "obstacle": procedure.obstacle_to_approval(found),
        "reductions": booking.reductions_won(found),
        "approval": approval and forms.ApprovalForm(sanction=found),
        "steps": open_steps,
        "primary": primary,
        "direct": None if direct is None or direct.visible_fields() else direct,
        "events": events.prefetch_related("documents").order_by("-pk"),
        "message_form": message_form(membership)() if party else None,
    }
    return render(request, "ledger/sanction.html", context)


def take_step(request: MembershipRequest, pk: int, name: str) -> HttpResponse:
    membership, found = request.membership, Sanction.find(request.membership, pk)
    if name not in steps.STEPS:
        raise Http404
    step = steps.STEPS[name].worded_for(found)
    membership.require(step.permission)
    if request.method != "POST" and name not in steps.open_to(membership, found):
        messages.info(request, f"That step is not available to you on {found} at this time.")
        return redirect(found)
    form = bound(request, step.form, sanction=found)

    def take() -> tuple[bool, str]:
        """Return whether the step only proposed relief, and what comes next."""
        step.act(sanction=found, by=membership, **form.cleaned_data)
        now = Sanction.find(membership, pk)
        waits = now.relief_id not in (None, found.relief_id)
        return waits, wording.what_comes_next(now, for_state=membership.is_state)

    if form.is_valid():
        with errors_on(form):
            if dialogs.wants_review(request):
                with letter_previews.previewing() as letters:
                    waits, afterward = take()
                effect = (
                    "This proposes the relief. The plan is not notified yet."
                    if waits
                    else step.warning
                )
                question = "Propose this relief" if waits else step.title
                return letter_previews.dialog(
                    request,
                    letters,
                    title=f"{question}?",
                    text=f"{found} for {found.plan}: {found.subject}. {effect} "
                    f"{dialogs.if_you_continue(afterward)}",
                    button=question,
                    back=found.get_absolute_url(),
                    template="ledger/dialog.html",
                    about=found,
                    warnings=form.warnings(found),
                )
            waits, afterward = take()
            messages.success(request, f"{'Relief proposed.' if waits else step.done} {afterward}")
            return redirect(found)
    context = {"form": form, "step": step, "sanction": found, "warnings": form.warnings(found)}
    return render(request, "ledger/step.html", context)


def send_intents(request: MembershipRequest) -> HttpResponse:
    membership = request.membership
    membership.require(Permission.REVIEW_CASES)
    waiting = Sanction.visible_to(membership).filter(
        pk__in=_awaiting_intent(membership), pending__isnull=False
    )
    form = bound(
        request, forms.IntentsForm, waiting=waiting.select_related("plan", "pending").order_by("pk")
    )
    if form.is_valid():
        with errors_on(form):
            proposals = form.proposals()
            notices = f"{counted(len(proposals), 'notice')} of intent"
            if dialogs.wants_review(request):
                with letter_previews.previewing() as letters:
                    intent.send_notices_of_intent(proposals=proposals, by=membership)
                return letter_previews.dialog(
                    request,
                    letters,
                    title=f"Send {notices}?",
                    text=steps.STEPS["send-intent"].warning,
                    button=f"Send {notices}",
                    back=request.path,
                )
            intent.send_notices_of_intent(proposals=proposals, by=membership)
            afterward = (
                "Each proposal can be approved once the plan responds or its deadline passes."
            )
            messages.success(request, f"You sent {notices}. {afterward}")
            return redirect("sanctions")
    if not (form.is_bound or form.waiting):
        messages.info(request, "No proposal is waiting for a notice of intent.")
        return redirect("sanctions")
    return render(request, "ledger/send_intents.html", {"form": form})


def message(request: MembershipRequest, pk: int) -> HttpResponse:
    membership, found = request.membership, Sanction.find(request.membership, pk)
    transitions.require_party(membership, found)
    form = bound(request, message_form(membership))
    if form.is_valid():
        with errors_on(form):
            post_message(sanction=found, by=membership, **form.cleaned_data)
            messages.success(request, message_sent(request))
            return redirect(found)
    return responses.form_page(request, form, title="Write a message", button="Post", back=found)


def propose_other(request: MembershipRequest) -> HttpResponse:
    membership = request.membership
    membership.require(Permission.REVIEW_CASES)
    form = bound(request, forms.OtherSanctionForm, member=membership)
    form.initial = {name: request.GET.get(name) for name in ("plan", "cap")}
    if form.is_valid():
        with errors_on(form):
            proposed = assessing.propose_other(by=membership, **form.cleaned_data)
            afterward = wording.what_comes_next(proposed, for_state=True)
            messages.success(request, f"{proposed} was proposed. {afterward}")
            return redirect(proposed)
    lead = (
        "Use this for a sanction that the contract leaves to the state's discretion. To propose "
        "one that a rule calculates, open its amount on the Money page."
    )
    return responses.form_page(
        request,
        form,
        title="Propose another sanction",
        button="Propose this sanction",
        lead=lead,
        back=Place("Sanctions", "sanctions"),
    )


def calculation(request: MembershipRequest, pk: int) -> HttpResponse:
    assessment = Assessment.find(request.membership, pk)
    context = {"assessment": assessment, "sanction": assessment.sanction}
    return render(request, "ledger/assessment.html", context)


def letter(request: MembershipRequest, pk: int) -> HttpResponse:
    return letter_of(Event.find(request.membership, pk), request.membership)
