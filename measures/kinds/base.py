"""What a kind of measure is: queries that yield evidence rows, and a rate that is their sum."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Any, ClassVar

from measures.inputs import PlanData
from measures.models import Result
from portal.accounts.models import Member, Plan
from portal.periods import Period
from portal.rulebooks.schema import Measure, Part, Rulebook

# The stratum of a measure that has none.
WHOLE = ""
KINDS: dict[str, type["Kind"]] = {}


@dataclass(frozen=True)
class Question:
    """One measure, for one plan and one of the measure's own periods."""

    data: PlanData
    key: str
    measure: Measure
    period: Period
    # What `Kind.gather` returned when the run began.
    facts: Any

    @property
    def as_of(self) -> date:
        return self.data.inputs.as_of


@dataclass(frozen=True)
class Evidence:
    """Rows behind a result. The result sums them, and its page lists them, so the two agree.

    The query gives `stratum`, and what each row adds to the `numerator` and the `denominator`.
    A row with an `encounter` links to it.
    """

    key: str
    title: str
    query: str
    # The heading of each column that people see.
    columns: dict[str, str]
    order: str
    values: dict[str, Any] = field(default_factory=dict)


@dataclass
class Tally:
    numerator: int | None = 0
    denominator: int | None = 0
    # None makes the result not applicable, for the reason given.
    value: Fraction | None = None
    reason: str = ""
    note: str = ""
    # A standard that is worked out for this plan, in place of the rulebook's.
    bounds: dict[str, Decimal] | None = None
    # Further outputs, as JSON. A `band` is shown in place of the status.
    extra: dict[str, Any] = field(default_factory=dict)


class Kind(Part):
    """A kind's fields are the parameters that a rulebook gives it."""

    # The rate is the numerator over the denominator, times this.
    scale: ClassVar[int] = 100
    # Whether one plan's data can change another plan's result.
    compares_plans: ClassVar[bool] = False
    # Whether it reads a figure that the plan reports under the measure's key.
    takes_reported_figure: ClassVar[bool] = False
    # Whether it leaves out the claims that an outage or an approved exception covers.
    allows_exclusions: ClassVar[bool] = False

    def __init_subclass__(cls, name: str = "", **options: Any) -> None:
        super().__init_subclass__(**options)
        if name:
            KINDS[name] = cls

    @property
    def suffix(self) -> str:
        """What follows the rate wherever it is shown."""
        return "%"

    @property
    def counted(self) -> tuple[str, str]:
        """What the numerator and the denominator count, in the plural."""
        return "claims", "claims"

    def check(self, rules: Rulebook) -> None:
        """Raise ValueError if a parameter names something that the rulebook lacks."""

    def strata(self, rules: Rulebook) -> dict[str, str]:
        """Each stratum's key and name."""
        return {WHOLE: ""}

    def gather(self, plan: Plan, key: str, period: Period, as_of: date) -> Any:
        """What the measure needs from the database, as JSON. The run keeps it."""
        return None

    def evidence(self, question: Question) -> list[Evidence]:
        return []

    def tallies(self, question: Question) -> dict[str, Tally]:
        """A tally for each stratum. Override this to add to the sums, not to replace them."""
        sums: dict[str, list[int]] = defaultdict(lambda: [0, 0])
        for evidence in self.evidence(question):
            totals = question.data.table(
                f"""SELECT stratum, sum(numerator::INTEGER)::BIGINT AS numerator,
                           sum(denominator::INTEGER)::BIGINT AS denominator
                    FROM ({evidence.query}\n) GROUP BY stratum""",
                **evidence.values,
            )
            for row in question.data.warehouse.rows(f"FROM {totals}"):
                sums[row["stratum"]][0] += row["numerator"] or 0
                sums[row["stratum"]][1] += row["denominator"] or 0
        return {stratum: self.tally(*sums[stratum]) for stratum in self.strata(question.data.rules)}

    def tally(self, numerator: int, denominator: int) -> Tally:
        if not denominator:
            return Tally(numerator, 0, reason=f"There are no {self.counted[1]} in this period.")
        return Tally(numerator, denominator, Fraction(numerator * self.scale, denominator))

    def panel(self, result: Result, member: Member) -> tuple[str, dict[str, Any]] | None:
        """A template, and its context, for what this kind adds to a result's page."""
        return None

    def settles_on(self, period: Period) -> date:
        """The last day on which the plan can still earn the result. No finding comes sooner."""
        return period.end

    def reaches(self, month: Period, today: date) -> Iterable[Period]:
        """The months whose results a change to this month's data can move."""
        return [month]


def require(names: Iterable[str | None], among: Iterable[str], what: str) -> None:
    for name in set(filter(None, names)) - set(among):
        raise ValueError(f'"{name}" is not a {what} of this rulebook')
