"""Choose the saved mappings that read a submission, and record which of them did."""

from portal.formats.tables.layouts import ENCOUNTERS
from portal.formats.tables.samples import samples_of
from portal.mappings.intake import UploadMappings, in_force, keep_samples
from portal.mappings.models import ColumnMapping
from portal.submissions.models import Submission


def mappings_for(submission: Submission) -> UploadMappings:
    """Claims that are judged again are read as they were the first time."""
    first = submission
    while first.again_of:
        first = first.again_of
    fixed = list(ColumnMapping.unscoped.filter(submissions=first).order_by("-pk"))
    if fixed or submission.again_of:
        return UploadMappings.of(fixed)
    return UploadMappings.of(in_force(submission.plan.state_id, submission.plan_id, ENCOUNTERS.key))


def mappings_for_each(submissions: list[Submission]) -> list[UploadMappings]:
    """Return the same for several of a plan's new files, in two queries for most of them."""
    fixed = ColumnMapping.unscoped.filter(submissions__in=submissions)
    have_their_own = set(fixed.values_list("submissions", flat=True))
    plan = submissions[0].plan
    usual = list(in_force(plan.state_id, plan.pk, ENCOUNTERS.key))
    return [
        mappings_for(each) if each.pk in have_their_own else UploadMappings.of(usual)
        for each in submissions
    ]


def record_headings(submission: Submission, mappings: UploadMappings) -> None:
    if submission.again_of_id:
        return
    samples = samples_of(mappings, ENCOUNTERS)
    used = {sample.header.mapping for sample in samples}
    for row in mappings.stored:
        if row.mapping in used:
            row.submissions.add(submission)
    plan = submission.plan
    keep_samples(samples, state_id=plan.state_id, plan=plan, submission=submission)
