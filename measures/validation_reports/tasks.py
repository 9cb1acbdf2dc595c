"""The app's background jobs. Queued jobs store these names, so they never change."""

from measures.validation_reports import preparing
from portal import jobs

jobs.job("validation_reports.prepare", give_up=preparing.give_up)(preparing.prepare)
