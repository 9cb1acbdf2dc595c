"""Ask a person to confirm a step that cannot be undone.

The page's button does not take the step. It posts the form and gets back a dialog that holds a copy
of it, and the dialog's button takes the step. dialog.js shows that dialog over the form. Without
JavaScript it is a page of its own. A form that is posted straight to its view is acted on at once.
"""

from collections.abc import Mapping
from typing import Any

from django.core import signing
from django.core.exceptions import BadRequest
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.safestring import mark_safe
from django.views.decorators.http import require_POST

from portal.web.unsent import TOKEN

# The name of the button that asks for a dialog.
REVIEW = "review_first"


def wants_review(request: HttpRequest) -> bool:
    """Return whether the person asked to see the step before it is taken."""
    return REVIEW in request.POST


def dialog(
    request: HttpRequest,
    *,
    title: str,
    text: str,
    button: str,
    back: str,
    action: str = "",
    adding: Mapping[str, str] | None = None,
    template: str = "dialog.html",
    **more: Any,
) -> HttpResponse:
    """Return the dialog whose button posts this request's form, and `adding`, to `action`."""
    copied = [
        (name, value)
        for name, values in request.POST.lists()
        if name not in (TOKEN, REVIEW)
        for value in values
    ]
    context = {
        "title": title,
        "text": text,
        "button": f"Yes, {_uncapitalized(button)}",
        "back": back,
        "action": action or request.get_full_path(),
        "fields": [*copied, *(adding or {}).items()],
        "files": list(request.FILES.lists()),
    }
    return render(request, template, context | more)


def if_you_continue(sentence: str) -> str:
    return f"If you continue, {_uncapitalized(sentence)}"


def _uncapitalized(words: str) -> str:
    return words[:1].lower() + words[1:]


def sealed(**question: Any) -> str:
    """Sign the arguments of a dialog, so that only our own pages can choose its words and address."""
    return signing.Signer(salt=__name__).sign_object(question)


@require_POST
def confirm(request: HttpRequest) -> HttpResponse:
    """Show the dialog of a `{% confirm %}` button. It reads nothing and changes nothing."""
    try:
        question = signing.Signer(salt=__name__).unsign_object(request.POST.get(REVIEW, ""))
    except signing.BadSignature as error:
        raise BadRequest("This is not a confirmation that Planwatch asked for.") from error
    # The template that wrote the text has already escaped it.
    return dialog(request, **question | {"text": mark_safe(question["text"])})
