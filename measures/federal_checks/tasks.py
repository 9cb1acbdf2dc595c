"""The app's background jobs. Queued jobs store these names, so they never change."""

from measures.federal_checks import runs
from portal import jobs

jobs.job("federal_checks.refresh")(runs.refresh_after_scorecards)
