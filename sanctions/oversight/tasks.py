"""The app's background jobs. Queued jobs store these names, so they never change."""

from portal import jobs
from sanctions.oversight import rejections

jobs.job("oversight.count_rejections")(rejections.count)
