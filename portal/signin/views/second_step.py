"""Setting up, using and replacing an authenticator app and its recovery codes."""

from typing import Any

from allauth.account.decorators import reauthentication_required
from allauth.account.stages import LoginStageController
from allauth.mfa.adapter import get_adapter
from allauth.mfa.models import Authenticator
from allauth.mfa.recovery_codes.internal import flows as recovery
from allauth.mfa.totp.internal import flows as totp
from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.debug import sensitive_post_parameters

from portal.accounts.middleware import MembershipRequest
from portal.signin import forms, second_factor, sessions, trail

Type = Authenticator.Type
password_first = reauthentication_required(app="allauth.mfa")


def _posted(request: HttpRequest) -> Any:
    return request.POST if request.method == "POST" else None


def _factor(request: MembershipRequest, kind: str) -> Authenticator | None:
    return Authenticator.objects.filter(user=request.membership.person, type=kind).first()


@login_not_required
@sensitive_post_parameters()
def enter_code(request: HttpRequest) -> HttpResponse:
    stage = LoginStageController.enter(request, "mfa_authenticate")
    if not (stage and stage.login.user and second_factor.is_set_up(stage.login.user)):
        return redirect("account_login")
    form = forms.EnterCode(_posted(request), user=stage.login.user)
    if form.is_valid():
        form.save()
        return stage.exit()
    return render(request, "signin/enter_code.html", {"form": form})


def overview(request: MembershipRequest) -> HttpResponse:
    codes = _factor(request, Type.RECOVERY_CODES)
    context = {
        "app": _factor(request, Type.TOTP),
        "codes_left": len(codes.wrap().get_unused_codes()) if codes else 0,
        "required": settings.MFA_REQUIRED,
    }
    return render(request, "signin/two_step.html", context)


@password_first
@sensitive_post_parameters()
def set_up(request: MembershipRequest) -> HttpResponse:
    person = request.membership.person
    if second_factor.is_set_up(person):
        return redirect("mfa_index")
    form = forms.SetUpApp(_posted(request), user=person)
    if form.is_valid():
        with transaction.atomic():
            totp.activate_totp(request, form)
            # Any other session got in on the password alone.
            sessions.end_all(person, but=request)
            trail.record("second_factor.added", person, request)
            trail.warn(person, "An authenticator app was added to your account")
        del request.session[forms.PENDING_KEY]
        return redirect("mfa_view_recovery_codes")
    adapter = get_adapter()
    context = {
        "form": form,
        "picture": adapter.build_totp_svg(adapter.build_totp_url(person, form.secret)),
        "key": " ".join(form.secret[at : at + 4] for at in range(0, len(form.secret), 4)),
    }
    if settings.MFA_REQUIRED:  # the menu would only lead back here
        context |= {"required": True, "membership": None}
    return render(request, "signin/set_up.html", context)


@password_first
def recovery_codes(request: MembershipRequest) -> HttpResponse:
    """Shows them once. A POST replaces them."""
    person = request.membership.person
    if request.method == "POST" and second_factor.is_set_up(person):
        with transaction.atomic():
            recovery.generate_recovery_codes(request)
            trail.record("recovery_codes.replaced", person, request)
            trail.warn(person, "Your recovery codes were replaced")
        return redirect("mfa_view_recovery_codes")
    codes, unseen = recovery.view_recovery_codes(request)
    if not unseen:
        return redirect("mfa_index")
    by_provider = request.session.pop(second_factor.OWED_KEY, False)
    onward = request.session.pop(
        second_factor.WANTED_KEY, reverse("home" if by_provider else "mfa_index")
    )
    context = {"codes": codes.get_unused_codes(), "onward": onward}
    return render(request, "signin/recovery_codes.html", context)


@password_first
def remove_app(request: MembershipRequest) -> HttpResponse:
    app = _factor(request, Type.TOTP)
    if app and request.method != "POST":
        return render(request, "signin/remove_app.html", {"required": settings.MFA_REQUIRED})
    if app:
        totp.deactivate_totp(request, app)
        messages.success(request, "Your old app and recovery codes no longer work.")
    return redirect("mfa_index")
