"""What the pages of notices, CAPs and exceptions share."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.forms import BaseForm
from django.http import HttpResponse
from django.shortcuts import redirect

from portal.accounts.middleware import MembershipRequest
from portal.accounts.models import Membership
from portal.rulebooks import letter_previews
from portal.web import dialogs
from portal.web.forms import errors_on
from sanctions.corrective_actions import transitions
from sanctions.corrective_actions.actions.drafts import save_draft
from sanctions.corrective_actions.forms.steps import DraftableForm, MessageForm, StateMessageForm
from sanctions.corrective_actions.models import Case, ExceptionRequest, Matter
from sanctions.corrective_actions.selectors import entries_of
from sanctions.corrective_actions.stages import stages_of
from sanctions.corrective_actions.wording import what_comes_next


def message_form(member: Membership) -> type[MessageForm]:
    return StateMessageForm if member.is_state else MessageForm


def message_sent(request: MembershipRequest) -> str:
    """Confirm the message that this request posted."""
    if not request.membership.is_state:
        return "Your message was sent to the state."
    if request.POST.get("message-state_only") == "yes":
        return "Your note was saved. Only state staff can see it."
    return "Your message was sent to the plan."


def case_context(matter: Matter, member: Membership) -> dict[str, Any]:
    party = transitions.PERMISSION_OF[transitions.side_of(member)] in member.can
    return {
        "matter": matter,
        "case": matter.case,
        "steps": transitions.steps_open(matter, member),
        "stages": stages_of(matter),
        "entries": entries_of(matter.case, member).reverse(),
        "message_form": message_form(member)() if party else None,
    }


def attempt(
    request: MembershipRequest,
    form: BaseForm,
    matter: Matter,
    act: Callable[[], Any],
    done: str,
    question: str = "Take this step",
) -> HttpResponse | None:
    """Take the step and go to the case, or leave the reason why not on the form.

    If the person asked to review it first, return a dialog that asks `question` instead.
    """
    if form.is_valid():
        with errors_on(form):
            try:
                if dialogs.wants_review(request):
                    return _review(request, matter, act, question)
                act()
                messages.success(request, f"{done} {_next_in_case(matter, request.membership)}")
            except transitions.AlreadyDone as repeat:
                messages.info(request, str(repeat))
            return redirect(Case.find(request.membership, matter.case.pk))
    return None


def _next_in_case(matter: Matter, member: Membership) -> str:
    return what_comes_next(Case.find(member, matter.case.pk).matter, for_state=member.is_state)


def _review(
    request: MembershipRequest, matter: Matter, act: Callable[[], Any], question: str
) -> HttpResponse:
    with letter_previews.previewing() as letters:
        act()
        afterward = _next_in_case(matter, request.membership)
    if not request.membership.is_state:
        letters = []  # they are the state's, and a plan reads them once they are sent
    effect = f"{matter.plan} will receive the letter below. " if letters else ""
    return letter_previews.dialog(
        request,
        letters,
        title=f"{question}?",
        text=f"{effect}This cannot be undone. {dialogs.if_you_continue(afterward)}",
        button=question,
        back=matter.get_absolute_url(),
        template="corrective_actions/dialog.html",
        about=None if isinstance(matter, ExceptionRequest) else matter,
    )


def keep_draft(
    request: MembershipRequest, form: DraftableForm, matter: Matter
) -> HttpResponse | None:
    if form.is_valid():
        with errors_on(form):
            save_draft(
                matter=matter,
                values=form.draft_values(),
                documents=form.cleaned_data["documents"],
                discard=form.cleaned_data.get("discard", ()),
                by=request.membership,
            )
            messages.success(request, "Your draft is saved. It has not been sent.")
            place = request.POST["save"]
            return redirect(f"{request.path}#{place}" if place.isalpha() else request.path)
    return None
