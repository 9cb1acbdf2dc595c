from django.contrib import messages
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from portal.accounts.middleware import MembershipRequest
from portal.sftp import actions, logins, public_keys, selectors
from portal.sftp.forms import KeyForm
from portal.sftp.lists import KeyList, NotTakenList
from portal.sftp.models import SftpKey
from portal.web.forms import bound, errors_on, flashed


def sftp(request: MembershipRequest) -> HttpResponseBase:
    membership = request.membership
    keys = KeyList(request, selectors.keys_for(membership).filter(revoked_at=None))
    files = NotTakenList(request, selectors.files_not_taken(membership))
    context = {
        "address": selectors.server_address(),
        "may_send": logins.permission_to_send(membership) in membership.can,
        "keys": keys,
        "files": files,
    }
    return keys.export() or files.export() or render(request, "sftp/sftp.html", context)


def register_key(request: MembershipRequest) -> HttpResponse:
    actions.require_sender(request.membership)
    form = bound(request, KeyForm)
    if form.is_valid():
        with errors_on(form):
            key = actions.register_key(by=request.membership, **form.cleaned_data)
            done = f"Key registered. Its fingerprint is {key.fingerprint}."
            messages.success(request, f"{done} You can now connect with it.")
            return redirect("sftp")
    if public_keys.is_private(form.data.get("public_key", "")):
        form.data = {"name": form.data.get("name", "")}  # it is not sent back in the page
    return render(request, "sftp/register_key.html", {"form": form})


@require_POST
def revoke_key(request: MembershipRequest, pk: int) -> HttpResponse:
    key = SftpKey.find(request.membership, pk)
    with flashed(request, "Key revoked. Any connection that it opened has ended."):
        actions.revoke_key(key=key, by=request.membership)
    return redirect("sftp")
