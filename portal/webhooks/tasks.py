"""The app's background jobs. Queued jobs store these names, so they never change."""

from portal import jobs
from portal.webhooks import deliveries

jobs.job("webhooks.deliver", give_up=deliveries.give_up)(deliveries.deliver_due)
