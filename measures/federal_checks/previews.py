"""What a file that is only being checked would do to the critical checks."""

from dataclasses import dataclass

from django.conf import settings

from measures.federal_checks import scoring, selectors
from measures.federal_checks.models import FilePreview
from measures.federal_checks.results import Figures
from measures.federal_checks.scan import Sums, sums_by_month
from measures.kinds.ratio.kind import Ratio
from portal.periods import Period
from portal.rulebooks import packs
from portal.rulebooks.schema.packs import Check
from portal.submissions.models import Submission
from portal.submissions.row_sets.catalog import ROW_SETS
from portal.submissions.row_sets.query import RowQuery, Source
from portal.warehouse import Warehouse


@dataclass(frozen=True)
class Effect:
    check: Check
    in_file: Figures
    # The plan's result for the month when the file was checked, and what the file would make it.
    before: Figures
    after: Figures

    @property
    def sides(self) -> tuple[Figures, Figures, Figures]:
        return self.in_file, self.before, self.after


def record(submission: Submission, warehouse: Warehouse) -> None:
    """Count the critical checks over the claims that intake has just judged."""
    assert submission.rulebook
    rules = submission.rulebook.rules
    if not (settings.RUN_FEDERAL_CHECKS and rules.include):
        return
    checks = packs.checks_in(rules)
    critical = {
        key: Ratio.of(check.measure).rule
        for key, check in checks.items()
        if check.priority == "critical"
    }
    month = Period.containing(submission.received_on, "month")
    source = Source(warehouse, rules, "claims_to_store", "lines_to_store")
    in_file: dict[str, Sums] = {}
    for name in sorted({rule.rows.name for rule in critical.values()}):
        own = {key: rule for key, rule in critical.items() if rule.rows.name == name}
        in_file |= sums_by_month(warehouse, RowQuery(source, ROW_SETS[name]), own)[month.end]
    so_far = selectors.results_of_plans([submission.plan], months=[month], keys=critical)
    before = {each.check.key: [each.numerator or 0, each.denominator or 0] for each in so_far}
    counts = {
        key: {"file": [sums.numerator, sums.rows], "before": before.get(key, [0, 0])}
        for key, sums in in_file.items()
    }
    FilePreview.unscoped.update_or_create(submission=submission, defaults={"counts": counts})


def effects_of(submission: Submission) -> list[Effect]:
    """Return the checks that the file has claims for, with those outside their range first."""
    preview, effects = FilePreview.unscoped.filter(submission=submission).first(), []
    if not (preview and submission.rulebook):
        return []
    for key, check in packs.checks_in(submission.rulebook.rules).items():
        if counts := preview.counts.get(key):
            both = [
                own + other for own, other in zip(counts["file"], counts["before"], strict=True)
            ]
            sides = (_figures(check, *pair) for pair in (counts["file"], counts["before"], both))
            effects.append(Effect(check, *sides))
    return sorted(
        effects, key=lambda each: (bool(each.after.within_range), not each.in_file.errors)
    )


def _figures(check: Check, numerator: int, rows: int) -> Figures:
    ratio = Ratio.of(check.measure)
    counts, sums = ratio.tally(numerator, rows), Sums(rows, numerator)
    return scoring.figures_of(check, ratio, counts, sums, is_over=True)
