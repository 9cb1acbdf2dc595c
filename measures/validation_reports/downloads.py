"""A report as a PDF or a workbook."""

import io

from django.http import HttpResponse
from django.utils.text import slugify

from measures.validation_reports.content import Column, Content, Section
from measures.validation_reports.models import ValidationReport
from portal.accounts.models import Membership
from portal.activity import audit
from portal.formats.tables.writer import Workbook
from portal.problems import Conflict
from portal.web import responses
from portal.wording import day

FORMATS = ("pdf", "xlsx")
_WIDEST = 70


def download(report: ValidationReport, form: str, by: Membership) -> HttpResponse:
    if report.content is None:
        raise Conflict("The report is not ready.")
    audit.record("validation_report.exported", by=by, about=report, format=form)
    plan = slugify(report.plan.code) if report.plan else "all-plans"
    name = f"encounter-{report.kind}-{plan}-{report.span.name}.{form}"
    if form == "xlsx":
        return responses.attachment(_workbook(report, report.content), name, responses.XLSX)
    context = {"report": report, "state": report.state}
    content = responses.pdf("validation_reports/report_pdf.html", context)
    return responses.attachment(content, name, "application/pdf")


def _workbook(report: ValidationReport, content: Content) -> bytes:
    target = io.BytesIO()
    workbook = Workbook(target)
    about = [str(report), f"As of {day(content.as_of)}. {content.basis}"]
    if report.state.synthetic:
        about.append("Synthetic data: every plan, person and claim is made up.")
    notes = (
        [each.title, " ".join([*each.text, "" if each.rows else each.empty]).strip()]
        for each in content.sections
    )
    widths = {"Sheet": 34, "How to read it": 120}
    workbook.add_sheet("About", widths, notes, preamble=about, style=workbook.wrapped)
    for section in content.sections:
        workbook.add_sheet(
            section.title,
            {_heading(column): _width(column, section) for column in section.columns},
            ([column.typed(row[column.key]) for column in section.columns] for row in section.rows),
            style=workbook.wrapped,
        )
    workbook.close()
    return target.getvalue()


def _heading(column: Column) -> str:
    return column.heading + {"percent": " (%)", "money": " ($)"}.get(column.kind, "")


def _width(column: Column, section: Section) -> int:
    longest = max((len(column.shown(row[column.key])) for row in section.rows), default=0)
    return min(
        max(longest + 2, len(_heading(column)) + 4),
        2 * _WIDEST if len(section.columns) == 1 else _WIDEST,
    )
