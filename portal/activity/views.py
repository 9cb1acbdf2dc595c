from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_safe

from portal.accounts.middleware import MembershipRequest
from portal.accounts.roles import Permission
from portal.activity import actions
from portal.activity.audit import chain, chain_check
from portal.activity.audit.forms import CheckForm
from portal.activity.audit.lists import AuditEventList, trail_for
from portal.activity.models import CalendarKey
from portal.activity.notifications.calendar_feed import calendar_of, holder_of


def home(request: MembershipRequest) -> HttpResponse:
    return render(request, "home.html")


def calendar(request: MembershipRequest) -> HttpResponse:
    membership, address = request.membership, ""
    if request.method == "POST":
        if "revoke" in request.POST:
            actions.revoke_key(by=membership)
            messages.success(request, "The feed is off. Its address no longer works.")
            return redirect("calendar")
        address = settings.PUBLIC_URL + reverse(
            "calendar-feed", args=[actions.issue_key(by=membership)]
        )
    key = CalendarKey.visible_to(membership).filter(member=membership).first()
    return render(request, "activity/calendar.html", {"key": key, "address": address})


@login_not_required
@require_safe
def calendar_feed(request: HttpRequest, key: str) -> HttpResponse:
    membership = holder_of(key)
    if membership is None:
        raise Http404
    return HttpResponse(calendar_of(membership), "text/calendar; charset=utf-8")


def audit_trail(request: MembershipRequest) -> HttpResponseBase:
    trail = AuditEventList(request, trail_for(request.membership))
    return trail.export() or render(request, "activity/trail.html", {"trail": trail})


def audit_check(request: MembershipRequest) -> HttpResponse:
    membership, verdict = request.membership, None
    membership.require(Permission.READ_AUDIT_TRAIL)
    form = CheckForm(membership.state, request.POST if request.method == "POST" else None)
    if form.is_valid():
        verdict = chain_check.check_as(by=membership, kept=form.cleaned_data["checkpoint"])
    context = {
        "form": form,
        "verdict": verdict,
        "checkpoint": chain.checkpoint_of(membership.state),
    }
    return render(request, "activity/check.html", context)
