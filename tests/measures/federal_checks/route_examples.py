from portal.submissions.models import Submission
from tests.support.claims import visit


def examples(world):
    submission = Submission.unscoped.filter(plan=world.plan).first() or world.submit(visit())
    return {"api-submissions-federal-checks": {"id": submission.pk}}
