"""The jobs that send e-mail. Queued jobs store these names, so they never change."""

from portal import jobs
from portal.activity.notifications import daily_digest, mail, reminders

# A body can hold a link that sets a password.
jobs.job("activity.deliver_mail", attempts=80, secrets=("body",))(mail.deliver)
jobs.job("activity.remind", attempts=20)(reminders.remind)
jobs.job("activity.send_digests", attempts=20)(daily_digest.send_digests)
