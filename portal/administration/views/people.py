from django.contrib import messages
from django.db.models import F
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_POST

from portal.accounts.middleware import PROVIDER_KEY, MembershipRequest, invitations_of
from portal.accounts.models import ApiToken, Membership
from portal.accounts.roles import Permission
from portal.administration import actions, people_lists
from portal.administration.forms import InviteForm, TokenForm
from portal.problems import Conflict
from portal.signin import second_factor
from portal.web.forms import bound, errors_on, flashed


def people(request: MembershipRequest) -> HttpResponseBase:
    membership = request.membership
    membership.require(Permission.MANAGE_PEOPLE)
    form = bound(request, InviteForm, member=membership, initial={"plan": request.GET.get("plan")})
    if form.is_valid():
        with errors_on(form):
            invited = actions.invite(
                by=membership, **{"plan": membership.plan, **form.cleaned_data}
            )
            return _invited(request, invited)
    held = (
        Membership.visible_to(membership)
        .filter(Membership.HELD_OR_OFFERED)
        .select_related("person", "plan", "state")
    )
    staff_first = held.order_by(F("plan__name").asc(nulls_first=True), "role")
    listed = people_lists.PersonList(request, people_lists.with_sign_in(staff_first))
    unapproved = (
        Membership.visible_to(membership)
        .filter(invitation=Membership.Invitation.UNAPPROVED)
        .select_related("person", "plan", "state")
        .order_by("pk")
    )
    context = {"form": form, "people": listed, "page": listed.page, "unapproved": unapproved}
    return listed.export() or render(request, "administration/people.html", context)


@require_POST
def invite_again(request: MembershipRequest, pk: int) -> HttpResponse:
    invited = Membership.find(request.membership, pk)
    try:
        actions.invite_again(member=invited, by=request.membership)
    except Conflict as error:
        messages.error(request, str(error))
        return redirect("people")
    return _invited(request, invited)


def _invited(request: MembershipRequest, invited: Membership) -> HttpResponse:
    email = invited.person.email
    if actions.mail_is_sent():
        messages.success(request, f"An invitation is on its way to {email}.")
    elif not actions.passes_on_links(request.membership):
        text = (
            f"{email} is invited. E-mail is off, so ask the server's operator for the invitation."
        )
        messages.warning(request, text)
    elif actions.awaits_password(invited):
        link = actions.invitation_link(member=invited, by=request.membership)
        return render(request, "administration/invitation.html", {"invited": invited, "link": link})
    else:
        how = "through the state's provider" if invited.needs_provider else "as before"
        messages.success(request, f"{email} is invited, and can accept after signing in {how}.")
    return redirect("people")


@require_POST
def approve_invitation(request: MembershipRequest, pk: int) -> HttpResponse:
    asked = Membership.find(request.membership, pk)
    try:
        return _invited(request, actions.approve_invitation(member=asked, by=request.membership))
    except Conflict as error:
        messages.error(request, str(error))
        return redirect("people")


@require_POST
def remove_role(request: MembershipRequest, pk: int) -> HttpResponse:
    membership = Membership.find(request.membership, pk)
    done = "is no longer invited" if membership.invitation else "no longer has that role"
    with flashed(request, f"{membership.name} {done}."):
        actions.remove_role(member=membership, by=request.membership)
    return redirect("people")


def reset_second_factor(request: MembershipRequest, pk: int) -> HttpResponse:
    holder = Membership.find(request.membership, pk)
    if request.method == "POST":
        with flashed(request, f"{holder.name} is signed out, and can now set up a new app."):
            actions.reset_second_factor(member=holder, by=request.membership)
        return redirect("people")
    try:
        actions.check_reset(member=holder, by=request.membership)
    except Conflict as error:
        messages.error(request, str(error))
        return redirect("people")
    return render(request, "administration/reset_second_factor.html", {"holder": holder})


def account(request: MembershipRequest) -> HttpResponse:
    form, secret = bound(request, TokenForm), ""
    if form.is_valid():
        secret = actions.create_token(by=request.membership, **form.cleaned_data)
        form = TokenForm()
    tokens = ApiToken.visible_to(request.membership).filter(
        member=request.membership, revoked_at=None
    )
    context = {
        "form": form,
        "secret": secret,
        "invitations": invitations_of(request),
        "tokens": tokens.order_by("-pk"),
        "by_provider": PROVIDER_KEY in request.session,
        "two_step": second_factor.is_set_up(request.membership.person),
    }
    return render(request, "administration/account.html", context)


def tokens(request: MembershipRequest) -> HttpResponseBase:
    request.membership.require(Permission.MANAGE_PEOPLE)
    live = ApiToken.visible_to(request.membership).filter(
        revoked_at=None, expires_at__gt=timezone.now()
    )
    live = live.select_related("member__person", "member__plan", "member__state")
    listed = people_lists.TokenList(request, live)
    context = {"tokens": listed, "page": listed.page}
    return listed.export() or render(request, "administration/tokens.html", context)


@require_POST
def revoke_token(request: MembershipRequest, pk: int) -> HttpResponse:
    token = ApiToken.find(request.membership, pk)
    with flashed(request, "The token is revoked. Programs that use it no longer have access."):
        actions.revoke_token(token=token, by=request.membership)
    return redirect("account" if token.member == request.membership else "tokens")
