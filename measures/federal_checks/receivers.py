"""The signals that the app acts on, and what it adds to intake and to `score`."""

from measures.federal_checks import previews, report, runs
from measures.scorecards import report as score_report
from portal import signals
from portal.submissions.intake import processing

signals.data_changed.connect(runs.queue_for_plan)
signals.new_day.connect(runs.queue_for_state)
processing.dry_run_previews.append(previews.record)
score_report.check_sources.append(report.with_checks)
