from django.http import HttpResponse
from django.shortcuts import render

from portal.accounts.middleware import MemberRequest
from portal.accounts.roles import Permission
from portal.activity import todos
from portal.activity.models import AuditEvent
from portal.web.responses import page_of


def home(request: MemberRequest) -> HttpResponse:
    return render(request, "home.html", {"todos": page_of(request, todos.due_from(request.member))})


def audit_trail(request: MemberRequest) -> HttpResponse:
    request.member.require(Permission.READ_AUDIT_TRAIL)
    events = AuditEvent.visible_to(request.member).select_related("plan", "by__person")
    return render(
        request, "activity/trail.html", {"page": page_of(request, events.order_by("-pk"))}
    )
