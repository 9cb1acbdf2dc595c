"""Drift in the federal checks. A check's month is one of receipt, so every month has the same lag."""

from collections import defaultdict
from collections.abc import Sequence

from measures.data_quality.drift import anomalies, shares
from measures.data_quality.drift.anomalies import Anomaly, Kind
from measures.data_quality.drift.history import History, Tally
from measures.federal_checks import selectors
from measures.federal_checks.results import CheckResult
from measures.federal_checks.wording import suffix_of
from portal.accounts.models import Plan
from portal.rulebooks.schema.packs import Check


def is_share(check: Check) -> bool:
    return suffix_of(check) == "%" and not is_longitudinal(check)


def is_longitudinal(check: Check) -> bool:
    """Whether the check already compares a month with the plan's earlier ones."""
    return "change_from_mean_of" in check.parameters


def counts_errors(check: Check) -> bool:
    return is_share(check) and len(check.bounds) == 1


def tally_of(result: CheckResult) -> Tally:
    found = result.errors if counts_errors(result.check) else result.numerator
    return Tally(int(found or 0), int(result.denominator or 0))


def find(
    plan: Plan, peers: Sequence[Plan], history: History, others: Sequence[Anomaly]
) -> tuple[list[Anomaly], list[Anomaly]]:
    """Return the checks that drifted by themselves, and those that one of the `others` accounts for."""
    months = {month: index for index, month in enumerate(history.months)}
    tallies: dict[tuple[int, str], list[Tally]] = defaultdict(lambda: [Tally(0, 0)] * len(months))
    for result in selectors.results_of_plans([plan, *peers], months=months):
        if result.exact:
            tallies[result.plan.pk, result.check.key][months[result.month]] = tally_of(result)

    alone, caused = list[Anomaly](), list[Anomaly]()
    for check in selectors.checks_of(plan.state).values():
        if is_longitudinal(check):
            continue
        shifts = shares.shifts(
            tallies[plan.pk, check.key],
            [tallies[peer.pk, check.key] for peer in peers],
            is_share=is_share(check),
            either_way=not counts_errors(check),
        )
        for each in anomalies.recent(anomalies.of_shifts(Kind.CHECK, check.key, shifts), history):
            (caused if any(_is_cause(other, each, check) for other in others) else alone).append(
                each
            )
    return alone, caused


def _is_cause(other: Anomaly, drifted: Anomaly, check: Check) -> bool:
    if not counts_errors(check) and other.kind != Kind.BLANK_FIELD:
        # A mix of care, or care per member, moves in the months that should have had the volume.
        return other.months[0] <= drifted.months[0] <= other.months[-1] + 1
    if not set(drifted.months) <= set(other.months) or 2 * other.encounters < drifted.encounters:
        return False
    counted = str(check.parameters.get("numerator", ""))
    if other.kind == Kind.BLANK_FIELD:
        return other.subject.partition(".")[2] in counted
    return other.kind == Kind.REPEATS and "duplicate" in counted
