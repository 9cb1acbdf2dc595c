"""The signals that the app acts on."""

from measures.due_files import todos
from measures.engine import runs
from measures.scorecards import rivals, webhook_events
from measures.signals import result_read_for_plan, results_changed, results_finalized
from portal import signals

signals.data_changed.connect(runs.recompute_what_changed)
signals.new_day.connect(runs.recompute_open_periods)
signals.new_day.connect(todos.queue_for_state)
signals.data_changed.connect(todos.queue_for_plan)
results_changed.connect(todos.queue_for_scorecard)
result_read_for_plan.connect(rivals.withhold)
results_changed.connect(webhook_events.results_changed)
results_finalized.connect(webhook_events.results_finalized)
