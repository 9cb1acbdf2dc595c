from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.functional import SimpleLazyObject

from portal.accounts.middleware import MemberRequest
from portal.rulebooks.models import RulebookVersion, rules_of
from portal.web.responses import attachment


def rulebook_context(request: HttpRequest) -> dict[str, Any]:
    """Every template can read `rulebook`, the rules in force."""
    member = getattr(request, "member", None)
    return {"rulebook": SimpleLazyObject(lambda: rules_of(member.state)) if member else None}


def rulebook(request: MemberRequest) -> HttpResponse:
    versions = list(RulebookVersion.visible_to(request.member).order_by("-number"))
    context = {"versions": versions, "rules": versions[0].rules}
    return render(request, "rulebooks/rulebook.html", context)


def download(request: MemberRequest, pk: int) -> HttpResponse:
    version = RulebookVersion.find(request.member, pk)
    name = f"{version.state.slug}-rulebook-{version.number}.yaml"
    return attachment(version.text.encode(), name, "application/yaml")
