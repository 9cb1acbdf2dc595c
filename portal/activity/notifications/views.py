"""The inbox, and a person's e-mail preferences."""

from django.contrib import messages
from django.db.models import Count, Max
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from portal.accounts.middleware import MembershipRequest
from portal.activity import actions, topics
from portal.activity.models import InboxMessage
from portal.activity.notifications.forms import MailPreferencesForm, MarkAllReadForm
from portal.activity.notifications.inbox import unread, unread_counts
from portal.activity.notifications.lists import InboxList
from portal.web.forms import bound
from portal.wording import counted


def inbox(request: MembershipRequest) -> HttpResponseBase:
    membership = request.membership
    form = bound(request, MarkAllReadForm)
    if form.is_valid():
        marked = actions.mark_all_read(by=membership, **form.cleaned_data)
        messages.success(request, f"You marked {counted(marked, 'message')} as read.")
        return redirect("inbox")
    listed = InboxList(request, InboxMessage.visible_to(membership).order_by("-pk"))
    others = [held for held in request.memberships if held != membership]
    counts = unread_counts(others)
    context = {
        "inbox": listed,
        "unread": unread(membership).aggregate(count=Count("pk"), newest=Max("pk")),
        "other_roles": [(held, counts[held.pk]) for held in others if held.pk in counts],
    }
    return listed.export() or render(request, "inbox/inbox.html", context)


@require_safe
def open_message(request: MembershipRequest, pk: int) -> HttpResponse:
    """Go to the page that the message is about, which is how it is read."""
    message = InboxMessage.find(request.membership, pk)
    actions.mark_message(message=message, read=True, by=request.membership)
    return redirect(message.url)


@require_POST
def mark_message(request: MembershipRequest, pk: int) -> HttpResponse:
    message = InboxMessage.find(request.membership, pk)
    actions.mark_message(message=message, read="unread" not in request.POST, by=request.membership)
    query = request.GET.urlencode()
    response = redirect("inbox")
    response["Location"] += f"?{query}" if query else ""
    return response


def mail_preferences(request: MembershipRequest) -> HttpResponse:
    form = bound(request, MailPreferencesForm, membership=request.membership)
    if form.is_valid():
        actions.set_mail_preferences(choices=form.cleaned_data, by=request.membership)
        messages.success(request, "Your e-mail preferences are saved. They apply to new messages.")
        return redirect("mail-preferences")
    required = [
        (topic.label, topics.EXAMPLES[topic])
        for topic in topics.topics_for(request.membership)
        if topic in topics.REQUIRED
    ]
    return render(request, "inbox/preferences.html", {"form": form, "required": required})
