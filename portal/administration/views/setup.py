from django.contrib import auth, messages
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.debug import sensitive_post_parameters

from portal.accounts.middleware import MembershipRequest
from portal.accounts.roles import Permission
from portal.administration import checklist, first_run
from portal.administration.forms import FirstRunForm
from portal.rulebooks.editor.models import RulebookDraft
from portal.signin import trail
from portal.web.forms import bound, errors_on


@login_not_required
@sensitive_post_parameters()
def claim(request: HttpRequest) -> HttpResponse:
    if not first_run.is_open():
        raise Http404
    form = bound(request, FirstRunForm)
    if form.is_valid():
        with errors_on(form):
            membership = first_run.claim(**form.cleaned_data)
            auth.login(request, membership.person)
            trail.record("sign_in.succeeded", membership.person, request, by_means_of="set-up code")
            done = f"You are now the administrator for {membership.state}."
            messages.success(request, f"{done} Follow the steps below to finish setting up.")
            return redirect("setup")
    return render(request, "administration/first_run.html", {"form": form})


def setup(request: MembershipRequest) -> HttpResponse:
    request.membership.require(Permission.MANAGE_STATE)
    steps = checklist.steps_for(request.membership)
    context = {
        "steps": steps,
        "left": sum(step.required and not step.done for step in steps),
        "draft": RulebookDraft.of(request.membership),
    }
    return render(request, "administration/setup.html", context)
