"""Negotiating a CAP, and closing it."""

from collections.abc import Collection, Iterator, Sequence

from django.db import transaction
from django.utils import timezone

from portal.accounts.models import Membership
from portal.activity import audit
from portal.problems import BadInput, Conflict, Problem
from portal.rulebooks.deadlines import due_date
from portal.rulebooks.models import rules_of
from portal.web.uploads import Upload
from portal.wording import day, long_date
from sanctions.corrective_actions import changes, timeline, timing, todos, transitions
from sanctions.corrective_actions.actions import drafts
from sanctions.corrective_actions.actions.findings import end_findings, still_open
from sanctions.corrective_actions.models import Cap, CapVersion, Finding
from sanctions.corrective_actions.proposals import faults_in, new_dates
from sanctions.corrective_actions.terms import Terms
from sanctions.corrective_actions.timeline import IF_YOU_DISAGREE, Letter

_SHIELD = (
    "As long as your plan meets its deadlines, no further penalty applies to errors on the measures "
    "that it targets."
)


@transaction.atomic
def propose_version(
    *,
    cap: Cap,
    terms: Terms,
    by: Membership,
    note: str = "",
    findings: Sequence[Finding] = (),
    documents: Sequence[Upload] = (),
    discard: Collection[str] = (),
    turn: int | None = None,
) -> CapVersion:
    """Offer terms to the other side. The state may bring open `findings` under the CAP."""
    cap = transitions.take(cap, "proposed", by, turn)
    added, last = _take_in(cap, findings, by), cap.versions.last()
    if faults := faults_in(terms, cap):
        raise BadInput(*faults)
    if last and last.terms == terms and not (note or added):
        message = (
            f"This is the same as version {last.number}. Make a change, or add a note that "
            "explains why there is none."
        )
        raise BadInput.at("note", "unchanged", message)
    number = last.number + 1 if last else 1
    cap.offered = cap.versions.create(
        number=number, content=terms.model_dump(mode="json"), note=note, by=by
    )
    todos.after_move(cap, by)
    changed = changes.between(last.terms, terms, rules_of(by.state)) if last else []
    opening = f"We propose version {number} of this corrective action plan."
    timeline.record(
        cap,
        "cap.proposed",
        f"The {transitions.side_of(by)} proposed version {number}",
        by=by,
        text=note,
        facts={
            "Changed": ", ".join(change.part for change in changed).capitalize(),
            "Reply due": day(cap.due),
        },
        documents=[*drafts.use_up(cap, by, discard), *documents],
        letter=_letter(cap, "Proposed Corrective Action Plan", opening, cap.offered, added)
        if by.is_state
        else None,
    )
    return cap.offered


@transaction.atomic
def impose_version(
    *,
    cap: Cap,
    terms: Terms,
    note: str,
    by: Membership,
    findings: Sequence[Finding] = (),
    documents: Sequence[Upload] = (),
    discard: Collection[str] = (),
    turn: int | None = None,
) -> CapVersion:
    """Put the state's own terms in force without the plan's agreement. `note` is its reason."""
    cap = transitions.take(cap, "imposed", by, turn)
    added = _take_in(cap, findings, by)
    if faults := [*faults_in(terms, cap), *_faults_in_imposing(terms, cap, note)]:
        raise BadInput(*faults)
    version = cap.versions.create(
        number=cap.versions.count() + 1,
        content=terms.model_dump(mode="json"),
        note=note,
        by=by,
        imposed=True,
        agreed_at=timezone.now(),
    )
    _put_in_force(cap, version, by)
    procedure = timing.procedure_of(by.state)
    authority = f" ({procedure.source})" if procedure.source else ""
    opening = (
        f"We are imposing version {version.number} of this corrective action plan{authority}. It "
        f"takes effect today and does not require your agreement. {_SHIELD}"
    )
    timeline.record(
        cap,
        "cap.imposed",
        f"The state imposed version {version.number}, which is now in force",
        by=by,
        text=note,
        documents=[*drafts.use_up(cap, by, discard), *documents],
        letter=_letter(
            cap, "Corrective Action Plan Imposed", opening, version, added, IF_YOU_DISAGREE
        ),
    )
    return version


def _faults_in_imposing(terms: Terms, cap: Cap, note: str) -> Iterator[Problem]:
    """The plan had no say in these dates, so each leaves it the time that it has for any reply."""
    state = cap.plan.state
    earliest = due_date(state, "propose_cap", state.today())
    for where, what, due in new_dates(terms, cap):
        if state.today() <= due < earliest:
            message = f"{what} leaves the plan too little time. Choose {day(earliest)} or later."
            yield Problem("bad_terms", where, message)
    if not note.strip():
        yield Problem("missing", "note", "Give the plan your reason for imposing this CAP.")
    if cap.agreed and cap.agreed.terms == terms:
        yield Problem(
            "unchanged", "note", f"These terms are in force as {str(cap.agreed).lower()}."
        )


@transaction.atomic
def ask_for_changes(
    *,
    cap: Cap,
    reason: str,
    by: Membership,
    findings: Sequence[Finding] = (),
    turn: int | None = None,
) -> None:
    """Have the plan write the next version, of a proposal or of the CAP in force."""
    cap = transitions.take(cap, "returned", by, turn)
    added, cap.offered = _take_in(cap, findings, by), None
    todos.after_move(cap, by)
    timeline.record(
        cap,
        "cap.returned",
        "The state requested a new version",
        by=by,
        text=reason,
        facts={"Reply due": day(cap.due)},
        letter=_letter(
            cap,
            "Request to Revise a Corrective Action Plan",
            "We request a new version of this corrective action plan.",
            None,
            added,
            IF_YOU_DISAGREE,
        ),
    )


def _take_in(cap: Cap, findings: Sequence[Finding], by: Membership) -> list[Finding]:
    if not findings:
        return []
    findings = still_open(findings, by)
    if findings[0].plan_id != cap.plan_id:
        raise BadInput.at("findings", "findings", f"Choose findings of {cap.plan}.")
    for finding in findings:
        finding.status, finding.cap = Finding.Status.COVERED, cap
        finding.added_in = cap.versions.count() + 1
        finding.save()
        audit.record("finding.added_to_cap", by=by, about=finding, cap=cap.pk)
    todos.refresh_findings(cap.plan)
    return findings


def _letter(
    cap: Cap,
    title: str,
    opening: str,
    version: CapVersion | None,
    findings: list[Finding],
    rights: str = "",
) -> Letter:
    if findings:
        opening += " It must also address the findings below. This letter is your notice of them."
        rights = IF_YOU_DISAGREE
    terms = changes.written_out(version.terms, rules_of(cap.plan.state)) if version else None
    reply = f"You must reply in Planwatch by the end of {long_date(cap.due)}." if cap.due else ""
    return Letter(
        opening,
        next_step=reply,
        enclosed={"terms": terms, "findings": findings},
        title=title,
        rights=rights,
    )


@transaction.atomic
def agree(*, cap: Cap, version: int, by: Membership, turn: int | None = None) -> None:
    """Agree to the version that the other side offered. It binds from now on."""
    cap = transitions.take(cap, "agreed", by, turn)
    offered = cap.offered
    assert offered
    if offered.number != version:
        raise Conflict(
            f"The current proposal is version {offered.number}, not version {version}. "
            "Review it before you agree."
        )
    if offered.terms.target_date < by.state.today():
        raise Conflict("This version's target date has passed. Propose one with a new date.")
    if timing.procedure_of(by.state).check_dates:
        for _, what, due in new_dates(offered.terms, cap):
            if due < by.state.today():
                raise Conflict(
                    f"{what} was due by {day(due)}, so the plan would be late from the start. "
                    "Propose a version with a new date."
                )
    offered.agreed_by, offered.agreed_at = by, timezone.now()
    offered.save()
    _put_in_force(cap, offered, by)
    opening = (
        f"Both sides have agreed to version {version} of this corrective action plan: "
        f"{offered.by} proposed it, and {by} agreed. {_SHIELD}"
    )
    timeline.record(
        cap,
        "cap.agreed",
        f"The {transitions.side_of(by)} agreed to version {version}, which is now in force",
        by=by,
        letter=_letter(cap, "Corrective Action Plan Agreed", opening, offered, []),
    )


def _put_in_force(cap: Cap, version: CapVersion, by: Membership) -> None:
    cap.agreed, cap.offered = version, None
    _set_milestones(cap, version.terms)
    todos.after_move(cap, by)


def _set_milestones(cap: Cap, terms: Terms) -> None:
    """A milestone that keeps its title keeps its progress, and one that is done always stays."""
    cap.milestones.filter(done_on=None).exclude(
        title__in=[each.title for each in terms.milestones]
    ).delete()
    for each in terms.milestones:
        cap.milestones.update_or_create(
            title=each.title, defaults={"due": each.due, "evidence": each.evidence}
        )


@transaction.atomic
def keep_agreed_version(*, cap: Cap, reason: str, by: Membership, turn: int | None = None) -> None:
    """End a revision with no change. Findings that it was to take in are open again."""
    cap = transitions.take(cap, "kept", by, turn)
    cap.offered = None
    _release_unagreed(cap, by)
    todos.after_move(cap, by)
    title = f"The state ended the revision and kept {str(cap.agreed).lower()}"
    timeline.record(cap, "cap.kept", title, by=by, text=reason)


def _release_unagreed(cap: Cap, by: Membership) -> None:
    """Nobody agreed to anything about these, so the CAP's outcome is not theirs."""
    for finding in cap.findings.filter(added_in__gt=cap.agreed.number) if cap.agreed else ():
        finding.status = Finding.Status.CLEARED if finding.clearance else Finding.Status.OPEN
        finding.cap = finding.added_in = None
        finding.save()
        audit.record("finding.taken_out_of_cap", by=by, about=finding, cap=cap.pk)
    todos.refresh_findings(cap.plan)


@transaction.atomic
def withdraw_cap(*, cap: Cap, reason: str, by: Membership, turn: int | None = None) -> None:
    """End a CAP that never came into force. It allows no sanction."""
    cap = transitions.take(cap, "withdrawn", by, turn)
    cap.offered, cap.closed_on, cap.closing_reason = None, by.state.today(), reason
    end_findings(cap.findings.all(), reason)
    todos.after_move(cap, by)
    letter = Letter(
        "We are withdrawing this corrective action plan. No further reply is required.",
        title="Corrective Action Plan Withdrawn",
    )
    title = "The state withdrew the CAP"
    timeline.record(cap, "cap.withdrawn", title, by=by, text=reason, letter=letter)


@transaction.atomic
def close_cap(
    *, cap: Cap, outcome: str, reason: str, by: Membership, turn: int | None = None
) -> None:
    """`outcome` is met or not_met. A CAP that the plan never agreed to can only be not met."""
    cap = transitions.take(cap, outcome, by, turn)
    cap.offered, cap.closed_on, cap.closing_reason = None, by.state.today(), reason
    _release_unagreed(cap, by)
    todos.after_move(cap, by)
    verdict, milestones = cap.get_status_display().lower(), cap.milestones.all()
    not_met = cap.status == Cap.Status.NOT_MET
    done = sum(bool(milestone.done_on) for milestone in milestones)
    timeline.record(
        cap,
        f"cap.{outcome}",
        f"The state closed the CAP as {verdict}",
        by=by,
        text=reason,
        facts={"Milestones completed": f"{done} of {len(milestones)}" if milestones else ""},
        letter=Letter(
            f"We have closed this corrective action plan as {verdict}.",
            next_step="Your plan is now subject to sanctions under the contract."
            if not_met
            else "",
            title=f"Corrective Action Plan Closed as {verdict.title()}",
            rights=IF_YOU_DISAGREE if not_met else "",
        ),
    )
