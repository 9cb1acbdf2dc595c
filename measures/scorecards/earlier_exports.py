"""The counts that the state has already exported for publication, which a reader could subtract."""

import hashlib
import json
from collections.abc import Iterable, Iterator

from django.db import transaction
from django.db.models import Max, Q
from django.utils import timezone

from measures.models import PublishedExport, Result, Run
from measures.scorecards.disclosure import Figure, Hidden, Key, is_small
from portal.accounts.models import Membership, State
from portal.accounts.roles import Permission
from portal.activity import audit
from portal.activity.models import AuditEvent
from portal.periods import Period
from portal.problems import Conflict


def keep(shown: Iterable[tuple[Figure, Hidden]], period: Period, by: Membership) -> PublishedExport:
    """Keep the counts that an export shows. The same counts are kept once."""
    counts = [
        [
            *map(str, figure.key),
            None if hidden.numerator else figure.numerator,
            None if hidden.denominator else figure.denominator,
        ]
        for figure, hidden in shown
    ]
    counts.sort(key=lambda row: row[:4])
    which = {"state": by.state, "period": str(period)}
    which["digest"] = hashlib.sha256(json.dumps(counts).encode()).hexdigest()
    kept = PublishedExport.unscoped.filter(**which, discarded_at=None).first()
    return kept or PublishedExport.unscoped.create(**which, counts=counts, by=by)


@transaction.atomic
def discard(*, export: PublishedExport, by: Membership) -> None:
    """Record that an export never became public, so that later ones need not hide what moved."""
    by.require(Permission.RUN_MEASURES, export)
    if not PublishedExport.unscoped.filter(pk=export.pk, discarded_at=None).update(
        discarded_at=timezone.now()
    ):
        raise Conflict("This export is already marked as never published.")
    audit.record("publication.discarded", by=by, about=export)


def figures_of(state: State, year: Period) -> list[Figure]:
    """Return every figure of the year's exports. A count that was hidden is None."""
    cards = [str(card) for card in (year, *year.held("quarter"))]
    kept = PublishedExport.unscoped.filter(state=state, period__in=cards, discarded_at=None)
    rows = {tuple(row) for counts in kept.values_list("counts", flat=True) for row in counts}
    rows.update(_before_they_were_kept(state, cards))
    return [
        Figure(Key(plan, measure, Period.parse(period), stratum), over, under)
        for plan, measure, period, stratum, over, under in rows
    ]


def _before_they_were_kept(state: State, cards: list[str]) -> Iterator[tuple[object, ...]]:
    """An earlier release left only an audit event, so take the runs that could have stood then."""
    events = AuditEvent.unscoped.filter(
        state=state, verb="publication.exported", detail__period__in=cards
    ).exclude(detail__has_key="kept_as")
    stood: set[int] = set()
    for event in events:
        runs = Run.unscoped.filter(
            scorecard__plan__state=state,
            scorecard__period=event.detail["period"],
            computed_at__lte=event.at,
        )
        latest = (
            runs.order_by()
            .values("scorecard")
            .annotate(last=Max("pk"), final=Max("pk", filter=Q(final_version__gt=0)))
        )
        stood.update(run for row in latest for run in (row["last"], row["final"]) if run)
    names = "run__scorecard__plan__code", "measure", "period", "stratum"
    for *key, over, under in Result.unscoped.filter(run__in=stood).values_list(
        *names, "numerator", "denominator"
    ):
        yield *key, None if is_small(over) else over, None if is_small(under) else under
