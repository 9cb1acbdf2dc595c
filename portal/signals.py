"""How a lower part of the product tells a higher one that something happened.

Each is sent inside the transaction that made it true. A receiver only writes rows or queues
jobs, so the news and its consequences commit together or not at all.
"""

from django.dispatch import Signal

# plan, months: what the plan's measures count has changed. `months` is None if it may be any.
data_changed = Signal()
# state, today: sent once for each day on which a worker runs, by the state's own clock.
new_day = Signal()
# person: their password or second factor was reset, or they asked to revoke everything. Whatever
# else opens their roles, such as an API token or a key, must stop working.
credentials_reset = Signal()
# person: each receiver returns a list of that person's `portal.signin.credentials.Credential`s.
credentials_listed = Signal()
# uploads, by: the API is answering with their problems, which quote their cells.
problems_shown = Signal()
# membership: the role was taken away. Its credentials must not work again if it is given back.
role_removed = Signal()
# file: a submission or a reference file has its outcome. The sender is its model.
file_judged = Signal()
# todo, today: its reminder is owed, because it is due soon or has just become overdue.
deadline_near = Signal()
# Sent at each tick of the schedule, outside any transaction, unless the schedule is paused.
schedule_ticked = Signal()
