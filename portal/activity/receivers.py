"""The signals that the app acts on."""

from portal import signals
from portal.activity import audit
from portal.activity.notifications import daily_digest, reminders

signals.new_day.connect(reminders.queue_reminders)
signals.new_day.connect(daily_digest.queue_digests)
signals.problems_shown.connect(audit.record_problems_shown)
