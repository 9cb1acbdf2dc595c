"""The `ratio` kind: how its rule runs, and what the rest of the product asks of it."""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace
from datetime import date
from fractions import Fraction
from functools import cached_property
from typing import Any, ClassVar, Literal, Self

from measures import kinds
from measures.engine import pace
from measures.engine.completeness import DatedBy
from measures.kinds.base import CLAIM_TYPES, WHOLE, Counts, Evidence, MeasureContext, Sums
from measures.kinds.data_quality.weekly import Weekly
from measures.kinds.ratio import change, dating, describe, evidence, facts, scan, strata
from measures.kinds.ratio.question import Question
from measures.kinds.ratio.results import Results, Terms, rate_of, results_of
from measures.kinds.ratio.rule import RatioKeys, Rule, name_of, read, rule_of
from portal.accounts.models import Plan
from portal.periods import Period
from portal.rulebooks.expressions.tree import Node
from portal.rulebooks.schema import Measure, Rulebook

# With more ratios than this, a large run keeps no first pages: each would be a pass of its own.
MOST_WITH_FIRST_PAGES = 25
# A rule that names one of these is about the very rows that would look like padding.
_ABOUT_RESENDING = ("is_correction", "corrects_a_pend", "frequency_code", "is_voided", "status")
_CMS_FREQUENCIES = (("<>", "frequency_code", "8"), ("=", "frequency_code", "1"))
_MOST_MONTHS_IN = {"week": 1, "month": 1, "quarter": 3, "year": 12}


class Ratio(RatioKeys, Weekly, name="ratio"):
    corrected_in: ClassVar[int] = 3

    # From the measure's standard: its direction, and the strata that it names.
    _better: Literal["higher", "lower"] | None = None
    _named: tuple[str, ...] = ()
    _is_weekly: bool = False
    # How many later months' results a month can move through `change_from_mean_of`.
    _months_compared: int = 0

    @classmethod
    def of(cls, measure: Measure) -> Self:
        return cls.with_keys(measure.parameters, measure)

    @classmethod
    def with_keys(cls, keys: dict[str, Any], measure: Measure) -> Self:
        ratio, standards = cls.model_validate(keys), measure.standard.values()
        floor = any(each.at_least is not None or each.above is not None for each in standards)
        ceiling = any(each.at_most is not None or each.below is not None for each in standards)
        ratio._better = ratio.better or (
            None if floor == ceiling else "higher" if floor else "lower"
        )
        ratio._named = tuple(sorted({name for each in standards for name in each.strata}))
        ratio._is_weekly = measure.period == "week"
        ratio._months_compared = (ratio.change_from_mean_of or 0) * _MOST_MONTHS_IN[measure.period]
        return ratio

    @cached_property
    def rule(self) -> Rule:
        return rule_of(self)

    def check(self, rules: Rulebook) -> None:
        rule = read(self, rules)
        strata.check_named(rule, rules, self._named)
        if rule.is_count and self.min_denominator:
            raise ValueError("min_denominator: A count has no denominator. Use applies_when")
        if rule.is_count and self.scale not in (1, 100):
            raise ValueError("scale: A count is not scaled. Multiply in the numerator instead")
        if rule.members_where and not rule.names("members", "member_months"):
            raise ValueError("members_where: The rule names neither members nor member_months")
        is_plain = (
            rule.counts_rows and (rule.is_count or rule.is_over("rows")) and not rule.once_per
        )
        if self.change_from_mean_of and (
            rule.by or rule.names("term", "reported") or self.rows == "files"
        ):
            raise ValueError(
                "change_from_mean_of: It cannot go with strata, terms, reported figures or files"
            )
        if self.weekly and not (is_plain and self._is_a_sum_of_rows):
            raise ValueError("weekly: Only a plain count or share of rows can be shown by the week")
        if self._is_weekly and rule.names("member_months"):
            raise ValueError("A week has no member months. Use members instead")

    def in_words(self, measure: Measure, rules: Rulebook) -> list[str]:
        return list(describe.sentences(self, self.rule, measure, rules))

    def names_given_to(self, function: str) -> list[str]:
        return self.rule.given_to(function)

    @property
    def _is_a_sum_of_rows(self) -> bool:
        """Whether the result follows from what its own period's rows add up to."""
        return not (self.change_from_mean_of or self.rule.total_numerator)

    @property
    def suffix(self) -> str:
        if self.change_from_mean_of:
            return "%"
        per_member = self.rule.denominator and self.rule.denominator.field_names & {
            "member_months",
            "members",
        }
        is_a_mean = self.rule.is_over("rows") and not self.rule.counts_rows
        return "" if self.rule.is_count or self.scale != 100 or per_member or is_a_mean else "%"

    @property
    def counted(self) -> tuple[str, str]:
        rule, rows = self.rule, self.rule.rows.plural
        above = f"{rows} that count" if rule.numerator else rows
        if rule.total_numerator:
            above = name_of(rule.total_numerator).replace("_", " ") or "units in the numerator"
        elif not rule.counts_rows:
            above = f"total {name_of(rule.numerator).replace('_', ' ') or 'amount'}"
        below = "units in the denominator"
        if rule.is_count or rule.is_over("rows"):
            below = f"{rows} measured"
        elif total := name_of(rule.denominator or rule.summed_denominator):
            below = total.replace("_", " ")
        return self.unit or above, self.denominator_unit or below

    @property
    def rate_name(self) -> str:
        if self.change_from_mean_of or not self.rule.is_count:
            return super().rate_name
        units = self.counted[0]
        return f"Number of {units}" if self.rule.counts_rows else units[0].upper() + units[1:]

    @property
    def compares_plans(self) -> bool:  # type: ignore[override]
        return self.rule.names("member_enrolled_anywhere")

    @property
    def accumulates(self) -> bool:  # type: ignore[override]
        return self.rule.grows and self._better == "higher"

    @property
    def allows_exclusions(self) -> bool:  # type: ignore[override]
        """Leaving rows out of a volume would only hurt the plan."""
        return self.excusable and not self.accumulates

    @property
    def dated_by_receipt(self) -> bool:  # type: ignore[override]
        return dating.dating_of(self.rule) == "receipt"

    @property
    def is_a_share_received(self) -> bool:
        is_a_share = self.rule.is_over("rows") and self.rule.counts_rows
        is_of_claims_sent = self.rows == "claims" and self.dated_by_receipt
        return is_a_share and is_of_claims_sent and self._is_a_sum_of_rows

    @property
    def follows_corrections(self) -> bool:  # type: ignore[override]
        return self.dated_by_receipt and dating.is_changed_by_later_files(self.rule)

    @property
    def affects_every_period(self) -> bool:  # type: ignore[override]
        return dating.dating_of(self.rule) == "anywhere"

    def affected_months(self, month: Period, today: date) -> Iterable[Period]:
        yield from (month.shifted(later) for later in range(self._months_compared + 1))
        while dating.dating_of(self.rule) == "later" and month.end < today:
            month = month.shifted(1)
            yield month

    @property
    def checks_volume_by(self) -> DatedBy | None:  # type: ignore[override]
        if self.rows == "files":
            return None
        by_payment = "paid_date" in name_of(self.rule.dated_by)
        return (
            "receipt"
            if self.dated_by_receipt or self.affects_every_period or by_payment
            else "service"
        )

    @property
    def can_be_padded(self) -> bool:  # type: ignore[override]
        rule = self.rule
        if rule.where and _is_about_resending(rule.where):
            return False
        return self._is_a_sum_of_rows and (
            rule.counts_rows and bool(self._better) and (rule.is_over("rows") or self.accumulates)
        )

    def strata(self, rules: Rulebook) -> dict[str, str]:
        known = strata.known(self.rule, rules, self._named) or [WHOLE]
        return {key: self.stratum_name(rules, key) for key in known}

    def stratum_name(self, rules: Rulebook, stratum: str) -> str:
        return strata.name(stratum, self.rule, rules)

    def load_facts(self, plan: Plan, key: str, period: Period, as_of: date) -> Any:
        return facts.load(self.rule, plan, period, as_of)

    def tally(self, numerator: int, denominator: int) -> Counts:
        below = None if self.rule.is_count else Fraction(denominator)
        return rate_of(Fraction(numerator), below, self._terms)

    def tallies(self, question: MeasureContext) -> dict[str, Counts]:
        if reason := question.too_early:
            return {
                key: Counts(None, None, reason=reason) for key in self.strata(question.data.rules)
            }
        found = self._results(question, shared=True)
        if self.change_from_mean_of:
            earlier = {
                period: self._results(replace(question, period=period)).counts[WHOLE]
                for period in change.periods_before(question.period, self.change_from_mean_of)
            }
            return {WHOLE: change.from_mean(found.counts[WHOLE], earlier)}
        within = "dated_on BETWEEN week_start AND week_end"
        for stratum, weeks in (self.weeks(question, within) if found.totals else {}).items():
            if stratum in found.counts:
                found.counts[stratum].extra["weeks"] = weeks
        return found.counts

    def counts_from(self, context: MeasureContext, scanned: scan.Scanned) -> Counts:
        """Return the counts of a rule with no strata, whose rows were summed elsewhere."""
        return results_of(self.question_of(context), scanned, (), self._terms).counts[WHOLE]

    def evidence(self, question: MeasureContext) -> list[Evidence]:
        if question.too_early or not (results := self._results(question)).totals:
            return []
        kept = results.totals.keys() if strata.OTHERS in results.totals else None
        found = evidence.of_rows(results.question, kept)
        if self.rule.is_over("member_months"):
            found.append(evidence.of_member_months(results.plan_totals, list(results.totals)))
        return found

    def rows_behind(self, question: MeasureContext) -> list[Evidence]:
        return self.evidence(question)

    def lists_rows_in(self, order: str) -> bool:
        return order.startswith((evidence.ERRORS_FIRST, "month"))

    def row_counts(self, context: MeasureContext, key: str) -> dict[str, int] | None:
        if len(_ratios_of(context)) <= MOST_WITH_FIRST_PAGES:
            return None
        results = self._results(context)
        if key == "member-months":
            return {stratum: each.denominator or 0 for stratum, each in results.counts.items()}
        side = "listed" if key == self.rows else "left_out"
        return {stratum: getattr(each, side) for stratum, each in results.totals.items()}

    def volume_warnings(self, context: MeasureContext, stratum: str) -> list[str]:
        if not self._results(context).counts[stratum].extra.get("applies", True):
            return []
        by_type = [name_of(node) for node in self.rule.by] == ["claim_type"]
        return super().volume_warnings(context, stratum if by_type else WHOLE)

    def padding(self, context: MeasureContext, stratum: str) -> Sums:
        totals = self._results(context).totals[stratum]
        if self._better == "lower":
            return Sums(0, totals.doubtful_rows - totals.doubtful_numerator)
        return Sums(totals.doubtful_numerator, 0 if self.rule.grows else totals.doubtful_numerator)

    def progress(self, context: MeasureContext) -> pace.Progress | None:
        if not (self.rule.grows and self._is_a_sum_of_rows) or self.affects_every_period:
            return None
        period, run_out = context.period, context.measure.run_out_days
        if not self.rule.names("member_months"):
            return pace.by_days(period.start, period.end, context.as_of)
        if self.checks_volume_by == "service":
            return pace.by_claims_lag(context.data, period, run_out, CLAIM_TYPES)
        return pace.by_days(period.start, context.begun_through, context.as_of)

    @property
    def _terms(self) -> Terms:
        return Terms(self.scale, self.min_denominator, self.counted[1].removesuffix(" measured"))

    def question_of(self, context: MeasureContext) -> Question:
        return Question(context, self.rule, self._better, self.allows_exclusions)

    def _results(self, context: MeasureContext, *, shared: bool = False) -> Results:
        """With `shared`, every ratio that can be summed in the same pass is, for when it is asked."""
        done = context.data.shared.setdefault(("ratio results", context.period), {})
        scanned = context.data.shared.setdefault(("ratio sums", context.period), {})
        if context.key not in done:
            question = self.question_of(context)
            if context.key not in scanned:
                others = _of_the_same_pass(question) if shared else ()
                scanned |= scan.scan(
                    [question, *(q for q in others if q.context.key not in scanned)]
                )
            known = strata.known(self.rule, context.data.rules, self._named)
            done[context.key] = results_of(question, scanned[context.key], known, self._terms)
        return done[context.key]


def _is_about_resending(where: Node) -> bool:
    """One of CMS's claim categories, less its voids or all but its originals, can still be padded."""
    parts = where.args if where.op == "and" else (where,)
    if "claim_category" in where.field_names:
        parts = tuple(
            part
            for part in parts
            if (part.op, *(name_of(each) or each.value for each in part.args))
            not in _CMS_FREQUENCIES
        )
    return any(part.field_names.intersection(_ABOUT_RESENDING) for part in parts)


def _ratios_of(context: MeasureContext) -> dict[str, Ratio]:
    data = context.data
    if "ratios" not in data.shared:
        found = {key: kinds.kind_of(measure) for key, measure in data.rules.measures.items()}
        data.shared["ratios"] = {
            key: kind for key, kind in found.items() if isinstance(kind, Ratio)
        }
    return data.shared["ratios"]


def _of_the_same_pass(question: Question) -> Iterator[Question]:
    own, data = question.context, question.data
    wanted: Hashable = scan.pass_of(question)
    for key, ratio in _ratios_of(own).items():
        measure = data.rules.measures[key]
        if key != own.key and measure.period == own.measure.period:
            recorded = data.inputs.facts.get(key, {}).get(str(own.period))
            other = ratio.question_of(MeasureContext(data, key, measure, own.period, recorded))
            if scan.pass_of(other) == wanted and not other.facts.missing:
                yield other
