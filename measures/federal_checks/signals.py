from django.dispatch import Signal

# plan, months: the plan's checks for these months were stored. Sent inside that transaction.
checks_computed = Signal()
