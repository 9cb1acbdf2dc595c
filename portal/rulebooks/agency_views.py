from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from portal.accounts.middleware import MembershipRequest
from portal.accounts.roles import Permission
from portal.rulebooks import letter_paragraphs
from portal.rulebooks.actions import agency_settings
from portal.rulebooks.forms import (
    ZONES,
    HolidayChangeForm,
    HolidayForm,
    LetterheadForm,
    ParagraphsForm,
    TimeZoneForm,
)
from portal.rulebooks.letters import not_supplied, sample_letter_for, settings_of
from portal.web.forms import bound, errors_on
from portal.web.responses import form_page
from portal.wording import day


def holidays(request: MembershipRequest) -> HttpResponse:
    membership, form = request.membership, bound(request, HolidayForm)
    if form.is_valid():
        return _changed(request, {"day_off": True, **form.cleaned_data})
    asked = request.GET.get("year", "")
    year = int(asked) if asked in map(str, range(1990, 2100)) else membership.state.today().year
    context = {
        "form": form,
        "year": year,
        "holidays": agency_settings.holidays_in(year, membership),
        "zone": ZONES.get(membership.state.time_zone, membership.state.time_zone),
    }
    return render(request, "rulebooks/holidays.html", context)


@require_POST
def change_holiday(request: MembershipRequest) -> HttpResponse:
    form = bound(request, HolidayChangeForm)
    return (
        _changed(request, form.cleaned_data) if form.is_valid() else redirect("rulebook-holidays")
    )


def _changed(request: MembershipRequest, change: dict[str, Any]) -> HttpResponse:
    agency_settings.set_day_off(by=request.membership, **change)
    now = "a holiday" if change["day_off"] else "not a holiday"
    messages.success(request, f"{day(change['day'])} is now {now}.")
    return redirect(f"{reverse('rulebook-holidays')}?year={change['day'].year}")


def time_zone(request: MembershipRequest) -> HttpResponse:
    request.membership.require(Permission.MANAGE_STATE)
    form = bound(request, TimeZoneForm, current=request.membership.state.time_zone)
    if form.is_valid():
        with errors_on(form):
            agency_settings.set_time_zone(by=request.membership, **form.cleaned_data)
            messages.success(
                request, "The time zone is changed. Deadlines now end at midnight in this zone."
            )
            return redirect("rulebook-holidays")
    return form_page(request, form, title="Change the time zone", button="Save time zone")


def letterhead(request: MembershipRequest) -> HttpResponse:
    request.membership.require(Permission.MANAGE_STATE)
    now, people = settings_of(request.membership.state), ("signer_name", "signer_title", "contact")
    initial = {name: getattr(now, name) for name in ("address", "closing", *people)}
    form = bound(request, LetterheadForm, initial=initial, has_seal=bool(now.seal))
    if form.is_valid():
        with errors_on(form):
            kept = {name: None for name in people if name not in request.POST}
            agency_settings.set_letterhead(by=request.membership, **form.cleaned_data | kept)
            messages.success(request, "The letterhead is saved. It applies to new letters.")
            return redirect("rulebook-letterhead")
    context = {
        "form": form,
        "title": "Letterhead",
        "lead": (
            f"Letters go out under the name of the {request.membership.state.agency}, with "
            "these details."
        ),
        "omissions": not_supplied(now),
    }
    return render(request, "rulebooks/letterhead.html", context)


def paragraphs(request: MembershipRequest) -> HttpResponse:
    request.membership.require(Permission.MANAGE_STATE)
    now = settings_of(request.membership.state)
    initial = {"days_to_pay": now.days_to_pay, **letter_paragraphs.in_force(now.paragraphs)}
    form = bound(request, ParagraphsForm, initial=initial)
    if form.is_valid():
        with errors_on(form):
            typed = dict(form.cleaned_data)
            days = typed.pop("days_to_pay")
            agency_settings.set_paragraphs(
                paragraphs=typed, days_to_pay=days, by=request.membership
            )
            messages.success(request, "The paragraphs are saved. They apply to new letters.")
            return redirect("rulebook-paragraphs")
    context = {
        "form": form,
        "title": "Letter paragraphs",
        "lead": (
            "Each paragraph is printed exactly as you type it. Planwatch adds the names, "
            "findings, amounts and dates."
        ),
        "omissions": not_supplied(now),
    }
    return render(request, "rulebooks/letterhead.html", context)


def sample_letter(request: MembershipRequest) -> HttpResponse:
    return sample_letter_for(request.membership)
