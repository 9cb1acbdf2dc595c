"""Find the code lists in an upload, which may be a publisher's whole zip file."""

import re
from collections import defaultdict
from collections.abc import Iterator

from portal.formats.documents import Document, Format, documents_in
from portal.formats.tables.layouts import Layout
from portal.formats.tables.reader import Table, read_tables
from portal.formats.tables.strict import faults_of
from portal.formats.values import Column
from portal.problems import BadInput
from portal.reference_data.code_lists import KIND, published
from portal.reference_data.code_lists.catalog import LISTS, list_named_in
from portal.reference_data.code_lists.published import Entry, Listed
from portal.reference_data.loading import Load
from portal.warehouse import Row

# fmt: off
LAYOUT = Layout(
    KIND,
    "Code lists",
    (
        Column("code", "text", "The code, with or without its dot.",
               aliases=("codes", "hcpcs", "hcpcs_code", "cpt", "cpt_code", "cdt_code", "ndc", "ndc_code",
                        "revenue_code", "revenue_center_code", "rev_code", "place_of_service_code",
                        "place_of_service_codes", "pos_code", "carc", "taxonomy_code", "diagnosis_code",
                        "procedure_code", "icd_code")),
        Column("start_date", "date", "The code's first valid day. If blank, the edition's.", early=True,
               aliases=("start", "effective_date", "effective", "begin_date", "valid_from", "from_date",
                        "add_dt", "startmarketingdate")),
        Column("end_date", "date", "The code's last valid day. Blank if it is still valid.", early=True,
               aliases=("end", "stop", "stop_date", "termination_date", "term_date", "valid_to",
                        "valid_through", "to_date", "term_dt", "endmarketingdate")),
        Column("billable", "flag", "no for a heading that cannot be billed.", aliases=("is_billable",)),
        Column("description", "text", "It is not kept.", aliases=("place_of_service_name",)),
        Column("code_list", "text", f"For several lists in one table: {', '.join(LISTS)}.",
               aliases=("list", "code_system")),
        Column("edition_first_day", "date", "The first day of service that the edition judges.",
               early=True),
        Column("edition_last_day", "date", "The last such day.", early=True),
    ),
    one_of=(("code", "hcpc", "ndc_package_code", "product_ndc"),),
)
# The further columns of publishers' tables, which the template leaves out.
_AS_PUBLISHED = Layout(
    KIND,
    LAYOUT.title,
    (*LAYOUT.columns, *(Column(name) for name in (
        "hcpc", "recid", "ndc_package_code", "package_description", "product_ndc", "grouping"))),
    LAYOUT.one_of,
)
# fmt: on
# By a column that only that publisher has: the layout, its list, and the column of its codes.
_PUBLISHERS = {
    "hcpc": (published.HCPCS_SHEET, "hcpcs", "hcpc"),
    "ndc_package_code": (published.NDC_PACKAGES, "ndc", "ndc_package_code"),
    "product_ndc": (published.NDC_PRODUCTS, "ndc", "product_ndc"),
    "grouping": (published.NUCC_TABLE, "taxonomy", "code"),
}
# What publishers pack beside a list. Some of it has the list's columns, with only the changes.
_NOT_THE_LIST = re.compile(
    r"\.(pdf|docx?|rtf|xml|xsd|html?)$|addend|transaction|correction|changes|errata|layout|notes"
    r"|read.?me|(?<![a-z])noc(?![a-z])",
    re.IGNORECASE,
)
# FDA names a carton's vials and blisters only in the carton's description.
_INNER_PACKAGE = re.compile(r"\((\d{4,5}-\d{3,4}-\d{1,2})\)")


def lists_in(load: Load) -> list[Listed]:
    passed_over = []

    def is_wanted(name: str) -> bool:
        if unwanted := _NOT_THE_LIST.search(name.rpartition("/")[2]):
            passed_over.append(name)
        return not unwanted

    documents = documents_in(load.path, load.source.name, load.warehouse.scratch, is_wanted)
    if passed_over:
        names = ", ".join(passed_over[:20])
        load.note(
            "files_skipped", f"These files are not the list itself, and were not read: {names}."
        )
    return [listed for document in documents for listed in _lists_of(document, load)]


def _lists_of(document: Document, load: Load) -> Iterator[Listed]:
    if document.format in (Format.X12, Format.NCPDP):
        message = f"This is an {document.format.value} file, not a code list."
        raise BadInput.at(document.name, "wrong_file", message)
    if listed := published.read_published(document):
        yield listed
        return
    for table in read_tables(document, [_AS_PUBLISHED], load.warehouse, load.mappings):
        if problems := faults_of(table, load.warehouse):
            raise BadInput(*problems)
        yield from _lists_of_table(table, load.warehouse.rows("FROM rows ORDER BY position"))


def _lists_of_table(table: Table, rows: list[Row]) -> Iterator[Listed]:
    marks = (each for column, each in _PUBLISHERS.items() if column in table.present)
    layout, known, column = next(marks, (published.TABLE, None, "code"))
    # A publisher's table has dozens of columns that are of no use here.
    notes = [note for note in table.notes if not known or note.code != "unknown_columns"]
    editions = defaultdict(list)
    for row in filter(lambda row: _is_a_code(row, layout), rows):
        edition = row["code_list"], row["edition_first_day"], row["edition_last_day"]
        codes = {row[column] or "", *_INNER_PACKAGE.findall(row["package_description"] or "")}
        for code in sorted(codes):
            dates = row["start_date"], row["end_date"]
            editions[edition].append(Entry(row["position"], code, *dates, row["billable"]))
    for (named, first_day, last_day), entries in editions.items():
        key = list_named_in(named) if named and named not in LISTS else named
        if named and not key:
            where = f"{table.place}, row {entries[0].position}, code_list"
            message = f'"{named[:40]}" is not a code list. Use one of {", ".join(LISTS)}.'
            raise BadInput.at(where, "bad_row", message)
        yield Listed(table.place, layout, entries, key or known, first_day, last_day, notes)
        notes = []


def _is_a_code(row: Row, layout: str) -> bool:
    """CMS's tables also have modifiers, further lines of text, and ranges that it has not assigned."""
    if layout == published.HCPCS_SHEET:
        first_line = (row["recid"] or "3").partition(".")[0] == "3"
        return first_line and len(row["hcpc"] or "") != 2
    return (row["description"] or "").lower() != "unassigned"
