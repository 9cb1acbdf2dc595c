"""What a person should see before deciding on a notice, a CAP or a sanction."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from django.db.models import Q

from measures.models import Result, Scorecard
from measures.scorecards.trends import Trend, trends_of
from portal.accounts.models import Membership, Plan
from portal.periods import Period
from portal.wording import day
from sanctions.corrective_actions.models import Cap, Case, Finding, Notice
from sanctions.ledger.models import Estimate, Sanction
from sanctions.ledger.rules import money_rules

MOST_RESULTS, MOST_TRENDS, MOST_OTHERS = 12, 4, 5
About = Notice | Cap | Sanction | Estimate | Finding | Plan


class Subject(NamedTuple):
    """A measure that the matter is about. A blank stratum or period means any."""

    measure: str
    stratum: str = ""
    period: str = ""

    def covers(self, result: Result) -> bool:
        if self.measure != result.measure or self.stratum not in ("", result.stratum):
            return False
        return not self.period or Period.parse(self.period).holds(result.span)


class ResultRow(NamedTuple):
    result: Result
    # The latest result of a later period, if there is one.
    since: Result | None


class CaseRow(NamedTuple):
    case: Case
    same_measure: bool


class SanctionRow(NamedTuple):
    sanction: Sanction
    same_measure: bool


class Caution(NamedTuple):
    about: Cap | Notice | Sanction
    text: str


@dataclass
class CaseContext:
    """It holds only what the membership could open for itself."""

    about: About
    membership: Membership
    # For a notice that is not yet sent, whose `about` is the plan.
    findings: Iterable[Finding] = ()

    @property
    def plan_id(self) -> int:
        return self.about.pk if isinstance(self.about, Plan) else self.about.plan_id

    @cached_property
    def subjects(self) -> list[Subject]:
        about = self.about
        if isinstance(about, Sanction | Estimate):
            found = self._charged_by(about)
            if not found and isinstance(about, Sanction) and about.cap:
                found = _subjects_of(about.cap.findings.all())
        elif isinstance(about, Notice | Cap):
            found = _subjects_of(about.findings.all())
            if isinstance(about, Cap) and not found:
                found = _targets_of(about)
        else:
            found = _subjects_of([about] if isinstance(about, Finding) else self.findings)
        return list(dict.fromkeys(found))

    def _charged_by(self, about: Sanction | Estimate) -> list[Subject]:
        """Return the misses in its calculation, or else every measure that its rule reads."""
        if isinstance(about, Estimate):
            missed = about.calculation.missed
        else:
            proposal = about.pending if self.membership.is_state else about.noticed_proposal
            shown = proposal or about.assessment
            missed = shown.calculation.missed if shown else []
        if missed:
            return [Subject(miss.measure, miss.stratum, about.period) for miss in missed]
        rule = money_rules(about.rulebook.rules).get(about.rule)
        return [Subject(key, "", about.period) for key in (rule.measure_keys if rule else ())]

    @cached_property
    def measures(self) -> set[str]:
        return {subject.measure for subject in self.subjects}

    @cached_property
    def all_results(self) -> list[ResultRow]:
        """Return the current results at issue, misses first, each with how the plan has done since."""
        subjects = self.subjects or self._under_open_cases()
        if not subjects:
            return []
        cards = Scorecard.visible_to(self.membership).filter(plan=self.plan_id)
        current = Result.visible_to(self.membership).filter(
            run__in=cards.values("run"), measure__in={each.measure for each in subjects}
        )
        current = current.select_related("run__scorecard").defer("run__inputs")
        results = sorted(current.prefetch_related("run__rulebook"), key=lambda r: (r.span, r.pk))
        latest = {(r.measure, r.stratum): r for r in results if r.value}
        rows = []
        for result in results:
            last = latest.get((result.measure, result.stratum))
            naming = [subject for subject in subjects if subject.covers(result)]
            if any(subject.period or result == last for subject in naming):
                rows.append(ResultRow(result, last if last and last.span > result.span else None))
        return sorted(rows, key=lambda row: not row.result.missed)

    def _under_open_cases(self) -> list[Subject]:
        """A sanction that the state chose itself names no measure, so show what is in dispute."""
        if not isinstance(self.about, Sanction):
            return []
        findings = Finding.visible_to(self.membership).filter(plan=self.plan_id)
        return _subjects_of(findings.filter(Q(notice__case__open=True) | Q(cap__case__open=True)))

    @property
    def results(self) -> list[ResultRow]:
        return self.all_results[:MOST_RESULTS]

    @cached_property
    def trends(self) -> list[Trend]:
        rows = [row for row in self.results if row.result.missed] or self.results
        latest = {(r.measure, r.stratum): r for r, _ in rows if r.value}
        by_run = defaultdict(list)
        for result in list(latest.values())[:MOST_TRENDS]:
            by_run[result.run_id].append(result)
        return [trend for own in by_run.values() for trend in trends_of(own, self.membership)]

    @cached_property
    def all_cases(self) -> list[CaseRow]:
        """Return the other cases on these measures, and then any other that is open."""
        on_these = Finding.visible_to(self.membership).filter(
            plan=self.plan_id, measure__in=["-", *self.measures]
        )
        named = {pk for pair in on_these.values_list("notice__case", "cap__case") for pk in pair}
        cases = Case.visible_to(self.membership).filter(plan=self.plan_id)
        cases = cases.select_related("notice", "exception", "cap__agreed", "cap__offered")
        cases = cases.prefetch_related("cap__milestones")
        rows = []
        for case in cases.order_by("-open", "-pk"):
            if case.pk == getattr(self.about, "case_id", None):
                continue
            targets = _targets_of(case.matter) if isinstance(case.matter, Cap) else []
            same = case.pk in named or any(each.measure in self.measures for each in targets)
            if same or case.open:
                rows.append(CaseRow(case, same))
        return sorted(rows, key=lambda row: not row.same_measure)

    @property
    def cases(self) -> list[CaseRow]:
        """Every open case on these measures is among them."""
        pressing = sum(row.same_measure and row.case.open for row in self.all_cases)
        return self.all_cases[: max(MOST_OTHERS, pressing)]

    @cached_property
    def all_sanctions(self) -> list[SanctionRow]:
        others = Sanction.visible_to(self.membership).filter(
            Q(assessed_on__isnull=False) | Q(pending__isnull=False), plan=self.plan_id
        )
        others = others.select_related("assessment", "pending", "rulebook").order_by("-pk")
        rows = [
            SanctionRow(each, any(s.measure in self.measures for s in self._charged_by(each)))
            for each in others.prefetch_related("entries")
            if each != self.about
        ]
        return sorted(rows, key=lambda row: not row.same_measure)

    @property
    def sanctions(self) -> list[SanctionRow]:
        return self.all_sanctions[:MOST_OTHERS]

    @cached_property
    def cautions(self) -> list[Caution]:
        """Return the facts that could change the decision."""
        found = []
        for case, same in self.all_cases:
            # A sanction that the state chose itself names no measure, so any CAP may bear on it.
            if not same and (self.subjects or not isinstance(self.about, Sanction)):
                continue
            if isinstance(cap := case.matter, Cap) and case.open:
                found.append(Caution(cap, self._about_cap(cap, same)))
        found += [
            Caution(each, f"({each.subject}) has been in force since {day(each.assessed_on)}.")
            for each, _ in self.all_sanctions
            if each.stands and not each.has_money
        ]
        return found

    def _about_cap(self, cap: Cap, same: bool) -> str:
        what = "on the same measure" if same else f"({cap.case.title})"
        if not (cap.agreed and cap.agreed.agreed_at):
            return f"{what} is being negotiated. It was opened on {day(cap.opened_on)}."
        how = "imposed" if cap.agreed.imposed else "agreed"
        on = cap.agreed.agreed_at.astimezone(self.membership.state.zone).date()
        text = f"{what} was {how} on {day(on)}, and is in force."
        lapses = cap.lapses(self.membership.state.today())
        kept = f"The plan has kept to its dates, and has until {day(cap.agreed.terms.target_date)}."
        return " ".join([text, *(lapses or [kept])])


def _subjects_of(findings: Iterable[Finding]) -> list[Subject]:
    return [Subject(each.measure, each.stratum, each.period) for each in findings if each.measure]


def _targets_of(cap: Cap) -> list[Subject]:
    version = cap.agreed or cap.offered
    return [Subject(t.measure, t.stratum) for t in (version.terms.targets if version else ())]
