"""A scorecard, or a publication, as a file. The pages and the API both send these."""

import io
from collections.abc import Iterable, Iterator
from decimal import Decimal
from itertools import chain
from typing import Any

from django.db import transaction
from django.http import Http404, HttpResponseBase
from django.utils.text import slugify

from measures.models import Result, Run
from measures.scorecards import averages, drill_down, layout, publication, trends, wording
from portal.accounts.models import Membership
from portal.activity import audit
from portal.formats.tables.writer import Workbook, csv_chunks
from portal.periods import Period
from portal.web import responses
from portal.wording import day

SCORECARD_FORMATS = ("pdf", "xlsx", "csv")
PUBLICATION_FORMATS = ("xlsx", "csv")
# Each heading, with its column's width in a workbook.
_FIGURES = {
    "Plan": 26, "Measure": 52, "Period": 10, "Stratum": 26, "Numerator": 13, "Denominator": 14,
    "Rate": 12, "Unit": 36, "Standard": 26,
}  # fmt: skip
_RESULTS = _FIGURES | {
    "State average": 15,
    "Status": 16,
    "Standing": 15,
    "Left out": 10,
    "Note": 70,
}
_TRENDS = _FIGURES | {"State average": 15, "Status": 16, "Standing": 15}
_PUBLISHED = _FIGURES | {"Status": 16, "Standing": 15}
_SYNTHETIC = "Synthetic data: every plan, person and claim is made up."


def scorecard_file(run: Run, kind: str, member: Membership) -> HttpResponseBase:
    card, results = run.scorecard, list(run.results.all())
    means = averages.state_averages(member, [card.span])
    name = f"scorecard-{slugify(card.plan.code)}-{card.period}.{kind}"
    audit.record("scorecard.downloaded", by=member, about=card, format=kind, run=run.pk)
    if kind == "pdf":
        missed = {(r.measure, r.stratum) for r in results if r.missed}
        drawn = [r for r in results if (r.measure, r.stratum) in missed]
        charts = trends.trends_of(drawn or layout.choose_trends(results).results, member)
        context = layout.scorecard_context(run, results, means) | {
            "state": member.state,
            "membership": member,
        }
        context["trends"] = [trend for trend in charts if len(trend.points) > 1]
        content = responses.pdf("measures/scorecard_pdf.html", context)
        return responses.attachment(content, name, "application/pdf")
    run_status = wording.run_status(run, card.span)
    rows = [
        [
            *_cells(r, r, means.get(r.key)),
            run_status,
            r.extra.get("left_out"),
            _note(r),
        ]
        for r in results
    ]
    if kind == "csv":
        return responses.csv_attachment(csv_chunks(list(_RESULTS), rows), name)
    about = [
        f"{card}: {run_status.lower()}",
        f"As of {day(run.as_of)}, under rulebook version {run.rulebook.number}.",
        *([_SYNTHETIC] if member.state.synthetic else []),
    ]
    history = _trend_rows(trends.trends_of(results, member))
    return _workbook(name, ("Results", _RESULTS, rows, about), ("Trends", _TRENDS, history, []))


def _note(result: Result) -> str:
    pace = wording.pace_of(result)
    return " ".join(
        filter(None, [result.reason, result.note, pace and f"{pace}.", *result.warnings])
    )


def _cells(result: Result, subject: Result, average: Decimal | None) -> list[Any]:
    """`subject` is the scorecard's own result of that measure, which names it."""
    kind = wording.kind_for(subject)
    return [
        subject.run.scorecard.plan.name,
        wording.title_of(subject),
        result.period,
        subject.stratum_name,
        result.shown_numerator,
        result.shown_denominator,
        Decimal(result.value) if result.value else None,
        wording.unit_of(kind),
        wording.standard(result.bounds, kind.suffix).capitalize(),
        average,
        wording.verdict_of(result)[0],
    ]


def _trend_rows(drawn: list[trends.Trend]) -> Iterator[list[Any]]:
    for trend in drawn:
        for point in trend.points:
            yield [*_cells(point.result, trend.subject, point.average), point.run_status]


def publication_file(period: Period, kind: str, member: Membership) -> HttpResponseBase:
    with transaction.atomic():
        member.state.locked()  # two exports at once must each know of the other
        published = publication.publication_of(member, period)
        kept = publication.keep_published(published.shown, period, member)
        detail = {"period": period, "format": kind, "kept_as": kept.pk}
        audit.record("publication.exported", by=member, about=member.state, **detail)
    lines = published.lines
    name = f"published-results-{member.state.slug}-{period}.{kind}"
    if kind == "csv":
        return responses.csv_attachment(csv_chunks(list(_PUBLISHED), lines), name)
    about = [
        f"{member.state.agency}: results for {period.label}",
        f"{publication.MARK} is hidden to protect privacy: a count of 1 to 10, or a figure from "
        "which one could be worked out.",
        '"All plans" is the sum of the plans\' numerators over the sum of their denominators.',
        *([_SYNTHETIC] if member.state.synthetic else []),
    ]
    return _workbook(name, ("Results", _PUBLISHED, lines, about))


def _workbook(
    name: str, *sheets: tuple[str, dict[str, int], Iterable[Iterable[Any]], list[str]]
) -> HttpResponseBase:
    target = io.BytesIO()
    workbook = Workbook(target)
    for title, widths, rows, about in sheets:
        workbook.add_sheet(title, widths, rows, preamble=about)
    workbook.close()
    return responses.attachment(target.getvalue(), name, responses.XLSX)


def evidence_download(result: Result, key: str, member: Membership) -> HttpResponseBase:
    chunks = drill_down.evidence_csv(result, key)
    first = next(chunks, None)
    if first is None:
        raise Http404
    audit.record("result.rows_downloaded", by=member, about=result)
    name = "-".join(filter(None, [result.measure, result.stratum, result.period, key]))
    return responses.csv_attachment(chain([first], chunks), f"{name}.csv")
