"""What a state has still to set up. It is worked out afresh each time, so it cannot go stale."""

from collections.abc import Container, Iterator
from dataclasses import dataclass, field

from django.urls import reverse

from portal.accounts.models import Membership, Plan
from portal.accounts.roles import PERMISSIONS, Permission, Role
from portal.administration import terms
from portal.administration.actions import mail_is_sent
from portal.periods import Period
from portal.reference_data.models import Snapshot
from portal.rulebooks.models import Letterhead, rules_of
from portal.rulebooks.schema import Rulebook

_NEEDED_AT_A_PLAN = {
    Permission.ANSWER_NOTICES: "a compliance officer",
    Permission.CERTIFY: "a certifier",
}


@dataclass(frozen=True)
class Step:
    title: str
    why: str
    url: str
    done: bool
    # What is missing, each with the page on which it is supplied.
    gaps: list[tuple[str, str]] = field(default_factory=list)
    required: bool = True


def steps_for(member: Membership) -> list[Step]:
    rules, plans = rules_of(member.state), list(Plan.visible_to(member))
    people = list(Membership.visible_to(member).filter(Membership.HELD_OR_OFFERED))
    loaded = set(Snapshot.visible_to(member).filter(rows__gt=0).values_list("kind", "plan"))
    steps = [
        *_rules(rules),
        Step(
            "Add the plans", "Every claim and result belongs to one.", reverse("plans"), any(plans)
        ),
        *_people(rules, plans, people),
        *_reference_files(plans, loaded),
        *_contracts(rules, plans, rules.calendar.period_on(member.state.today(), "year")),
        Step(
            "Set the letterhead",
            "Notices and sanction letters carry the agency's address and seal.",
            reverse("rulebook-letterhead"),
            Letterhead.visible_to(member).exists(),
            required=False,
        ),
        Step(
            "Turn on e-mail",
            "Invitations and reminders are not delivered until the server's operator sets EMAIL_URL.",
            "",
            mail_is_sent(),
            required=False,
        ),
    ]
    return sorted(steps, key=lambda step: not step.required)


def _for_each_plan(
    title: str, why: str, route: str, plans: list[Plan], gaps: list[tuple[str, str]]
) -> Step:
    return Step(title, why, reverse(route), bool(plans) and not gaps, gaps)


def _rules(rules: Rulebook) -> Iterator[Step]:
    yield Step(
        "Put measures in the rulebook",
        "Scorecards show them. A change counts once its draft is published.",
        reverse("rulebook-draft-section", args=["measures"]),
        bool(rules.measures),
    )
    yield Step(
        "Put fines in the rulebook",
        "Without a money rule, a missed standard leads to a notice but to no amount.",
        reverse("rulebook-draft-section", args=["money"]),
        bool(rules.money),
        required=False,
    )


def _people(rules: Rulebook, plans: list[Plan], people: list[Membership]) -> Iterator[Step]:
    page = reverse("people")
    reviewers = sum(membership.role == Role.STATE_REVIEWER for membership in people)
    yield Step(
        "Invite two state reviewers",
        "Reviewers send notices. One proposes a sanction, and another approves it.",
        page,
        reviewers >= 2,
        [("There is one so far.", page)] if reviewers == 1 else [],
    )
    held = {
        (membership.plan_id, permission)
        for membership in people
        for permission in PERMISSIONS[Role(membership.role)]
    }
    needed = [p for p in _NEEDED_AT_A_PLAN if p != Permission.CERTIFY or rules.intake.certification]
    gaps = [
        (f"{plan} needs {' and '.join(lacks)}.", f"{page}?plan={plan.pk}")
        for plan in plans
        if (lacks := [_NEEDED_AT_A_PLAN[p] for p in needed if (plan.pk, p) not in held])
    ]
    why = "A plan's compliance officer answers notices, and invites the rest of its people."
    yield _for_each_plan("Invite each plan's people", why, "people", plans, gaps)


def _reference_files(plans: list[Plan], loaded: Container[object]) -> Iterator[Step]:
    page = reverse("reference-files")
    gaps = [(f"{p} has no members.", page) for p in plans if ("enrollment", p.pk) not in loaded]
    why = "Until a member is enrolled, their claims fail."
    yield _for_each_plan("Load enrollment", why, "reference-files", plans, gaps)
    yield Step(
        "Load the provider file",
        "Edits and measures that check providers need it.",
        page,
        ("providers", None) in loaded,
        required=False,
    )


def _contracts(rules: Rulebook, plans: list[Plan], year: Period) -> Iterator[Step]:
    if rules.money:
        gaps = [
            (f"{plan} lacks: {'; '.join(labels)}.", reverse("plan-terms", args=[plan.pk]))
            for plan, labels in terms.missing(plans, year).items()
        ]
        why = "An amount cannot be calculated while a term that it needs is missing."
        yield _for_each_plan(f"Enter contract terms for {year}", why, "terms", plans, gaps)
    if rules.intake.acceptance_testing:
        gaps = [(f"{p} is in testing.", p.get_absolute_url()) for p in plans if not p.in_production]
        why = "Until it is approved, a plan can send only test files."
        yield _for_each_plan("Approve each plan for production", why, "plans", plans, gaps)
    if rules.intake.designated_days:
        gaps = [
            (f"{plan} has none.", reverse("plan-days", args=[plan.pk]))
            for plan in plans
            if not plan.submission_days
        ]
        why, done = "A plan with none may send files on any day.", bool(plans) and not gaps
        yield Step("Set designated days", why, reverse("plans"), done, gaps, required=False)
