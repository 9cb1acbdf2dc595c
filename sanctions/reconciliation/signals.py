from django.dispatch import Signal

# outcome: a review was completed, or its amounts were worked out again. It supersedes the
# worksheet's earlier outcomes. Sent inside the transaction that stores it.
review_completed = Signal()
