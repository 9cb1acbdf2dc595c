"""The app's background jobs. Queued jobs store these names, so they never change."""

from measures.data_quality import analysis
from portal import jobs

jobs.job("drift.analyze")(analysis.analyze)
jobs.job("drift.count")(analysis.count)
jobs.job("drift.judge")(analysis.judge)
