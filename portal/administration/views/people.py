from django.contrib import messages
from django.db.models import F
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST

from portal.accounts.middleware import PROVIDER_KEY, MemberRequest
from portal.accounts.models import ApiToken, Member
from portal.accounts.roles import Permission
from portal.administration import actions, people_lists
from portal.administration.forms import InviteForm, TokenForm
from portal.problems import Conflict
from portal.signin import second_factor
from portal.web.forms import bound, errors_on, flashed


def people(request: MemberRequest) -> HttpResponseBase:
    member = request.member
    member.require(Permission.MANAGE_PEOPLE)
    form = bound(request, InviteForm, member=member, initial={"plan": request.GET.get("plan")})
    if form.is_valid():
        with errors_on(form):
            invited = actions.invite(by=member, **{"plan": member.plan, **form.cleaned_data})
            return _invited(request, invited)
    held = Member.visible_to(member).filter(active=True).select_related("person", "plan", "state")
    staff_first = held.order_by(F("plan__name").asc(nulls_first=True), "role")
    listed = people_lists.People(request, people_lists.with_sign_in(staff_first))
    context = {"form": form, "people": listed, "page": listed.page}
    return listed.export() or render(request, "administration/people.html", context)


@require_POST
def invite_again(request: MemberRequest, pk: int) -> HttpResponse:
    invited = Member.find(request.member, pk)
    try:
        actions.invite_again(member=invited, by=request.member)
    except Conflict as error:
        messages.error(request, str(error))
        return redirect("people")
    return _invited(request, invited)


def _invited(request: MemberRequest, invited: Member) -> HttpResponse:
    email = invited.person.email
    if actions.mail_is_sent():
        messages.success(request, f"An invitation is on its way to {email}.")
    elif not actions.awaits_password(invited):
        how = "through the state's provider" if invited.needs_provider else "as before"
        messages.success(request, f"{email} has the role, and can sign in {how}.")
    elif actions.passes_on_links(request.member):
        link = actions.invitation_link(member=invited, by=request.member)
        return render(request, "administration/invitation.html", {"invited": invited, "link": link})
    else:
        text = (
            f"{email} has the role. E-mail is off, so ask the server's operator for the invitation."
        )
        messages.warning(request, text)
    return redirect("people")


@require_POST
def remove_role(request: MemberRequest, pk: int) -> HttpResponse:
    member = Member.find(request.member, pk)
    with flashed(request, f"{member.person} no longer has that role."):
        actions.remove_role(member=member, by=request.member)
    return redirect("people")


def reset_second_factor(request: MemberRequest, pk: int) -> HttpResponse:
    holder = Member.find(request.member, pk)
    if request.method == "POST":
        with flashed(request, f"{holder.person} is signed out, and can now set up a new app."):
            actions.reset_second_factor(member=holder, by=request.member)
        return redirect("people")
    try:
        actions.check_reset(member=holder, by=request.member)
    except Conflict as error:
        messages.error(request, str(error))
        return redirect("people")
    return render(request, "administration/reset_second_factor.html", {"holder": holder})


def account(request: MemberRequest) -> HttpResponse:
    form, secret = bound(request, TokenForm), ""
    if form.is_valid():
        secret = actions.create_token(by=request.member, **form.cleaned_data)
        form = TokenForm()
    tokens = ApiToken.visible_to(request.member).filter(member=request.member, revoked_at=None)
    context = {
        "form": form,
        "secret": secret,
        "tokens": tokens.order_by("-pk"),
        "by_provider": PROVIDER_KEY in request.session,
        "two_step": second_factor.is_set_up(request.member.person),
    }
    return render(request, "administration/account.html", context)


def tokens(request: MemberRequest) -> HttpResponseBase:
    request.member.require(Permission.MANAGE_PEOPLE)
    live = ApiToken.visible_to(request.member).filter(
        revoked_at=None, expires_at__gt=timezone.now()
    )
    live = live.select_related("member__person", "member__plan", "member__state")
    listed = people_lists.Tokens(request, live)
    context = {"tokens": listed, "page": listed.page}
    return listed.export() or render(request, "administration/tokens.html", context)


@require_POST
def revoke_token(request: MemberRequest, pk: int) -> HttpResponse:
    token = ApiToken.find(request.member, pk)
    with flashed(request, "The token is revoked."):
        actions.revoke_token(token=token, by=request.member)
    return redirect("account" if token.member == request.member else "tokens")
