"""The app's background jobs. Queued jobs store these names, so they never change."""

from portal import jobs
from portal.reference_data import reference, validation
from portal.reference_data.code_lists import actions as code_lists

jobs.job("registry.load_reference", give_up=reference.give_up)(reference.load_reference)
jobs.job("registry.compare_member_lists", give_up=validation.give_up)(validation.compare)
jobs.job("registry.correct_enrollment", attempts=10, essential=True)(validation.correct_enrollment)
jobs.job("registry.list_editions", attempts=10, essential=True)(code_lists.list_editions_again)
