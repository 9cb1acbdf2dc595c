"""The steps that are one short form on a page of their own."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render

from portal.accounts.middleware import MembershipRequest
from portal.web.forms import bound
from portal.wording import day
from sanctions.corrective_actions import transitions
from sanctions.corrective_actions.actions import caps, cases, exceptions, notices
from sanctions.corrective_actions.forms.steps import (
    ClosingForm,
    ExtensionForm,
    ReasonForm,
    StepForm,
)
from sanctions.corrective_actions.forms.versions import ChangesForm
from sanctions.corrective_actions.models import Cap, ExceptionRequest, Matter
from sanctions.corrective_actions.views.caps import open_findings
from sanctions.corrective_actions.views.parts import attempt


@dataclass(frozen=True)
class Step:
    move: str
    act: Callable[..., Any]
    title: str
    lead: str
    form: type[StepForm] = ReasonForm
    # What the person is told once it is taken.
    done: str = ""


_EXTEND = Step(
    "extended",
    cases.extend_deadline,
    "Extend the deadline",
    "The current deadline is {due}.",
    ExtensionForm,
    done="The deadline was extended.",
)
STEPS = {
    ("notice", "extend"): _EXTEND,
    ("notice", "withdraw"): Step(
        "withdrawn",
        notices.withdraw_notice,
        "Withdraw the notice",
        "This closes the case and dismisses its findings for the same reason.",
        done="The notice was withdrawn.",
    ),
    ("notice", "escalate"): Step(
        "escalated",
        partial(notices.decide_notice, decision="escalate"),
        "Escalate to a corrective action plan",
        "Use this when the plan did not carry out a solution that the state accepted.",
        done="The notice was escalated to a CAP.",
    ),
    ("cap", "extend"): _EXTEND,
    ("cap", "return"): Step(
        "returned",
        caps.ask_for_changes,
        "Request a new version",
        "The plan must write a new version. Any version that is in force remains in force until then.",
        ChangesForm,
        done="The request was sent to the plan.",
    ),
    ("cap", "keep"): Step(
        "kept",
        caps.keep_agreed_version,
        "Keep the agreed version",
        "This ends the revision. Findings outside the CAP still need a notice or a dismissal.",
        done="The revision was ended, and the agreed version remains in force.",
    ),
    ("cap", "withdraw"): Step(
        "withdrawn",
        caps.withdraw_cap,
        "Withdraw the CAP",
        "This closes the case with no sanction, and dismisses its findings for the same reason.",
        done="The CAP was withdrawn.",
    ),
    ("cap", "close"): Step(
        "not_met",
        caps.close_cap,
        "Close the CAP",
        "A closed CAP cannot be reopened. {timing}",
        ClosingForm,
        done="The closing letter was sent to the plan.",
    ),
    ("exception", "withdraw"): Step(
        "withdrawn",
        exceptions.withdraw_exception,
        "Withdraw the request",
        "The state will not decide on the request, and the claims will continue to count.",
        done="Your request was withdrawn.",
    ),
}


def take(request: MembershipRequest, model: type[Matter], pk: int, name: str) -> HttpResponse:
    membership, matter = request.membership, model.find(request.membership, pk)
    step = STEPS.get((matter.KIND, name))
    if step is None:
        raise Http404
    refusal = transitions.refusal_of(matter, step.move, membership)
    outcomes = transitions.steps_open(matter, membership) & {"met", "not_met"}
    if request.method != "POST" and refusal and not (step.form is ClosingForm and outcomes):
        messages.info(request, refusal)
        return redirect(matter)
    options: dict[str, Any] = {"initial": {"turn": matter.case.turn}}
    if isinstance(matter, Cap) and step.form is ChangesForm:
        options["findings"] = open_findings(matter, membership)
        if matter.status == Cap.Status.WITH_STATE and not matter.offered:
            # Only new errors bring a CAP to the state with no version to read.
            options["initial"]["findings"] = options["findings"]
    form = bound(request, step.form, **options)
    if isinstance(form, ClosingForm) and not form.is_bound:
        form.offer_only(outcomes)
    about = {"matter" if step is _EXTEND else matter.KIND: matter}
    context = {
        "form": form,
        "title": step.title,
        "lead": step.lead.format(due=day(matter.due), timing=refusal or _timing(matter)),
        "matter": matter,
        "about": None if isinstance(matter, ExceptionRequest) else matter,
    }
    return attempt(
        request,
        form,
        matter,
        lambda: step.act(by=membership, **about, **form.cleaned_data),
        step.done,
        step.title,
    ) or render(request, "corrective_actions/step.html", context)


def _timing(matter: Matter) -> str:
    if not isinstance(matter, Cap):
        return ""
    if not matter.agreed:
        return "No version was agreed, so it can only be closed as not met."
    lapses = matter.lapses(matter.plan.state.today())
    return (
        " ".join(lapses)
        or f"The CAP is on schedule, and its target date is {day(matter.agreed.terms.target_date)}."
    )
