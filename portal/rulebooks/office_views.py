from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from portal.accounts.middleware import MemberRequest
from portal.accounts.models import Member, Plan
from portal.accounts.roles import Permission
from portal.rulebooks import letters, office
from portal.rulebooks.models import Letterhead
from portal.rulebooks.office_forms import (
    ZONES,
    HolidayChangeForm,
    HolidayForm,
    LetterheadForm,
    TimeZoneForm,
)
from portal.web.forms import bound, errors_on
from portal.web.responses import attachment, form_page
from portal.web.templatetags.display import day


def holidays(request: MemberRequest) -> HttpResponse:
    member, form = request.member, bound(request, HolidayForm)
    if form.is_valid():
        return _changed(request, {"day_off": True, **form.cleaned_data})
    asked = request.GET.get("year", "")
    year = int(asked) if asked in map(str, range(1990, 2100)) else member.state.today().year
    context = {
        "form": form,
        "year": year,
        "holidays": office.holidays_in(year, member),
        "zone": ZONES.get(member.state.time_zone, member.state.time_zone),
    }
    return render(request, "rulebooks/holidays.html", context)


@require_POST
def change_holiday(request: MemberRequest) -> HttpResponse:
    form = bound(request, HolidayChangeForm)
    return (
        _changed(request, form.cleaned_data) if form.is_valid() else redirect("rulebook-holidays")
    )


def _changed(request: MemberRequest, change: dict[str, Any]) -> HttpResponse:
    office.set_day_off(by=request.member, **change)
    now = "a holiday" if change["day_off"] else "not a holiday"
    messages.success(request, f"{day(change['day'])} is now {now}.")
    return redirect(f"{reverse('rulebook-holidays')}?year={change['day'].year}")


def time_zone(request: MemberRequest) -> HttpResponse:
    request.member.require(Permission.MANAGE_STATE)
    form = bound(request, TimeZoneForm, current=request.member.state.time_zone)
    if form.is_valid():
        with errors_on(form):
            office.set_time_zone(by=request.member, **form.cleaned_data)
            messages.success(request, "The time zone is changed.")
            return redirect("rulebook-holidays")
    return form_page(request, form, title="Change the time zone", button="Save time zone")


def letterhead(request: MemberRequest) -> HttpResponse:
    request.member.require(Permission.MANAGE_STATE)
    now = Letterhead.visible_to(request.member).first() or Letterhead()
    initial = {"address": now.address, "closing": now.closing}
    form = bound(request, LetterheadForm, initial=initial, has_seal=bool(now.seal))
    if form.is_valid():
        with errors_on(form):
            office.set_letterhead(by=request.member, **form.cleaned_data)
            messages.success(
                request, "The letterhead is saved. Letters already sent are unchanged."
            )
            return redirect("rulebook-letterhead")
    return render(request, "rulebooks/letterhead.html", {"form": form})


def sample_letter(request: MemberRequest) -> HttpResponse:
    return sample_letter_for(request.member)


def sample_letter_for(member: Member) -> HttpResponse:
    member.require(Permission.MANAGE_STATE)
    plan = Plan(state=member.state, name="The plan's name")
    html = letters.compose("rulebooks/letter.html", plan=plan, subject="Sample letter", by=member)
    return attachment(letters.as_pdf(html), "sample-letter.pdf", "application/pdf")
