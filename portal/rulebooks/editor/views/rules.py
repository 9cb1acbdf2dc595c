"""Add, edit and remove one rule of the draft."""

from collections.abc import Callable
from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from portal.accounts.middleware import MembershipRequest
from portal.problems import BadInput
from portal.rulebooks import catalog, describe, documents, loading
from portal.rulebooks.documents import Document
from portal.rulebooks.editor import actions, code_tables, document_paths
from portal.rulebooks.editor import forms as draft_forms
from portal.rulebooks.editor.models import RulebookDraft
from portal.rulebooks.editor.rule_form import RuleForm
from portal.rulebooks.editor.views import writing
from portal.rulebooks.editor.views.drafts import draft_of, edit_page, seen
from portal.web.forms import bound, errors_on, flashed
from portal.web.responses import XLSX, attachment

_PARTS = {part for section in describe.SECTIONS.values() for part in section.parts}
_LISTS_OF_NAMES = ("populations", "acceptable_circumstances")


def _saved(
    request: MembershipRequest,
    form: forms.BaseForm,
    change: Callable[[Document], object],
    place: str = "",
) -> bool:
    """A fault at `place` in the rulebook is shown on the field that it is about."""
    if not form.is_valid() or writing.is_only_trying(request):
        return False
    with errors_on(form):
        try:
            actions.amend(change=change, by=request.membership, seen=seen(request))
        except BadInput as error:
            raise BadInput(*(writing.on_form(p, form, place) for p in error.problems)) from error
        messages.success(request, "Saved in the draft. It takes effect when you publish.")
        return True
    return False


def _section(part: str, key: str = "") -> HttpResponse:
    url = reverse("rulebook-draft-section", args=[describe.section_of(part)])
    return redirect(f"{url}#{describe.Entry(part, key, '').anchor}")


def _page(
    request: MembershipRequest, form: Any, part: str, *template: str, **more: Any
) -> HttpResponse:
    slug = describe.section_of(part)
    return edit_page(request, form, *template, slug=slug, section=describe.SECTIONS[slug], **more)


def _existing(draft: RulebookDraft, part: str, key: str) -> Document:
    rule = document_paths.rule_at(documents.read(draft.text), part, key) if part in _PARTS else None
    if rule is None and part == "populations":
        return {}
    if rule is None or bool(key) != (part in describe.KEYED):
        raise Http404
    return rule


def edit(request: MembershipRequest, part: str, key: str = "") -> HttpResponse:
    draft = draft_of(request)
    rule = _existing(draft, part, key)
    if part == "code_sets":
        return _code_set(request, key, rule)
    form: Any
    if part in _LISTS_OF_NAMES:
        lines = "\n".join(f"{code}: {name}" for code, name in rule.items())
        form = bound(request, draft_forms.NamesForm, initial={"names": lines})
    else:
        form = bound(request, RuleForm, rules=draft.rules, part=part, key=key, rule=rule)

    def change(document: Document) -> None:
        edited = form.cleaned_data["names"] if part in _LISTS_OF_NAMES else form.edited()
        if edited != rule:
            document_paths.put(document, part, key, edited)

    if _saved(request, form, change, f"{part}.{key}".strip(".")):
        return _section(part, key)
    title = describe.title_of(part, key, catalog.built_in.get(part, {}).get(key, {}) | rule)
    if not catalog.kind_of(part, rule):
        return _page(request, form, part, title=f"Edit: {title}")
    context = writing.context_for(request, draft, form, key, change)
    return _page(request, form, part, writing.TEMPLATE, title=f"Edit: {title}", **context)


def remove(request: MembershipRequest, part: str, key: str) -> HttpResponse:
    draft, form = draft_of(request), bound(request, forms.Form)
    title = describe.title_of(part, key, _existing(draft, part, key))
    if not document_paths.is_removable(part, key):
        raise Http404
    if _saved(request, form, lambda document: document_paths.remove(document, part, key)):
        return _section(part)
    lead = "It cannot be removed while another rule names it. Final results stay as they are."
    return _page(request, form, part, title=f"Remove: {title}", lead=lead, button="Remove it")


def new_measure(request: MembershipRequest) -> HttpResponse:
    draft = draft_of(request)
    kinds = draft_forms.KindForm(request.GET if "kind" in request.GET else None)
    copies = draft_forms.CopyForm(request.GET if "copy" in request.GET else None, rules=draft.rules)
    if kinds.is_valid():
        name = kinds.cleaned_data["kind"]
        kind = catalog.MEASURE_KINDS[name]
        return _new_rule(request, draft, "measures", {"kind": name, **kind.usual}, lead=kind.title)
    if copies.is_valid():
        origin, _, key = copies.cleaned_data["copy"].partition(":")
        text = draft.text if origin == draft_forms.OWN else loading.read_text(origin)
        source = documents.read(text)
        original = source["measures"][key]
        if origin == draft_forms.OWN:
            rule = original | {"title": f"Copy of {original['title']}"}
            return _new_rule(request, draft, "measures", rule, lead="Its standards are copied too.")
        # Another state's clause and standards bind nobody here.
        rule = {n: v for n, v in original.items() if n not in ("source", "standard", "flag")}
        lead = (
            "Its services and code sets come with it. Give your own clause, and check each figure."
        )
        return _new_rule(request, draft, "measures", rule, lead=lead, source=source)
    context = {"draft": draft, "kinds": kinds, "copies": copies}
    return render(request, "administration/new_measure.html", context)


def new_money_rule(request: MembershipRequest, kind: str) -> HttpResponse:
    draft = draft_of(request)
    if kind not in catalog.addable_money_kinds():
        raise Http404
    title = f"Add a {catalog.MONEY_KINDS[kind].title.lower()}"
    return _new_rule(request, draft, "money", {"kind": kind}, title=title)


def new_edit(request: MembershipRequest) -> HttpResponse:
    rule = {"severity": "informational", "fails_when": ""}
    lead = "An edit checks each claim as it arrives. A critical one stops the claims that fail it."
    return _new_rule(request, draft_of(request), "edits", rule, title="Add an edit", lead=lead)


def _new_rule(
    request: MembershipRequest,
    draft: RulebookDraft,
    part: str,
    rule: Document,
    source: Document | None = None,
    **words: str,
) -> HttpResponse:
    rules, start = draft.rules, rule
    if source:
        preview = documents.read(draft.text)
        start = document_paths.bring_along(rule, source, preview)
        rules = loading.parse(documents.written(preview))
    taken = [*getattr(rules, part), *catalog.built_in.get(part, ())]
    key = documents.free_key(request.POST.get("title") or request.POST.get("message", ""), taken)
    form = bound(request, RuleForm, rules=rules, part=part, key=key, rule=start)

    def change(document: Document) -> None:
        if source:
            document_paths.bring_along(rule, source, document)
        document_paths.put(document, part, key, form.edited())

    if not _saved(request, form, change, f"{part}.{key}"):
        context = writing.context_for(request, draft, form, key, change)
        titled = {"title": "Add a measure", **words}
        return _page(request, form, part, writing.TEMPLATE, **titled, **context)
    if part == "measures" and not start.keys() & {"standard", "target"}:
        return redirect("rulebook-draft-standard", key)
    return _section(part, key)


def standard(request: MembershipRequest, key: str) -> HttpResponse:
    draft = draft_of(request)
    _existing(draft, "measures", key)
    measure = draft.rules.measures[key]
    if start := request.POST.get("withdraw"):

        def withdraw(document: Document) -> None:
            document_paths.set_at(document["measures"][key], ("standard", start), None)

        with flashed(
            request,
            "The standard was removed from the draft. The change takes effect when you publish.",
        ):
            actions.amend(change=withdraw, by=request.membership, seen=seen(request))
        return redirect("rulebook-draft-standard", key)
    coming = draft.rules.calendar.period_on(draft.state.today(), measure.period).shifted(1)
    options = {"rules": draft.rules, "measure": measure, "initial": {"start": coming.start}}
    form = bound(request, draft_forms.StandardForm, **options)

    def change(document: Document) -> None:
        place = ("standard", str(form.cleaned_data["start"]))
        document_paths.set_at(document["measures"][key], place, form.standard())

    if _saved(request, form, change, f"measures.{key}"):
        return _section("measures", key)
    (entry,) = (e for e in describe.entries_in(draft.rules, "measures") if e.key == key)
    return _page(
        request,
        form,
        "measures",
        "administration/standard.html",
        title=f"Standard: {measure.title}",
        entry=entry,
        starts=sorted(measure.standard),
        unit=catalog.MEASURE_KINDS[measure.kind].unit(measure),
    )


def new_code_set(request: MembershipRequest) -> HttpResponse:
    draft = draft_of(request)
    key = documents.free_key(request.POST.get("title", ""), draft.rules.code_sets)
    return _code_set(request, key, {})


def _code_set(request: MembershipRequest, key: str, rule: Document) -> HttpResponse:
    form = bound(request, draft_forms.CodeSetForm, rule=rule)
    edited: Document = {}
    if form.is_valid():
        with errors_on(form):  # the table is read before the draft is locked
            edited = form.edited()
    if _saved(
        request, form, lambda d: document_paths.put(d, "code_sets", key, edited), f"code_sets.{key}"
    ):
        return _section("code_sets", key)
    title = f"Edit: {rule['title']}" if rule else "Add a code set"
    template = "administration/code_set.html"
    return _page(request, form, "code_sets", template, title=title, key=key if rule else "")


def code_table(request: MembershipRequest, key: str) -> HttpResponse:
    draft = draft_of(request)
    _existing(draft, "code_sets", key)
    content = code_tables.workbook(draft.rules.code_sets[key])
    return attachment(content, f"{documents.free_key(key, ())}.xlsx", XLSX)


def service(request: MembershipRequest, key: str = "") -> HttpResponse:
    """A new service, or another way for a claim to count as one."""
    draft = draft_of(request)
    rule = _existing(draft, "services", key) if key else {}
    kind = draft_forms.CriterionForm if key else draft_forms.ServiceForm
    form: Any = bound(request, kind, rules=draft.rules)
    key = key or documents.free_key(request.POST.get("title", ""), draft.rules.services)

    def change(document: Document) -> None:
        ways = [*rule.get("any_of", []), form.criterion()]
        document_paths.put(document, "services", key, (rule or form.cited()) | {"any_of": ways})

    if _saved(request, form, change, f"services.{key}"):
        return _section("services", key)
    title = f"Another way to count: {rule['title']}" if rule else "Add a service"
    lead = "A claim counts if it meets every condition that you set here."
    return _page(request, form, "services", title=title, lead=lead)
