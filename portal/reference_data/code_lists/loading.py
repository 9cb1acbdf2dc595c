"""Turn an upload into editions, and store the snapshot of those that are then in force."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import astuple, dataclass
from datetime import date

from portal import storage
from portal.accounts.models import State
from portal.formats import limits
from portal.problems import BadInput, Problem
from portal.reference_data.code_lists import KIND, editions, published
from portal.reference_data.code_lists.catalog import LISTS, CodeList, list_for, list_named_in
from portal.reference_data.code_lists.dating import Window, window_of
from portal.reference_data.code_lists.editions import Edition, days_in_words
from portal.reference_data.code_lists.published import Entry, Listed
from portal.reference_data.code_lists.reading import lists_in
from portal.reference_data.loading import Load
from portal.reference_data.models import CodeListEdition, ReferenceFile, Snapshot
from portal.warehouse import Warehouse
from portal.wording import counted

_CODES = "code VARCHAR, start_date DATE, end_date DATE, billable BOOLEAN"
_EDITIONS = "code_list VARCHAR, first_day DATE, last_day DATE, file VARCHAR"
# Each of these says less than the other file that comes with it, and gives way to that one.
_LESSER = (published.CODES_FILE, published.HCPCS_SHEET, published.NDC_PRODUCTS)
_OF_LINES = (published.ORDER_FILE, published.CODES_FILE, published.HCPCS_TEXT, published.X12_LIST)
# Far fewer codes than any release has had. Such a file was probably cut short.
_FEWEST = {"icd10_diagnosis": 60_000, "icd10_procedure": 60_000, "hcpcs": 4_000, "ndc": 50_000}
_WHICH = (
    "The file does not say which code list it is. Upload it under Code lists, and choose the list. "
    f"In a folder, put it in code_lists/<list>/, with one of {', '.join(LISTS)}."
)


@dataclass
class _Part:
    """What one document gives to one edition."""

    listed: Listed
    window: Window
    entries: list[Entry]


def load_code_lists(load: Load) -> None:
    source, parts = load.source, defaultdict(list)
    first_day, last_day = (
        date.fromisoformat(source.options[name]) if source.options.get(name) else None
        for name in ("first_day", "last_day")
    )
    for listed in lists_in(load):
        code_list = _list_of(listed, source.options.get("code_list"))
        window, by_list = window_of(listed, code_list, first_day, last_day), defaultdict(list)
        for entry in _spelled(listed, code_list):
            by_list[list_for(code_list.key, entry.code)].append(entry)
        for key, entries in by_list.items():
            parts[key, window.first_day].append(_Part(listed, window, entries))
        load.notes += listed.notes
    if not parts:
        raise BadInput.at(source.name, "empty_table", "The file has no codes.")
    added = [_edition(load, LISTS[key], found) for (key, _), found in parts.items()]
    load.rows = sum(edition.codes for edition in added)
    _put_beside_the_others(load, added)


def _list_of(listed: Listed, chosen: str | None) -> CodeList:
    known = listed.code_list
    if chosen and known and known != chosen and not {known, chosen} <= {"hcpcs", "cpt", "cdt"}:
        message = f"The file holds {LISTS[known].title}, but you chose {LISTS[chosen].title}."
        raise BadInput.at(listed.place, "wrong_list", message)
    if key := known or chosen or list_named_in(listed.place):
        return LISTS[key]
    codes = [entry.code.upper() for entry in listed.entries if entry.billable is not False]
    fitting = [e for e in LISTS.values() if all(e.fits(e.spelling(code)) for code in codes)]
    if len(fitting) != 1:
        raise BadInput.at(listed.place, "unknown_list", _WHICH)
    return fitting[0]


def _spelled(listed: Listed, code_list: CodeList) -> list[Entry]:
    """Return the entries with their codes as claims store them, or raise with each faulty one."""
    entries, faults = [], []
    for written in listed.entries:
        entry = written._replace(code=code_list.spelling(written.code.upper()))
        if entry.billable is False and not code_list.has_headers:
            continue  # an ICD-10-PCS table's title, which has three characters
        if not code_list.fits(entry.code):
            what = f'"{written.code[:40]}" is not a code' if written.code else "There is no code"
            faults.append((entry, f"{what} of {code_list.title}, such as {code_list.example}."))
        elif entry.start and entry.end and entry.end < entry.start:
            if listed.layout == published.TABLE:
                faults.append(
                    (entry, f"It ends on {entry.end}, before it starts on {entry.start}.")
                )
        else:
            entries.append(entry)
    if not faults:
        return entries
    shown, unit = faults[: limits.LISTED_PROBLEMS], "line" if listed.layout in _OF_LINES else "row"
    problems = [Problem("bad_row", f"{listed.place}, {unit} {e.position}", why) for e, why in shown]
    # FDA's own files have a few codes with letters, which no claim can carry.
    if listed.layout in (published.NDC_PACKAGES, published.NDC_PRODUCTS) and entries:
        message = f"{counted(len(faults), 'code')} that no claim can carry, such as this, left out."
        listed.notes.append(Problem("codes_skipped", problems[0].where, message, fatal=False))
        return entries
    if more := len(faults) - len(shown):
        problems.append(Problem("bad_row", listed.place, f"{more:,} more are not listed."))
    raise BadInput(*problems)


def _edition(load: Load, code_list: CodeList, parts: list[_Part]) -> CodeListEdition:
    parts = [part for part in parts if part.listed.layout not in _LESSER] or parts
    entries = [entry for part in parts for entry in part.entries]
    headers = _headers_among(entries) if code_list.has_headers else set()
    rows = {
        (e.code, e.start, e.end, e.code not in headers if e.billable is None else e.billable)
        for e in entries
    }
    last_day = max(part.window.last_day or date.max for part in parts)
    edition = CodeListEdition(
        state=load.source.state,
        source=load.source,
        code_list=code_list.key,
        layout=parts[0].listed.layout,
        first_day=parts[0].window.first_day,
        last_day=None if last_day == date.max else last_day,
        newest_code_on=max((entry.start for entry in entries if entry.start), default=None),
        codes=len({code for code, *_, billable in rows if billable}),
        file=_keep(load.warehouse, load.source.state, _CODES, rows),
    )
    covers = days_in_words(edition.first_day, edition.last_day)
    message = f"{code_list.title}: {counted(edition.codes, 'code')}, for {covers}."
    load.note("edition", f"{message} The first day is {parts[0].window.basis}.")
    if edition.codes < _FEWEST.get(code_list.key, 0):
        message = (
            f"A whole release of {code_list.title} has over {_FEWEST[code_list.key]:,} codes. "
            "Any code that this file lacks counts as not valid, so withdraw it if it is incomplete."
        )
        load.note("few_codes", message)
    return edition


def _headers_among(entries: list[Entry]) -> set[str]:
    """In a list with no dates, a code that has longer ones under it cannot be billed."""
    if any(entry.start or entry.end for entry in entries):
        return set()
    return {entry.code[:length] for entry in entries for length in range(2, len(entry.code))}


def _keep(
    warehouse: Warehouse, state: State, columns: str, rows: Iterable[tuple[object, ...]]
) -> str:
    warehouse.load("kept", columns, rows)
    path = warehouse.scratch / "kept.parquet"
    warehouse.save("FROM kept ORDER BY ALL", path, format_version=editions.FORMAT)
    return storage.keep_file(state.pk, KIND, path).key


def _replaces(new: CodeListEdition, old: CodeListEdition) -> bool:
    """Return whether it is the same edition again, or dates its codes and has all the old one's."""
    if new.code_list != old.code_list:
        return False
    spans_it = new.first_day <= old.first_day and Edition.of(old).until <= Edition.of(new).until
    is_newer = bool(new.newest_code_on and (old.newest_code_on or date.min) <= new.newest_code_on)
    return new.first_day == old.first_day or (spans_it and is_newer)


def _put_beside_the_others(load: Load, added: list[CodeListEdition]) -> None:
    state = load.source.state
    before, uploaded = list(CodeListEdition.in_force(state)), set(map(Edition.of, added))
    replaced = [
        old
        for old in before
        if Edition.of(old) not in uploaded and any(_replaces(new, old) for new in added)
    ]
    added = [new for new in added if Edition.of(new) not in map(Edition.of, before)]
    if not (added or replaced):
        load.note("same_edition", "The state already has these codes, so nothing was changed.")
        return
    for old in replaced:
        old.status = CodeListEdition.Status.REPLACED
        load.note("edition_replaced", f"It replaces {old}.")
    in_force = [*(old for old in before if old not in replaced), *added]
    load.records += [*replaced, *added, snapshot_of(in_force, state, load.warehouse, load.source)]


def snapshot_of(
    in_force: list[CodeListEdition],
    state: State,
    warehouse: Warehouse,
    source: ReferenceFile | None = None,
) -> Snapshot:
    """Store the list of editions. It is in force once the caller saves it."""
    rows = [astuple(Edition.of(edition)) for edition in in_force]
    file = _keep(warehouse, state, _EDITIONS, rows)
    return Snapshot(state=state, kind=KIND, file=file, rows=len(rows), source=source)
