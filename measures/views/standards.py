from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render

from measures.forms import AdoptForm, ThroughForm
from measures.models import AdoptedStandards
from measures.standards import actions
from portal.accounts.middleware import MembershipRequest
from portal.periods import Period
from portal.rulebooks.models import rules_of
from portal.web.forms import bound, errors_on


def proposal(request: MembershipRequest) -> HttpResponse:
    membership = request.membership
    if not membership.is_state:
        raise PermissionDenied("The calculation has every plan's rates, so only the state sees it.")
    if rules_of(membership.state).standard_setting is None:
        raise Http404
    current = Period.containing(membership.state.today(), "quarter")
    choice = ThroughForm(request.GET or None)
    through = choice.cleaned_data["through"] if choice.is_valid() else current.shifted(-1)
    proposed = actions.propose(membership.state, through)
    form = bound(request, AdoptForm, through=through, current=current)
    if form.is_valid():
        with errors_on(form):
            reviewed = request.POST.get("reviewed", "")
            adopted = actions.adopt(
                through=through, reviewed=reviewed, by=membership, **form.cleaned_data
            )
            messages.success(
                request, "The standards are adopted, and the plans have been notified."
            )
            return redirect(adopted)
    context = {
        "choice": choice,
        "form": form,
        "through": through,
        "proposal": proposed,
        "earlier": AdoptedStandards.visible_to(membership)
        .select_related("rulebook")
        .order_by("-pk"),
    }
    return render(request, "measures/standards.html", context)


def adopted(request: MembershipRequest, pk: int) -> HttpResponse:
    found = AdoptedStandards.find(request.membership, pk)
    context = {"adopted": found, "proposal": actions.Proposal.model_validate(found.working)}
    return render(request, "measures/standards_adopted.html", context)
