"""The app's job. Queued jobs store this name, so it never changes."""

from portal import jobs
from portal.rejections import excerpts

jobs.job("rejections.copy_excerpts", give_up=excerpts.do_without)(excerpts.copy_out)
