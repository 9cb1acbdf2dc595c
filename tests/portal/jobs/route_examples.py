from portal.jobs.models import Job
from portal.submissions.models import Submission
from tests.support.claims import visit


def examples(world):
    job = Job.objects.create(
        lane=f"runs:{world.plan.pk}",
        name="measures.run",
        arguments={"plan_id": world.plan.pk, "period": "2016Q3"},
        status="failed",
    )
    # A second one, so that the list of them has more than one row.
    Job.objects.create(
        lane=f"pends:{world.plans['B'].pk}",
        name="submissions.refresh_pends",
        arguments={"plan_id": world.plans["B"].pk},
        status="failed",
    )
    submission = Submission.unscoped.filter(plan=world.plan).first() or world.submit(visit())
    return {
        "work-try-again": {"pk": job.pk},
        "work-dismiss": {"pk": job.pk},
        "submission-try-again": {"pk": submission.pk},
    }
