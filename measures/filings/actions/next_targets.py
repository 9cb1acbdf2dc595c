"""Calculate a later year's bands from a base year's results, and adopt them as a rulebook version."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.urls import reverse

from measures.filings import rules
from measures.kinds import kind_of
from measures.kinds.quality.derived_targets import DerivedTargets, derive_targets
from measures.kinds.quality.targets import BandEdges
from measures.models import Result
from portal.accounts.models import Membership
from portal.accounts.roles import Permission
from portal.activity import audit
from portal.activity.notifications import mail
from portal.periods import Period
from portal.problems import BadInput, Conflict
from portal.rulebooks import documents
from portal.rulebooks.actions import publish_rulebook
from portal.rulebooks.models import RulebookVersion, rules_of


@dataclass(frozen=True)
class ProposedTargets:
    measure: str
    title: str
    current: BandEdges | None
    results: list[Result]
    # The plans with no rate that is settled, scored and, if the plan reports it, designated.
    left_out: list[str]
    derived: DerivedTargets | None

    @property
    def obstacle(self) -> str:
        """Why the measure would keep its current targets, or nothing."""
        if self.derived is None:
            return "No plan has a usable rate for the base year."
        return "The national benchmark is not entered." if self.derived.incentive is None else ""

    @property
    def provisional(self) -> bool:
        return any(not result.run.final_version for result in self.results)


@dataclass(frozen=True)
class Proposal:
    base_year: Period
    rulebook_version: int
    targets: list[ProposedTargets]

    @property
    def ready(self) -> dict[str, DerivedTargets]:
        return {t.measure: t.derived for t in self.targets if t.derived and not t.obstacle}

    @property
    def fingerprint(self) -> str:
        reviewed = (self.rulebook_version, str(self.base_year), self.ready)
        return hashlib.sha256(repr(reviewed).encode()).hexdigest()


def require_state_staff(membership: Membership) -> None:
    if not membership.is_state:
        raise PermissionDenied("The calculation has every plan's rates, so only the state sees it.")


def propose(*, base_year: Period, benchmarks: Mapping[str, Decimal], by: Membership) -> Proposal:
    """Return what each measure's formula gives. `benchmarks` are national rates, by measure."""
    require_state_staff(by)
    version = RulebookVersion.in_force(by.state)
    book = version.rules
    if not (formulas := rules.measures_with_formulas(book)):
        raise Conflict("The state's rulebook has no formula for setting targets.")
    if base_year.cadence != "year":
        example = Period.of_year(2002, book.calendar.year_starts).name
        raise BadInput.at("base_year", "wrong_period", f"Give a year, such as {example}.")
    if unknown := sorted(benchmarks.keys() - set(wanted := rules.needing_benchmarks(book))):
        message = f'"{unknown[0]}" takes no benchmark. These do: {", ".join(wanted) or "none"}.'
        raise BadInput.at("benchmarks", "unknown_measure", message)
    results = list(
        Result.visible_to(by)
        .filter(Result.CURRENT, measure__in=formulas, period=str(base_year), settled=True)
        .exclude(status=Result.Status.NOT_APPLICABLE)
        .select_related("run__scorecard__plan")
        .order_by("run__scorecard__plan__name")
    )
    plans, targets = list(by.state.plans.order_by("name")), []
    for key, bands in formulas.items():
        reported = kind_of(book.measures[key]).takes_reported_figure
        used = [
            result
            for result in results
            if result.measure == key and (result.extra.get("designation") or not reported)
        ]
        rated = {result.run.scorecard.plan_id for result in used}
        rates = [Fraction(result.exact) for result in used]
        targets.append(
            ProposedTargets(
                measure=key,
                title=book.measures[key].title,
                current=bands.edges_on(date.max),
                results=used,
                left_out=[plan.name for plan in plans if plan.pk not in rated],
                derived=derive_targets(bands, rates, benchmarks.get(key)) if rates else None,
            )
        )
    return Proposal(base_year, version.number, targets)


@transaction.atomic
def adopt(
    *,
    base_year: Period,
    benchmarks: Mapping[str, Decimal],
    effective: Period,
    reviewed: str,
    by: Membership,
) -> RulebookVersion:
    """Publish the targets. `reviewed` is the fingerprint of the proposal that the person saw."""
    by.require(Permission.MANAGE_STATE)
    state = by.state.locked()
    proposal = propose(base_year=base_year, benchmarks=benchmarks, by=by)
    if not proposal.ready:
        raise Conflict("No measure has new targets, so there is nothing to adopt.")
    if reviewed != proposal.fingerprint:
        raise Conflict(
            "The results or the rulebook changed since you opened this page. Review these figures."
        )
    is_a_year = effective.is_one("year", rules_of(state).calendar.year_starts)
    if not is_a_year or effective <= base_year or effective.end < state.today():
        message = f"Choose a year after {base_year.label} that has not ended."
        raise BadInput.at("effective", "bad_dates", message)
    version = publish_rulebook(
        by=by,
        text=_amended(RulebookVersion.in_force(state), proposal, effective),
        reason=f"Targets from {effective.label} on, worked out from the plans' rates for {base_year.label}.",
    )
    calculations = {key: " ".join(derived.steps) for key, derived in proposal.ready.items()}
    audit.record(
        "targets.adopted",
        by=by,
        about=version,
        base_year=base_year,
        effective=effective,
        calculations=calculations,
    )
    for plan in state.plans.all():
        subject = f"The state has set new quality targets from {effective.label}"
        mail.tell(mail.holders(Permission.ANSWER_NOTICES, plan), subject, reverse("rulebook"))
    return version


def _amended(version: RulebookVersion, proposal: Proposal, effective: Period) -> str:
    """Return the rulebook with the new edges. Earlier years keep theirs."""
    document, formulas = documents.read(version.text), rules.measures_with_formulas(version.rules)
    for key, derived in proposal.ready.items():
        if (latest := max(formulas[key].edges)) > effective.start:
            title = version.rules.measures[key].title
            message = (
                f'"{title}" already has targets from {latest.year}. Choose that year or later.'
            )
            raise BadInput.at("effective", "bad_dates", message)
        document["measures"][key]["target"]["edges"][effective.start.isoformat()] = {
            "disincentive": f"{derived.disincentive:f}",
            "incentive": f"{derived.incentive:f}",
            "source": f"Set by the state, by its formula, from the rates for {proposal.base_year.label}",
        }
    return documents.written(document)
