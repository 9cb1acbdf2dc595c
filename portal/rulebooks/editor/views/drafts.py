"""The draft as a whole: its difference from the rules in force, its trial and its publication."""

from collections.abc import Iterator
from datetime import date

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from portal.accounts.middleware import MembershipRequest
from portal.accounts.roles import Permission
from portal.problems import BadInput
from portal.rulebooks import catalog, corrections, differences, documents
from portal.rulebooks.editor import actions, document_paths
from portal.rulebooks.editor.forms import PublishForm, TrialForm, YamlForm
from portal.rulebooks.editor.models import RulebookDraft
from portal.rulebooks.forms import RulebookChoiceForm
from portal.rulebooks.models import RulebookVersion
from portal.rulebooks.schema import Rulebook
from portal.rulebooks.views import contents, section_context
from portal.web.forms import bound, errors_on, flashed
from portal.web.responses import attachment


def draft_of(request: MembershipRequest) -> RulebookDraft:
    request.membership.require(Permission.MANAGE_STATE)
    return RulebookDraft.of(request.membership)


def seen(request: MembershipRequest) -> str:
    return request.POST.get("revision", "")


def edit_page(
    request: MembershipRequest,
    form: forms.BaseForm,
    template: str = "administration/draft_form.html",
    **context: object,
) -> HttpResponse:
    """It carries the revision as it now is, so a form that met a conflict can be sent again."""
    return render(request, template, {"form": form, "draft": draft_of(request), **context})


def overview(request: MembershipRequest) -> HttpResponse:
    if key := request.POST.get("correction"):
        with flashed(request, "Saved in the draft. It takes effect when you publish."):
            actions.settle_correction(key=key, take="take" in request.POST, by=request.membership)
        return redirect("rulebook-draft")
    membership, draft, form = request.membership, draft_of(request), bound(request, PublishForm)
    if form.is_valid():
        with errors_on(form):
            version = actions.publish(by=membership, seen=seen(request), **form.cleaned_data)
            done = f"Version {version.number} is now in force."
            messages.success(request, f"{done} Final results change only if you restate them.")
            return redirect("rulebook-version", version.pk)
    periods = [period for what_if in catalog.what_ifs for period in what_if.periods(membership)]
    return edit_page(
        request,
        form,
        "administration/draft.html",
        editing=True,
        in_force=RulebookVersion.in_force(membership.state),
        changes=differences.between(draft.based_on.rules, draft.rules),
        backdated=list(_backdated(draft.based_on.rules, draft.rules, membership.state.today())),
        corrections=corrections.open_in(draft.text),
        sections=contents(draft.rules),
        trial=TrialForm(periods=periods) if periods else None,
    )


def _backdated(before: Rulebook, after: Rulebook, today: date) -> Iterator[str]:
    """The measures whose standard changes for a period that has ended."""
    for key, measure in after.measures.items():
        was = before.measures[key].standard if key in before.measures else {}
        running = after.calendar.period_on(today, measure.period).start
        starts = (start for start in was | measure.standard if start < running)
        if any(was.get(start) != measure.standard.get(start) for start in starts):
            yield measure.title


def section(request: MembershipRequest, slug: str) -> HttpResponse:
    draft = draft_of(request)
    context = section_context(draft.rules, slug)
    removable = [e.anchor for e in context["entries"] if document_paths.is_removable(e.part, e.key)]
    context |= {
        "draft": draft,
        "money_kinds": catalog.addable_money_kinds(),
        "removable": removable,
    }
    return render(request, "administration/draft_section.html", context)


def yaml(request: MembershipRequest) -> HttpResponse:
    draft = draft_of(request)
    form = bound(request, YamlForm, initial={"text": draft.text})
    if form.is_valid():
        with errors_on(form):
            actions.rewrite(by=request.membership, seen=seen(request), **form.cleaned_data)
            return redirect(draft)
    lead = "Anything in the rulebook can be changed here. It is checked before it is saved."
    return edit_page(request, form, title="Edit the YAML", lead=lead)


def download(request: MembershipRequest) -> HttpResponse:
    draft = draft_of(request)
    return attachment(draft.text.encode(), f"{draft.state.slug}-draft.yaml", "application/yaml")


def start_over(request: MembershipRequest) -> HttpResponse:
    draft, form = draft_of(request), bound(request, RulebookChoiceForm)
    if form.is_valid():
        with errors_on(form):
            actions.start_over(
                text=documents.text_chosen(**form.cleaned_data), by=request.membership
            )
            return redirect(draft)
    lead = "This replaces every rule in the draft. Your state's names and calendar stay."
    return edit_page(request, form, title="Start from another rulebook", lead=lead)


@require_POST
def try_out(request: MembershipRequest) -> HttpResponse:
    membership, draft = request.membership, draft_of(request)
    for what_if in catalog.what_ifs:
        form = bound(request, TrialForm, periods=what_if.periods(membership))
        try:
            if form.is_valid():
                return redirect(what_if.start(text=draft.text, by=membership, **form.cleaned_data))
        except BadInput as error:
            messages.error(request, str(error))
            return redirect(draft)
    messages.error(request, "Choose a period that has a scorecard.")
    return redirect(draft)


@require_POST
def catch_up(request: MembershipRequest) -> HttpResponse:
    with flashed(request, "The draft now builds on the version in force. Review it, then publish."):
        actions.catch_up(by=request.membership)
    return redirect("rulebook-draft")


def discard(request: MembershipRequest) -> HttpResponse:
    draft, form = draft_of(request), bound(request, forms.Form)
    if form.is_valid():
        with errors_on(form):
            actions.discard(by=request.membership, seen=seen(request))
            messages.success(
                request, "The draft is discarded. The rules in force have not changed."
            )
            return redirect(draft)
    lead = "Every change in it is lost. The rules in force stay as they are."
    return edit_page(
        request, form, title="Discard the draft?", lead=lead, button="Discard the draft"
    )
