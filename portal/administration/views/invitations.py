from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render

from portal.accounts.middleware import MembershipRequest, invitations_of
from portal.administration import invitations
from portal.web.forms import flashed


def answer(request: MembershipRequest) -> HttpResponse:
    """List the signed-in person's invitations, and take their answer. It needs no role."""
    offered = {str(each.pk): each for each in invitations_of(request)}
    if request.method != "POST":
        return render(request, "administration/invitations.html", {"offered": offered.values()})
    accepts = "accept" in request.POST
    invited = offered.pop(request.POST.get("accept" if accepts else "decline", ""), None)
    if invited is None:
        raise Http404
    role = f"{invited.get_role_display().lower()} at {invited.organization}"
    if accepts:
        with flashed(request, f"You now have the role of {role}."):
            invitations.accept(invited=invited)
    else:
        with flashed(request, f"You declined the role of {role}."):
            invitations.decline(invited=invited)
    if offered or not accepts:
        return redirect("invitations")
    return redirect("account" if request.membership else "home")
