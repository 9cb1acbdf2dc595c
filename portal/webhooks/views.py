import json

from django.contrib import messages
from django.db.models import Count, Q
from django.http import HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from portal.accounts.middleware import MembershipRequest
from portal.problems import Conflict
from portal.web.forms import bound, errors_on, flashed
from portal.webhooks import actions
from portal.webhooks.forms import EndpointForm
from portal.webhooks.lists import DeliveryList
from portal.webhooks.models import Delivery, Endpoint, EventType

_FAILED = Q(status=Delivery.Status.FAILED) & ~Q(event=EventType.TEST)


def _endpoint(request: MembershipRequest, pk: int) -> Endpoint:
    endpoint = Endpoint.find(request.membership, pk)
    actions.require_manager(request.membership)
    return endpoint


def webhooks(request: MembershipRequest) -> HttpResponse:
    actions.require_manager(request.membership)
    endpoints = Endpoint.visible_to(request.membership).annotate(
        waiting=Count("deliveries", filter=Q(deliveries__status=Delivery.Status.PENDING))
    )
    return render(
        request, "webhooks/webhooks.html", {"endpoints": endpoints.order_by("name", "pk")}
    )


def add(request: MembershipRequest) -> HttpResponse:
    actions.require_manager(request.membership)
    form = bound(request, EndpointForm, membership=request.membership)
    if form.is_valid():
        with errors_on(form):
            return _secret_page(
                request, *actions.add_endpoint(by=request.membership, **form.cleaned_data)
            )
    return render(request, "webhooks/form.html", {"form": form})


def _secret_page(request: MembershipRequest, endpoint: Endpoint, secret: str) -> HttpResponse:
    return render(request, "webhooks/secret.html", {"endpoint": endpoint, "secret": secret})


def webhook(request: MembershipRequest, pk: int) -> HttpResponseBase:
    endpoint = _endpoint(request, pk)
    log = DeliveryList(request, endpoint.deliveries.order_by("-pk"))
    context = {
        "endpoint": endpoint,
        "log": log,
        "failed": endpoint.deliveries.filter(_FAILED).count(),
    }
    return log.export(endpoint) or render(request, "webhooks/webhook.html", context)


def edit(request: MembershipRequest, pk: int) -> HttpResponse:
    endpoint = _endpoint(request, pk)
    form = bound(request, EndpointForm, membership=request.membership, initial=vars(endpoint))
    if form.is_valid():
        with errors_on(form):
            actions.change_endpoint(endpoint=endpoint, by=request.membership, **form.cleaned_data)
            messages.success(request, "Webhook saved. Send a test event to check it.")
            return redirect(endpoint)
    return render(request, "webhooks/form.html", {"form": form, "endpoint": endpoint})


@require_POST
def switch(request: MembershipRequest, pk: int) -> HttpResponse:
    endpoint, enabled = _endpoint(request, pk), "on" in request.POST
    done = "on. It will receive new events" if enabled else "off. It will receive no new events"
    with flashed(request, f"Webhook turned {done}."):
        actions.change_endpoint(endpoint=endpoint, by=request.membership, enabled=enabled)
    return redirect(endpoint)


@require_POST
def remove(request: MembershipRequest, pk: int) -> HttpResponse:
    with flashed(request, "Webhook removed. It will receive no more messages."):
        actions.remove_endpoint(endpoint=_endpoint(request, pk), by=request.membership)
    return redirect("webhooks")


@require_POST
def replace_secret(request: MembershipRequest, pk: int) -> HttpResponse:
    endpoint = _endpoint(request, pk)
    try:
        secret = actions.replace_secret(endpoint=endpoint, by=request.membership)
    except Conflict as error:
        messages.error(request, str(error))
        return redirect("webhooks")
    endpoint.refresh_from_db()
    return _secret_page(request, endpoint, secret)


@require_POST
def send_test(request: MembershipRequest, pk: int) -> HttpResponse:
    endpoint = _endpoint(request, pk)
    with flashed(request, "Test event queued. Reload this page in a moment to see the answer."):
        actions.send_test(endpoint=endpoint, by=request.membership)
    return redirect(endpoint)


@require_POST
def send_failed_again(request: MembershipRequest, pk: int) -> HttpResponse:
    endpoint = _endpoint(request, pk)
    with flashed(request, "The failed deliveries are queued to be sent again."):
        actions.send_failed_again(endpoint=endpoint, by=request.membership)
    return redirect(endpoint)


def delivery(request: MembershipRequest, pk: int) -> HttpResponse:
    shown = Delivery.find(request.membership, pk)
    actions.require_manager(request.membership)
    if request.method == "POST":
        with flashed(request, "Queued to be sent again. Reload this page in a moment."):
            actions.send_again(delivery=shown, by=request.membership)
        return redirect(shown)
    context = {"delivery": shown, "body": json.dumps(json.loads(shown.body), indent=2)}
    return render(request, "webhooks/delivery.html", context)
