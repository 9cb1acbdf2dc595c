"""Make a period's results final, and restate them. A final run is never changed or replaced."""

from collections.abc import Mapping
from dataclasses import dataclass

from django.db import transaction
from django.utils import timezone

from measures.engine import runs
from measures.kinds import settles_on
from measures.models import Run, Scorecard
from measures.scorecards import changes
from measures.signals import results_finalized
from portal.accounts.models import Membership
from portal.accounts.roles import Permission
from portal.activity import audit
from portal.activity.notifications import mail, todos
from portal.problems import BadInput, Conflict
from portal.wording import day


@transaction.atomic
def finalize(*, scorecard: Scorecard, by: Membership, reviewed: int | None = None) -> Run:
    """`reviewed` is the id of the run that the person saw. It must still be the latest."""
    by.require(Permission.RUN_MEASURES, scorecard)
    scorecard = scorecard.locked()
    if scorecard.is_final:
        raise Conflict("These results are already final. To change them, restate the period.")
    run = _ready(scorecard, reviewed)
    _make_final(scorecard, run, version=1, by=by)
    return run


@dataclass(frozen=True)
class Outcome:
    scorecard_id: int
    name: str
    # Why it was not finalized.
    problem: str = ""


def finalize_each(*, reviewed: Mapping[int, int], by: Membership) -> list[Outcome]:
    """Finalize each scorecard by itself, so that one that is refused does not stop the rest.

    `reviewed` has, for each scorecard's id, the run that the person saw. Earlier periods go first,
    since what follows from a miss can depend on the misses before it.
    """
    by.require(Permission.RUN_MEASURES)
    cards = Scorecard.visible_to(by).filter(pk__in=reviewed).select_related("plan")
    outcomes = []
    for card in sorted(cards, key=lambda card: (card.span.end, card.span.days, card.plan.name)):
        problem = ""
        try:
            finalize(scorecard=card, reviewed=reviewed[card.pk], by=by)
        except Conflict as error:
            problem = str(error)
        outcomes.append(Outcome(card.pk, str(card), problem))
    unknown = sorted(reviewed.keys() - {card.pk for card in cards})
    problem = "Your state has no such scorecard."
    return outcomes + [Outcome(pk, f"Scorecard {pk}", problem) for pk in unknown]


@transaction.atomic
def restate(
    *, scorecard: Scorecard, reason: str, by: Membership, reviewed: int | None = None
) -> Run:
    by.require(Permission.RUN_MEASURES, scorecard)
    scorecard = scorecard.locked()
    final = scorecard.run
    if not (final and final.final_version):
        raise Conflict("These results are not final yet, so there is nothing to restate.")
    if not reason.strip():
        raise BadInput.at("reason", "required", "Enter the reason for the restatement.")
    run = _ready(scorecard, reviewed)
    if not changes.differ(final, run):
        raise Conflict("No result has changed since the period was made final.")
    run.restatement_reason = reason
    _make_final(scorecard, run, version=final.final_version + 1, by=by)
    return run


@transaction.atomic
def keep_final(*, scorecard: Scorecard, by: Membership) -> None:
    """Decide against restating, until a result moves again."""
    by.require(Permission.RUN_MEASURES, scorecard)
    if not scorecard.is_final:
        raise Conflict("These results are not final yet.")
    todos.close(runs.restatement_todo(scorecard))
    audit.record("results.kept", by=by, about=scorecard, declined_run=scorecard.latest_run().pk)


def _ready(scorecard: Scorecard, reviewed: int | None) -> Run:
    run = scorecard.latest_run()
    if runs.pending([scorecard.plan]).filter(arguments__period=scorecard.period).exists():
        raise Conflict("New results are being computed. Review them when they are ready.")
    if runs.was_given_up(scorecard):
        raise Conflict("The last run failed, so these results may be out of date. Run them again.")
    if reviewed not in (None, run.pk):
        raise Conflict("The results have changed since you opened this page. Review them first.")
    if unsettled := run.results.filter(settled=False):
        last = max(settles_on(result.rule, result.span) for result in unsettled)
        raise Conflict(
            f"The plan has through {day(last)} to earn these results. "
            "They can be made final from a run after that day."
        )
    return run


def _make_final(scorecard: Scorecard, run: Run, *, version: int, by: Membership) -> None:
    run.final_version, run.finalized_at, run.finalized_by = version, timezone.now(), by
    run.save()
    event, verb = ("finalized", "are final") if version == 1 else ("restated", "were restated")
    audit.record(f"results.{event}", by=by, about=scorecard, run=run.pk, version=version)
    todos.close(runs.restatement_todo(scorecard))
    runs.let_stand(scorecard, run)
    results_finalized.send(Scorecard, scorecard=scorecard, run=run)
    mail.tell(
        mail.holders(Permission.ANSWER_NOTICES, scorecard.plan),
        f"The results for {scorecard.span.label} {verb} ({scorecard.plan})",
        scorecard.get_absolute_url(),
    )
