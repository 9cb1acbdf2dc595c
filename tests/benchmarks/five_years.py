"""A state with many plans and five years of results, cases and money, written straight to tables."""

import copy
import random
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction

from django.apps import apps
from django.core.management.color import no_style
from django.db import connection, transaction
from django.utils import timezone

from measures.engine import scoring
from measures.kinds import kind_of
from measures.kinds.base import Counts
from measures.models import Result, Run, Scorecard
from portal.accounts.models import Plan
from portal.accounts.roles import Permission
from portal.accounts.scoping import Scoped
from portal.activity.models import Todo
from portal.periods import Period
from portal.rulebooks.models import RulebookVersion
from portal.submissions.models import Submission
from sanctions.corrective_actions.models import Cap, Case, Finding, Notice
from sanctions.ledger.models import Assessment, Entry, Estimate, Event, Sanction

TODAY, FIRST_YEAR, YEARS = date(2016, 12, 31), Period.parse("2012"), 5
SHARE_MISSED = 0.04
# Ids of one copy of a plan lie this far from those of the next.
APART = 100_000


@transaction.atomic
def copy_plan(plan, times):
    """Each copy has its own copy of every row that the plan owns."""
    owned = {
        model: list(model.unscoped.filter(**{model.PLAN_PATH: plan.pk}))
        for model in apps.get_models()
        if issubclass(model, Scoped) and model.PLAN_PATH
    }
    ids = {(model, row.pk) for model, rows in owned.items() for row in rows}
    for model, rows in owned.items():
        copies = [_copied(row, number, ids) for number in range(1, times + 1) for row in rows]
        model.unscoped.bulk_create(copies)
    with connection.cursor() as cursor:
        for statement in connection.ops.sequence_reset_sql(no_style(), list(owned)):
            cursor.execute(statement)


def _copied(row, number, ids):
    twin = copy.copy(row)
    twin.pk = row.pk + number * APART
    for field in row._meta.concrete_fields:
        value = getattr(row, field.attname)
        if field.is_relation and (field.related_model, value) in ids:
            setattr(twin, field.attname, value + number * APART)
        elif (field.unique or field.name == "digest") and isinstance(value, str) and value:
            setattr(twin, field.attname, f"{number:02}{value}"[: field.max_length])
    if isinstance(row, Plan):
        twin.code, twin.name = f"P{number}", f"Health Plan {number:02}"
    return twin


@transaction.atomic
def add_history(world):
    pick, version = random.Random(9), RulebookVersion.in_force(world.state)
    years = [FIRST_YEAR.shifted(n) for n in range(YEARS)]
    cadences = {scoring.card_cadence(measure) for measure in version.rules.measures.values()}
    cards = sorted(part for year in years for cadence in cadences for part in year.parts(cadence))
    staff = world.member("reviewer"), world.member("reviewer", number=2)
    shapes = {card: _shapes(card, version.rules) for card in cards}
    for plan in world.state.plans.all():
        for card in cards:
            results = [_result(pick, *shape) for shape in shapes[card]]
            run = _store(plan, card, version, results)
            if missed := [result for result in results if result.status == "not_met"]:
                _follow(run, missed, pick, staff)


def _shapes(card, rules):
    return [
        (key, measure, kind_of(measure), period, stratum, name)
        for key, measure, period in scoring.measures_on(card, rules)
        for stratum, name in kind_of(measure).strata(rules).items()
    ]


def _result(pick, key, measure, kind, period, stratum, name):
    """Every measure has a rate and a standard, which makes the most work for a page."""
    whole = pick.randrange(20_000, 900_000)
    share = pick.uniform(0.5, 0.6) if pick.random() < SHARE_MISSED else pick.uniform(0.6, 0.99)
    rate = Counts(int(whole * share), whole, bounds={"at_least": Decimal(kind.scale * 6) / 10})
    rate.value = Fraction(rate.numerator * kind.scale, whole)
    result = scoring.judge(rate, measure, period, stratum)
    result.measure, result.stratum_name, result.settled = key, name, period.end < TODAY
    return result


def _store(plan, card, version, results):
    scorecard, _ = Scorecard.unscoped.get_or_create(plan=plan, period=str(card))
    final = card.end + timedelta(days=180) < TODAY and not scorecard.run_id
    files = list(range(1, 13 * (card.start.year - FIRST_YEAR.start.year + 1) * 4))
    scorecard.run = run = Run.unscoped.create(
        scorecard=scorecard,
        rulebook=version,
        as_of=min(card.end + timedelta(days=90), TODAY),
        inputs={"plan": plan.pk, "submissions": files},
        final_version=1 if final else None,
        finalized_at=timezone.now() if final else None,
    )
    scorecard.save()
    for result in results:
        result.run = run
    Result.unscoped.bulk_create(results)
    return run


def _follow(run, missed, pick, staff):
    """Each scorecard with a miss has a notice and an estimate; one in three, a CAP and a fine."""
    plan, span = run.scorecard.plan, run.scorecard.span
    recent, due = not run.final_version, TODAY + timedelta(days=pick.randrange(-5, 40))
    case = Case.unscoped.create(plan=plan, title=f"Standards missed, {span.label}", open=recent)
    shared = {"plan": plan, "case": case, "due": due if recent else None}
    status = pick.choice(["sent", "answered"]) if recent else "accepted"
    notice = Notice.unscoped.create(**shared, status=status, severity="low", sent_by=staff[0])
    days = {"raised_on": span.end, "notice_due": span.end}
    findings = [
        Finding(plan=plan, title=str(r), result=r, notice=notice, status="noticed", **days)
        for r in missed
    ]
    for finding in findings:
        finding.measure, finding.period, finding.stratum = finding.result.key
    Finding.unscoped.bulk_create(findings, ignore_conflicts=True)
    for permission in [Permission.REVIEW_CASES, Permission.ANSWER_NOTICES] * recent:
        Todo.unscoped.create(
            key=f"history:{case.pk}:{permission}",
            plan=plan,
            permission=permission,
            for_plan=permission == Permission.ANSWER_NOTICES,
            title=f"Answer {notice}",
            url=notice.get_absolute_url(),
            due=due,
            told_on=TODAY,
        )
    fine = {"plan": plan, "rule": "history", "period": str(span), "title": "Standards missed"}
    fine["rulebook"], working = run.rulebook, {"steps": ["One standard was missed."] * 5}
    if pick.randrange(3):
        flags = {"running": span.end >= TODAY, "ready": not recent, "notable": True}
        Estimate.unscoped.create(**fine, **flags, as_of=TODAY, amount=-5000, stored=working)
        return
    Cap.unscoped.create(**shared, status="with_plan" if recent else "met", opened_on=span.end)
    dates = {"applied_on": span.end, "assessed_on": span.end}
    sanction = Sanction.unscoped.create(**fine, **dates, nature="penalty", status="assessed")
    sanction.assessment = Assessment.unscoped.create(
        sanction=sanction, stored=working, by=staff[0], approved_by=staff[1]
    )
    sanction.save()
    event = Event.unscoped.create(sanction=sanction, verb="assessed", title="Assessed")
    booked = {"plan": plan, "sanction": sanction, "event": event, "booked_on": span.end}
    Entry.unscoped.create(**booked, kind="penalty", cause="assessed", amount=-5000)
    if not recent:
        Entry.unscoped.create(**booked, kind="collection", cause="recorded", amount=5000)


def add_files(world):
    """One a month from each plan, alike but for its dates."""
    files = []
    for plan in world.state.plans.all():
        example = Submission.unscoped.filter(plan=plan, status="processed").first()
        for month in range(12 * YEARS if example else 0):
            file = copy.copy(example)
            file.pk, file.sha256 = None, f"{plan.pk:032}{month:032}"
            file.received_on = Period(FIRST_YEAR.start, "month").shifted(month).start
            files.append(file)
    Submission.unscoped.bulk_create(files)
