"""Work out the days of service that an uploaded edition judges, and never guess them."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import date

from portal.periods import Period
from portal.problems import BadInput
from portal.reference_data.code_lists import published
from portal.reference_data.code_lists.catalog import CodeList
from portal.reference_data.code_lists.published import Listed

_DAY = r"(\d{4}-\d\d-\d\d)"
_DATED_FOLDER = re.compile(rf"/{_DAY}(?:(?:_| to |_to_){_DAY})?/")
_YEAR = re.compile(r"(?<!\d)(20\d\d)(?!\d)")
_APRIL = re.compile(r"(?<![a-z])apr(il)?(?![a-z])", re.IGNORECASE)
_HCPCS_MONTH = re.compile(r"(?<![a-z])(jan|apr|jul|oct)", re.IGNORECASE)
_QUARTERS = {"jan": 1, "apr": 4, "jul": 7, "oct": 10}
# Version 25.0 is of January 2025, and 25.1 of July.
_NUCC_VERSION = re.compile(r"taxonomy[_ ]?(\d\d)([01])(?!\d)", re.IGNORECASE)
# These list every code that there has been, each with its own dates.
_WHOLE_HISTORY = (published.X12_LIST, published.TABLE)
_HCPCS = (published.HCPCS_TEXT, published.HCPCS_SHEET)
_ASK = (
    "The file does not say which dates of service it is for. Upload it under Code lists, and give "
    "the edition's first day. In a folder, put it in code_lists/<list>/<first day>/."
)


@dataclass(frozen=True)
class Window:
    first_day: date
    last_day: date | None
    # Where the first day came from, as the end of a sentence.
    basis: str


def window_of(
    listed: Listed, code_list: CodeList, first_day: date | None, last_day: date | None
) -> Window:
    """The days that a person gave come first, then the file's own, and then those of its name."""
    stated = _stated(listed, first_day)
    if stated is None and (history := _history(listed)):
        window = Window(history.first_day, last_day or history.last_day, history.basis)
    elif found := stated or _released(listed, code_list):
        usual = code_list.usual_end(found.first_day)
        if listed.layout in _HCPCS:  # a later release also judges the years before it
            usual = code_list.usual_end(max(found.first_day, _newest(listed) or date.min))
        elif _history(listed):
            usual = None
        window = Window(found.first_day, last_day or found.last_day or usual, found.basis)
    else:
        raise BadInput.at(listed.place, "undated_list", _ASK)
    if window.last_day and window.last_day < window.first_day:
        message = f"The edition ends on {window.last_day}, before it starts on {window.first_day}."
        raise BadInput.at(listed.place, "bad_dates", message)
    return Window(window.first_day, None, window.basis) if window.last_day == date.max else window


def _newest(listed: Listed) -> date | None:
    return max((entry.start for entry in listed.entries if entry.start), default=None)


def _stated(listed: Listed, first_day: date | None) -> Window | None:
    if first_day:
        return Window(first_day, None, "as you gave it")
    if listed.first_day:
        return Window(listed.first_day, listed.last_day, "as the table gives it")
    if found := _DATED_FOLDER.search(listed.place):
        with suppress(ValueError):
            last_day = date.fromisoformat(found[2]) if found[2] else None
            return Window(date.fromisoformat(found[1]), last_day, "by its folder's name")
        raise BadInput.at(listed.place, "bad_dates", f'"{found[0].strip("/")}" is not a day.')
    return None


def _history(listed: Listed) -> Window | None:
    starts = [entry.start for entry in listed.entries if entry.start]
    if listed.layout not in _WHOLE_HISTORY or not starts:
        return None
    last_day = max(entry.end or date.max for entry in listed.entries)
    return Window(min(starts), last_day, "by the earliest date in it")


def _released(listed: Listed, code_list: CodeList) -> Window | None:
    """Publishers put the release in a file's name. An ICD year starts in the October before."""
    name, by_name = listed.place, "by the file's name"
    years = _YEAR.findall(name)
    if listed.layout in (published.ORDER_FILE, published.CODES_FILE) and years:
        if code_list.key.startswith("icd10"):
            year = int(years[-1])
            first_day = date(year, 4, 1) if _APRIL.search(name) else date(year - 1, 10, 1)
            return Window(first_day, None, by_name)
    elif listed.layout in _HCPCS:
        if years and (months := _HCPCS_MONTH.findall(name)):
            return Window(date(int(years[-1]), _QUARTERS[months[-1].lower()], 1), None, by_name)
        if newest := _newest(listed):
            return Window(Period.containing(newest, "quarter").start, None, "by its newest code")
    elif listed.layout == published.NUCC_TABLE and (version := _NUCC_VERSION.search(name)):
        return Window(date(2000 + int(version[1]), 7 if version[2] == "1" else 1, 1), None, by_name)
    return None
