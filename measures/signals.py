from django.dispatch import Signal

# scorecard: the run whose results stand has changed. Sent inside that transaction.
results_changed = Signal()
