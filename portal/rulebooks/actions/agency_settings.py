"""What a state sets about its own office: holidays, time zone and letterhead."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, timedelta
from io import BytesIO
from zoneinfo import available_timezones

from django.db import transaction
from PIL import Image

from portal import storage
from portal.accounts.models import Membership
from portal.accounts.roles import Permission
from portal.activity import audit
from portal.formats import limits
from portal.problems import BadInput
from portal.rulebooks.letter_paragraphs import LONGEST, PARAGRAPHS
from portal.rulebooks.models import HolidayEdit, Letterhead, rules_of
from portal.web.uploads import Upload

SEAL_BYTES = 2 * limits.MB
MOST_DAYS_TO_PAY = 365
_SEAL_PIXELS = (600, 300)
_MOST_PIXELS = 25_000_000


@dataclass(frozen=True)
class Holiday:
    day: date
    name: str
    day_off: bool
    public: bool


def holidays_in(year: int, member: Membership) -> list[Holiday]:
    public = rules_of(member.state).calendar.public_holidays()
    every_day = (date(year, 1, 1) + timedelta(step) for step in range(366))
    days = [day for day in every_day if day.year == year and day in public]
    listed = {day: Holiday(day, public[day], True, True) for day in days}
    for edit in HolidayEdit.visible_to(member).filter(day__year=year):
        listed[edit.day] = Holiday(edit.day, edit.name, edit.day_off, edit.day in public)
    return [listed[day] for day in sorted(listed)]


@transaction.atomic
def set_day_off(*, day: date, day_off: bool, by: Membership, name: str = "") -> None:
    """Deadlines that were already given stay as they are."""
    by.require(Permission.MANAGE_STATE)
    state = by.state.locked()
    public = rules_of(state).calendar.public_holidays()
    HolidayEdit.unscoped.filter(state=state, day=day).delete()
    if day_off != (day in public):
        name = public.get(day) or name or "State holiday"
        HolidayEdit.unscoped.create(state=state, day=day, name=name[:100], day_off=day_off)
    audit.record("holiday.added" if day_off else "holiday.removed", by=by, about=state, day=day)


@transaction.atomic
def set_time_zone(*, time_zone: str, by: Membership) -> None:
    by.require(Permission.MANAGE_STATE)
    if time_zone not in available_timezones():
        message = f'"{time_zone}" is not a time zone such as America/New_York.'
        raise BadInput.at("time_zone", "unknown", message)
    state = by.state.locked()
    audit.record("time_zone.changed", by=by, about=state, before=state.time_zone, now=time_zone)
    state.time_zone = time_zone
    state.save(update_fields=["time_zone"])


@transaction.atomic
def set_letterhead(
    *,
    address: str,
    closing: str,
    by: Membership,
    seal: Upload | None = None,
    remove_seal: bool = False,
    signer_name: str | None = None,
    signer_title: str | None = None,
    contact: str | None = None,
) -> None:
    """A signer or a contact that is not given stays as it is."""
    by.require(Permission.MANAGE_STATE)
    people = {"signer_name": signer_name, "signer_title": signer_title, "contact": contact}
    fields = {"address": address, "closing": closing}
    fields |= {name: value for name, value in people.items() if value is not None}
    if seal:
        fields["seal"] = storage.keep(by.state_id, "letterhead", [_as_png(seal)]).key
    elif remove_seal:
        fields["seal"] = ""
    letterhead, _ = Letterhead.unscoped.update_or_create(state=by.state, defaults=fields)
    audit.record("letterhead.changed", by=by, about=letterhead)


@transaction.atomic
def set_paragraphs(
    *, paragraphs: Mapping[str, str], days_to_pay: int | None, by: Membership
) -> None:
    """Reword the paragraphs that are given. An empty one goes back to the standard wording."""
    by.require(Permission.MANAGE_STATE)
    if days_to_pay is not None and not 1 <= days_to_pay <= MOST_DAYS_TO_PAY:
        message = f"Enter a number of days from 1 to {MOST_DAYS_TO_PAY}."
        raise BadInput.at("days_to_pay", "out_of_range", message)
    letterhead, _ = Letterhead.unscoped.select_for_update().get_or_create(state=by.state)
    for key, typed in paragraphs.items():
        if key not in PARAGRAPHS:
            raise BadInput.at(key, "unknown", f"Use one of these: {', '.join(PARAGRAPHS)}.")
        text = "\n".join(typed.strip().splitlines())
        if len(text) > LONGEST:
            raise BadInput.at(key, "too_long", f"A paragraph can have {LONGEST:,} characters.")
        letterhead.paragraphs.pop(key, None)
        if text not in ("", PARAGRAPHS[key].standard):
            letterhead.paragraphs[key] = text
    letterhead.days_to_pay = days_to_pay
    letterhead.save()
    audit.record(
        "letterhead.paragraphs_changed",
        by=by,
        about=letterhead,
        reworded=", ".join(sorted(letterhead.paragraphs)),
        days_to_pay=days_to_pay,
    )


def _as_png(seal: Upload) -> bytes:
    """Drawn afresh, so that only a picture that is known to render goes into a letter."""
    if seal.size > SEAL_BYTES:
        message = f"The picture can be at most {limits.size_in_words(SEAL_BYTES)}."
        raise BadInput.at("seal", "too_large", message)
    content, drawn = b"".join(seal.chunks), BytesIO()
    try:
        with Image.open(BytesIO(content), formats=["PNG", "JPEG"]) as picture:
            # Once WeasyPrint is loaded, Pillow fills in a picture that was cut short.
            if (b"IEND" if picture.format == "PNG" else b"\xff\xd9") not in content:
                raise ValueError
            if picture.width * picture.height > _MOST_PIXELS:
                raise Image.DecompressionBombError
            picture.thumbnail(_SEAL_PIXELS)
            picture.convert("RGBA").save(drawn, "PNG")
    except Image.DecompressionBombError as error:
        message = "The picture has too many pixels. One that is 600 wide is enough."
        raise BadInput.at("seal", "too_large", message) from error
    except (OSError, SyntaxError, ValueError) as error:
        message = f"{seal.printable_name} is not a whole PNG or JPEG picture."
        raise BadInput.at("seal", "wrong_type", message) from error
    return drawn.getvalue()
