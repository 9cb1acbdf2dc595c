"""Upload or certify several files at once. Each has its own outcome, and none stops the others."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from portal.accounts.models import Membership, Plan
from portal.accounts.roles import Permission
from portal.problems import BadInput, Conflict
from portal.submissions import actions
from portal.submissions.models import Submission
from portal.web.uploads import Upload

# Django refuses a request with over 100 files before any view can say why.
MOST_FILES = 50


@dataclass(frozen=True)
class Outcome:
    name: str
    submission: Submission | None = None
    is_new: bool = False
    # Why the step was not taken for this file.
    problem: str = ""


def receive_each(
    *,
    plan: Plan,
    uploads: Sequence[Upload],
    by: Membership,
    dry_run: bool = False,
    test: bool = False,
) -> list[Outcome]:
    """Queue the files in the order given, which is the order in which they are judged."""
    by.require(Permission.UPLOAD, plan)
    if len(uploads) > MOST_FILES:
        message = f"Send at most {MOST_FILES} files at a time, or put them in one zip file."
        raise BadInput.at("file", "too_many_files", message)
    outcomes = []
    for upload in uploads:
        try:
            received = actions.receive(plan=plan, upload=upload, by=by, dry_run=dry_run, test=test)
        except BadInput as error:
            problem = " ".join(each.message for each in error.problems)
            outcomes.append(Outcome(upload.printable_name, problem=problem))
        else:
            outcomes.append(Outcome(upload.printable_name, *received))
    return outcomes


def certify_each(*, files: Mapping[int, str], title: str, by: Membership) -> list[Outcome]:
    """Certify exactly these files, oldest first. `files` has the digest shown for each id."""
    by.require(Permission.CERTIFY)
    found = Submission.visible_to(by).in_bulk(files)
    outcomes = []
    for pk in sorted(files):
        if not (submission := found.get(pk)):
            outcomes.append(Outcome(f"Submission {pk}", problem="Your plan has no such file."))
            continue
        problem = ""
        try:
            actions.certify(submission=submission, sha256=files[pk], title=title, by=by)
        except BadInput as error:
            problem = error.problems[0].message
        except Conflict as error:
            withdrawn = submission.status == Submission.Status.WITHDRAWN
            problem = "This file was withdrawn." if withdrawn else str(error)
        outcomes.append(Outcome(submission.name, submission, not problem, problem))
    return outcomes
