from django.http import HttpResponse
from django.shortcuts import redirect, render

from portal.accounts.middleware import MembershipRequest
from portal.activity.notifications import todos
from portal.submissions.models import Submission
from portal.web.responses import page_of

LATEST_FILES = 10


def home(request: MembershipRequest) -> HttpResponse:
    """A vendor's home page. It shares no panel with the others', which show scores and money."""
    membership = request.membership
    if not membership.files_only:
        return redirect("home")
    files = Submission.visible_to(membership).select_related("plan").order_by("-pk")
    context = {
        "todos": page_of(request, todos.due_from(membership)),
        "submissions": files[:LATEST_FILES],
    }
    return render(request, "administration/vendor_home.html", context)
