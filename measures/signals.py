from django.dispatch import Signal

# scorecard: the run whose results stand has changed. Sent inside that transaction.
results_changed = Signal()
# scorecard, run: the run was made final, as version 1 or as a restatement. It already stands.
results_finalized = Signal()
# result, viewer: it was just read while answering a plan. A receiver may blank some of its figures.
result_read_for_plan = Signal()
