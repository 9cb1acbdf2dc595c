"""What Planwatch's own monitoring found: edits, the contract's standards, federal checks and drift."""

from collections import Counter, defaultdict
from fractions import Fraction

from measures.data_quality import selectors as drift
from measures.data_quality.check_drift import is_longitudinal
from measures.data_quality.models import DriftAlert
from measures.federal_checks import selectors as federal
from measures.federal_checks import wording
from measures.federal_checks.results import CheckResult
from measures.models import Result
from measures.validation_reports.content import Section, count, percent, share, text
from measures.validation_reports.criteria import is_about_encounters
from measures.validation_reports.sections.context import PlanReview
from portal.rulebooks import packs
from portal.rulebooks.schema.packs import PRIORITIES
from portal.submissions.adjudication import edits
from portal.wording import counted

_EDITS = (
    text("edit", "Edit"),
    text("effect", "Effect"),
    count("claims", "Claims"),
    percent("share", "Share of claims received"),
)
_STANDARDS = (
    text("measure", "Measure"),
    text("clause", "Clause"),
    count("met", "Results met"),
    count("missed", "Missed"),
    count("unsettled", "Too early to tell"),
)
_CHECKS = (
    text("group", "Encounter type"),
    text("id", "CMS id"),
    text("check", "Check"),
    text("priority", "Priority"),
    text("range", "Range"),
    text("worst", "Furthest out"),
    text("months", "Months out of range"),
    count("errors", "Rows at fault"),
)
_ALERTS = (
    text("months", "Months"),
    text("alert", "Alert"),
    count("encounters", "Encounters, about"),
    text("status", "Status"),
)


def sections(review: PlanReview) -> list[Section]:
    return [_edits(review), _standards(review), _federal_checks(review), _drift(review)]


def _edits(review: PlanReview) -> Section:
    period = review.period
    files = [
        file
        for file in review.data.store.submissions.values()
        if period.start <= file.received_on <= period.end and not file.judges_again
    ]
    received = sum(file.accepted + file.pended + file.rejected for file in files)
    claims: Counter[tuple[str, str]] = Counter()
    for cause in (cause for file in files for cause in file.causes):
        claims[edits.words_of(cause)[0], "Fails" if cause["critical"] else "Note"] += cause[
            "claims"
        ]
    ordered = sorted(claims.items(), key=lambda pair: (pair[0][1], -pair[1], pair[0][0]))
    rows = ([*key, number, share(number, received)] for key, number in ordered)
    about = (
        f"In the period, the state received {counted(received, 'claim')}, in {counted(len(files), 'file')}. "
        "These are the edits that they met on receipt, whether or not they were later corrected."
    )
    return Section.of(
        "edits", "Edits", [about], _EDITS, rows, "No claim failed an edit or got a note."
    )


def _standards(review: PlanReview) -> Section:
    measures = {k: m for k, m in review.rules.measures.items() if is_about_encounters(m)}
    results = Result.unscoped.filter(
        Result.CURRENT,
        run__scorecard__plan=review.plan,
        measure__in=list(measures),
        status__in=[Result.Status.MET, Result.Status.NOT_MET],
    )
    counts: dict[str, Counter[str]] = defaultdict(Counter)
    for result in results.only("measure", "period", "status", "settled"):
        if review.period.holds(result.span):
            counts[result.measure][result.status if result.settled else "unsettled"] += 1
    rows = [
        [each.title, each.source, *(counts[key][name] for name in ("met", "not_met", "unsettled"))]
        for key, each in measures.items()
        if key in counts
    ]
    if missed := [measures[key].title for key, each in counts.items() if each["not_met"]]:
        review.findings.append(
            f"The plan missed these contract standards: {'; '.join(sorted(missed))}."
        )
    about = (
        "The scorecards' results on encounter data, for each period and group that has a standard."
    )
    empty = "No result in this period was held to a standard."
    return Section.of("standards", "Contract standards", [about], _STANDARDS, rows, empty)


def _distance(result: CheckResult) -> Fraction:
    rate, bounds = result.rate or Fraction(0), result.check.bounds
    return min(abs(rate - Fraction(bound)) for bound in bounds.values())


def _federal_checks(review: PlanReview) -> Section:
    results = federal.results_of_plans([review.plan], months=review.months)
    judged: dict[str, list[CheckResult]] = defaultdict(list)
    for result in (each for each in results if each.within_range is not None):
        judged[result.check.key].append(result)
    failing = [out for each in judged.values() if (out := [r for r in each if not r.within_range])]
    failing.sort(key=lambda out: (PRIORITIES.index(out[0].check.priority), out[0].check.group))
    rows = []
    for out in failing:
        check, worst = out[0].check, max(out, key=_distance)
        rows.append([
            check.group, check.id, check.title, check.priority.capitalize(), wording.range_of(check),
            f"{worst.value}{wording.suffix_of(check)}", f"{len(out)} of {len(judged[check.key])}",
            sum(result.errors for result in out),
        ])  # fmt: skip
    if failing:
        critical = sum(out[0].check.priority == "critical" for out in failing)
        review.findings.append(
            f"{len(failing):,} of {len(judged):,} federal checks were out of range in some month, "
            f"and {critical or 'none'} of those {'is' if critical < 2 else 'are'} critical."
        )
    computed = {result.month for result in results}
    if not review.rules.include:
        review.unknowns.append("The rulebook does not include the federal checks.")
    elif left := [month.label for month in review.months if month not in computed]:
        review.unknowns.append(f"The federal checks have no results for {', '.join(left)}.")
    review.unknowns += _limits_of(results)
    about = [
        f"Of the {len(judged):,} checks that applied, these were out of range, by month of receipt."
        if failing
        else "",
        *(packs.pack_named(name).caveat for name in review.rules.include),
    ]
    empty = (
        f"All {len(judged):,} checks that applied were in range."
        if judged
        else "No check has a result."
    )
    return Section.of("federal_checks", "Federal checks", about, _CHECKS, rows, empty)


def _limits_of(results: list[CheckResult]) -> list[str]:
    """Say which checks passed claims, or were not applied, for want of one of the state's files."""
    by_note: dict[str, set[str]] = defaultdict(set)
    for result in results:
        check = result.check
        if result.within_range is not None:
            if result.note and not is_longitudinal(check):
                by_note[result.note].add(check.id)
        elif result.denominator and check.parameters.get("applies_when") == "has_provider_file":
            by_note["The state has loaded no provider file, so there is no result."].add(check.id)
    return [
        f"Federal {'check' if len(ids) == 1 else 'checks'} {', '.join(sorted(ids))}: {note}"
        for note, ids in by_note.items()
    ]


def _drift(review: PlanReview) -> Section:
    alerts = drift.alerts_in(review.plan, review.period)
    unresolved = [
        each
        for each in alerts
        if each.status in (DriftAlert.Status.OPEN, DriftAlert.Status.EXPIRED)
    ]
    unresolved.sort(key=lambda alert: -alert.encounters)
    review.findings += [
        f"Drift in {alert.months_label}: {alert.title.rstrip('.')}." for alert in unresolved[:5]
    ]
    rows = (
        [
            a.months_label,
            f"{a.title.rstrip('.')}. {a.summary}",
            a.encounters,
            a.get_status_display(),
        ]
        for a in alerts
    )
    about = ["An alert marks a change from the plan's own history. It is not proof of an error."]
    about.append(drift.coverage_note(review.plan))
    return Section.of(
        "drift", "Drift alerts", about, _ALERTS, rows, "There is no alert for this period."
    )
