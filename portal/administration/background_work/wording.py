"""A job, and what went wrong with it, in the words of a page."""

from portal import jobs
from portal.jobs import lanes, leases
from portal.jobs.models import Job
from portal.outages import Outage
from portal.periods import Period

# By job: what it does, and the route and argument of the page that shows its work.
_JOBS = {
    "activity.deliver_mail": ("Send an e-mail", "", ""),
    "activity.link_events": ("Seal the audit trail", "", ""),
    "activity.remind": ("Send reminders of deadlines", "", ""),
    "activity.send_digests": ("Send the daily digests", "", ""),
    "activity.start_day": ("Act on the day's deadlines", "", ""),
    "cases.print_letter": ("Print a letter", "", ""),
    "drift.analyze": ("Start the drift analysis", "", ""),
    "drift.count": ("Count a plan's history for drift", "data-quality-plan", "plan_id"),
    "drift.judge": ("Look for drift in a plan's data", "data-quality-plan", "plan_id"),
    "federal_checks.refresh": ("Compute the federal checks", "", ""),
    "filings.load_claims_file": ("Load a claims payment file", "", ""),
    "ledger.print_letter": ("Print a sanction letter", "", ""),
    "ledger.refresh": ("Calculate sanctions and withholds", "", ""),
    "ledger.trial": ("Try out a draft rulebook", "", ""),
    "measures.run": ("Compute the scorecard", "", ""),
    "oversight.count_rejections": ("Count the rejected claims still to correct", "", ""),
    "reconciliation.compare": ("Compare a worksheet", "worksheet", "worksheet_id"),
    "registry.compare_member_lists": ("Compare member lists", "validation", "validation_id"),
    "registry.correct_enrollment": ("Correct enrollment", "validation", "validation_id"),
    "registry.list_editions": ("Put the code lists in force", "", ""),
    "registry.load_reference": ("Load a reference file", "reference-file", "source_id"),
    "rejections.copy_excerpts": ("Find the errors in a large file", "submission", "submission_id"),
    "storage.tidy": ("Clean up the file store", "", ""),
    "studies.compare_claims": ("Compare a study's claims", "study", "study_id"),
    "studies.draw_sample": ("Draw a study's sample", "study", "study_id"),
    "submissions.check_enrollment": ("Look for claims whose members are now enrolled", "", ""),
    "submissions.process": ("Process an encounter file", "submission", "submission_id"),
    "submissions.refresh_pends": ("List pended claims", "", ""),
    "validation_reports.prepare": ("Prepare a report", "data-quality-report", "report_id"),
    "webhooks.deliver": ("Send webhooks", "", ""),
}
_CAUSES = {
    Outage.DATABASE: "The database could not be reached.",
    Outage.FULL: "Planwatch ran out of storage space.",
    Outage.STORAGE: "Stored files could not be reached.",
    Outage.NO_PROCESS: "The worker could not start a process for it.",
    Outage.NO_PDF: "The server lacks Pango, which PDFs need. The work waits until it is installed.",
    jobs.CRASHED: "The process that was doing it stopped, perhaps for lack of memory.",
    jobs.TOO_SLOW: "It took longer than the operator allows.",
    leases.WORKER_LOST: "The worker that was doing it stopped.",
    jobs.Refused.__name__: "The mail server refused the address.",
}


def title_of(job: Job) -> str:
    title = _JOBS[job.name][0] if job.name in _JOBS else "Other work"
    if period := job.arguments.get("period"):
        return f"{title} for {Period.parse(period).label}"
    return title


def page_of(job: Job) -> tuple[str, int] | None:
    _, route, argument = _JOBS.get(job.name, ("", "", ""))
    return (route, job.arguments[argument]) if route else None


def cause_of(job: Job) -> str:
    if job.error in _CAUSES:
        return _CAUSES[job.error]
    if lanes.kind_of(job.lane) == lanes.MAIL:
        return "The mail server did not accept it."
    return "Planwatch had an internal error."
