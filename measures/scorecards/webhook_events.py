"""Tell webhooks that a scorecard's results have moved, or have been made final."""

from typing import Any

from measures.models import Run, Scorecard
from measures.scorecards import changes
from portal.periods import name_of
from portal.webhooks import events
from portal.webhooks.models import Endpoint, EventType


def results_changed(scorecard: Scorecard, **_: Any) -> None:
    """An open period is run every day, and most of those runs move nothing."""
    event, run = EventType.SCORECARD_CHANGED, scorecard.run
    if not (run and (endpoints := events.listeners(event, scorecard.plan))):
        return
    earlier = scorecard.runs.filter(pk__lt=run.pk)
    if run.final_version:
        earlier = scorecard.runs.filter(final_version=run.final_version - 1)
    if before := earlier.order_by("pk").last():
        has_moved = changes.differ(before, run)
    else:  # a first run is news, but one that is first made final has stood already
        has_moved = not run.final_version
    if has_moved:
        _publish(event, endpoints, scorecard, run)


def results_finalized(scorecard: Scorecard, run: Run, **_: Any) -> None:
    event = EventType.SCORECARD_FINALIZED
    _publish(event, events.listeners(event, scorecard.plan), scorecard, run)


def _publish(event: EventType, endpoints: list[Endpoint], scorecard: Scorecard, run: Run) -> None:
    events.publish(
        event,
        endpoints,
        plan=scorecard.plan,
        page=scorecard.get_absolute_url(),
        id=scorecard.pk,
        period=name_of(scorecard.period),
        final_version=run.final_version,
    )
