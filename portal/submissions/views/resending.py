"""The page on which a plan sends again the claims that waited for enrollment."""

from django import forms
from django.http import HttpResponse
from django.shortcuts import redirect, render

from portal.accounts.middleware import MembershipRequest
from portal.accounts.roles import Permission
from portal.submissions import resendable
from portal.submissions.actions import sending_again
from portal.submissions.models import Submission
from portal.web.forms import bound, errors_on


def send_again(request: MembershipRequest, pk: int) -> HttpResponse:
    submission, form = Submission.find(request.membership, pk), bound(request, forms.Form)
    request.membership.require(Permission.UPLOAD, submission)
    if form.is_valid():
        with errors_on(form):
            return redirect(
                sending_again.send_again(submission=submission, by=request.membership)[0]
            )
    context = {
        "submission": submission,
        "ready": resendable.count_in(submission),
        "none_ready": sending_again.NONE_READY,
    }
    return render(request, "resending/send_again.html", context)
