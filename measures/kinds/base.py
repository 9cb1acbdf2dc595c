"""What a kind of measure is: queries that yield evidence rows, and a rate that is their sum."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Any, ClassVar, Final, get_args

from measures.engine import claims, completeness, evidence_sums, left_out
from measures.engine.completeness import DatedBy
from measures.engine.inputs import PlanData
from measures.engine.outputs import Extra
from measures.engine.pace import Progress
from measures.engine.partial_sums import Basis
from measures.models import Result
from portal.accounts.models import Membership, Plan
from portal.periods import Period
from portal.rulebooks.schema import ClaimType, Measure, Part, Rulebook
from portal.submissions.models import Submission

# The stratum of a measure that has none.
WHOLE = ""
# The column that names what covers a claim, and the output that counts such claims.
LEFT_OUT: Final = "left_out"
CLAIM_TYPES = {name: name.capitalize() for name in get_args(ClaimType)}
KINDS: dict[str, type["Kind"]] = {}


@dataclass(frozen=True)
class MeasureContext:
    """One measure, for one plan and one of the measure's own periods."""

    data: PlanData
    key: str
    measure: Measure
    period: Period
    # What `Kind.load_facts` returned when the run began.
    facts: Any

    @property
    def as_of(self) -> date:
        return self.data.inputs.as_of

    @property
    def begun_through(self) -> date:
        """Return the last day of the period's months that have begun."""
        month = Period.containing(max(self.as_of, self.period.start), "month")
        return min(self.period.end, month.end)

    @property
    def too_early(self) -> str:
        """Why the period cannot be measured yet, or nothing."""
        return f"{self.period.label} has not begun." if self.as_of < self.period.start else ""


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
    # SQL over the row that is true if it counts against the plan. An outage excuses only those.
    error: str = "numerator::INTEGER > 0"
    # SQL for the day on which the error arose, if that is not the day of the claim's receipt.
    error_day: str = "NULL"
    # What each column holds, as first_pages.Holds, if that is known without asking DuckDB.
    holds: dict[str, Any] | None = None
    # Whether it is known to have no rows, so that summing them can be spared.
    is_empty: bool = False
    # Whether a later run can build on its sums: see partial_sums.py. It adds up over members only
    # if no row rests on the claims of two, but for those that share an encounter.
    basis: Basis = None
    # A day on or after which each of its rows was served, paid or received. Give it only if no row
    # rests on more than its own encounter, that one's duplicates, its visit and its stay.
    since: date | None = None
    # The period in which all its rows were received, if it reads `sendings` alone, and its sums and
    # its order rest only on the columns of receipt_groups.py.
    received_in: Period | None = None
    # Whether the right side of each of its joins is the smaller, when all its rows are summed.
    joins_as_written: bool = False

    @property
    def identity(self) -> tuple[object, ...]:
        return self.query, sorted(self.values.items()), self.order


@dataclass
class Counts:
    numerator: int | None = 0
    denominator: int | None = 0
    # A reason makes the result not applicable. It can still have a rate to show.
    value: Fraction | None = None
    reason: str = ""
    note: str = ""
    # A standard that is worked out for this plan, in place of the rulebook's.
    bounds: dict[str, Decimal] | None = None
    # Each is a sentence that says why the data looks incomplete or padded.
    warnings: list[str] = field(default_factory=list)
    # Further outputs. A `band` is shown in place of the status.
    extra: Extra = field(default_factory=lambda: Extra())
    # Whether the contract takes the standard as met, whatever the rate.
    deemed_met: bool = False


@dataclass
class Sums:
    numerator: int = 0
    denominator: int = 0
    left_out: int = 0


def sums_of(data: PlanData, evidence: Iterable[Evidence]) -> dict[str, Sums]:
    """By stratum. One that has no rows sums to nothing."""
    sums: dict[str, Sums] = defaultdict(Sums)
    for each in evidence:
        for row in evidence_sums.by_stratum(data, each):
            own = sums[row["stratum"]]
            own.numerator += row["numerator"]
            own.denominator += row["denominator"]
            own.left_out += row["row_count"] if LEFT_OUT in each.columns else 0
    return sums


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
    # Whether a file bears on it only through the day on which it was received.
    dated_by_receipt: ClassVar[bool] = False
    # Whether a correction can change the result of the period that held the claim's first sending.
    follows_corrections: ClassVar[bool] = False
    # Whether what a file leaves undone is still counted in every later period.
    carries_forward: ClassVar[bool] = False
    # Whether a file can change the result of any period, whatever the dates in it.
    affects_every_period: ClassVar[bool] = False
    # Whether its rate grows as claims arrive, so that missing data can only hurt the plan.
    accumulates: ClassVar[bool] = False
    # How to date the encounters when looking for signs that some are missing. None looks for none.
    checks_volume_by: ClassVar[DatedBy | None] = None
    # Whether claims that stand for no care could improve its rate. Its rows need an `encounter`.
    can_be_padded: ClassVar[bool] = False
    # Whether it can be measured for a week. Member months and monthly totals cannot.
    takes_weeks: ClassVar[bool] = True
    # The last edition that changed what it counts: see measures.engine.inputs.EDITION.
    corrected_in: ClassVar[int] = 1

    def __init_subclass__(cls, name: str = "", **options: Any) -> None:
        super().__init_subclass__(**options)
        if name:
            KINDS[name] = cls

    @classmethod
    def of(cls, measure: Measure) -> "Kind":
        return cls.model_validate(measure.parameters)

    @property
    def is_a_share_received(self) -> bool:
        """Whether it is a share of what was received, which only further sound claims can move."""
        return self.dated_by_receipt

    @property
    def suffix(self) -> str:
        """What follows the rate wherever it is shown."""
        return "%"

    @property
    def counted(self) -> tuple[str, str]:
        """What the numerator and the denominator count, in the plural."""
        return "claims", "claims"

    @property
    def rate_name(self) -> str:
        """What the rate is of, where a percent sign does not say."""
        units, per = self.counted
        return "" if self.suffix else f"{units.capitalize()} per {self.scale:,} {per}"

    @property
    def services_named(self) -> Iterable[str | None]:
        """The services whose claims it looks for. A run finds those of all its measures at once."""
        return ()

    def check(self, rules: Rulebook) -> None:
        """Raise ValueError if a parameter names something that the rulebook lacks."""

    def strata(self, rules: Rulebook) -> dict[str, str]:
        """Each stratum's key and name."""
        return {WHOLE: ""}

    def stratum_name(self, rules: Rulebook, stratum: str) -> str:
        """Return a stratum's name. A kind whose strata come from the data overrides this."""
        return self.strata(rules)[stratum]

    def in_words(self, measure: Measure, rules: Rulebook) -> list[str]:
        """Return the rule read back as sentences, if the kind can do that."""
        return []

    def names_given_to(self, function: str) -> list[str]:
        """Return what its expressions give to `term`, `reported`, `in_set` or the like."""
        return []

    def load_facts(self, plan: Plan, key: str, period: Period, as_of: date) -> Any:
        """What the measure needs from the database, as JSON. The run keeps it."""
        return None

    def evidence(self, question: MeasureContext) -> list[Evidence]:
        return []

    def applies(self, question: MeasureContext) -> bool:
        """Whether the plan is held to this measure at all."""
        return True

    def rows_behind(self, question: MeasureContext) -> list[Evidence]:
        """The evidence, with claims that an outage or an exception covers set apart."""
        found = self.evidence(question)
        covered = self.allows_exclusions and left_out.covered(question.data, question.key)
        if not covered:
            return found
        kept, apart = [], []
        for each in found:
            if "control_number" not in each.columns:
                kept.append(each)
                continue
            marked = left_out.marked(each.query, covered, each.error, each.error_day)
            each = replace(each, received_in=None, joins_as_written=False)
            kept.append(replace(each, query=f"FROM ({marked}) WHERE {LEFT_OUT} IS NULL"))
            apart.append(
                replace(
                    each,
                    key=f"left-out-{each.key}",
                    title=f"{each.title} left out",
                    query=f"""SELECT * REPLACE (0 AS numerator, 0 AS denominator)
                              FROM ({marked}) WHERE {LEFT_OUT} IS NOT NULL""",
                    columns=each.columns | {LEFT_OUT: "Left out under"},
                )
            )
        return kept + apart

    def lists_rows_in(self, order: str) -> bool:
        """Whether a first page that was kept in this order is one of its evidence as it is now."""
        return True

    def row_counts(self, context: MeasureContext, key: str) -> dict[str, int] | None:
        """Return how many rows that evidence has by stratum, if a run is to keep no more of it."""
        return None

    def tallies(self, question: MeasureContext) -> dict[str, Counts]:
        """A tally for each stratum. Override this to add to the sums, not to replace them."""
        sums, found = sums_of(question.data, self.rows_behind(question)), {}
        for stratum in self.strata(question.data.rules):
            found[stratum] = self.tally(sums[stratum].numerator, sums[stratum].denominator)
            if sums[stratum].left_out:
                found[stratum].extra[LEFT_OUT] = sums[stratum].left_out
        return found

    def tally(self, numerator: int, denominator: int) -> Counts:
        if not denominator:
            return Counts(numerator, 0, reason=f"There are no {self.counted[1]} in this period.")
        return Counts(numerator, denominator, Fraction(numerator * self.scale, denominator))

    def volume_warnings(self, context: MeasureContext, stratum: str) -> list[str]:
        """Return the signs that a settled result rests on incomplete data."""
        if self.checks_volume_by is None:
            return []
        claim_type = stratum if stratum in CLAIM_TYPES else ""
        return completeness.warnings(
            context.data, context.period, self.checks_volume_by, claim_type=claim_type
        )

    def padding(self, context: MeasureContext, stratum: str) -> Sums:
        """Sum the rows in the plan's favor that are not the first sending of a lasting encounter."""
        found = self.rows_behind(context)[:1] if self.can_be_padded else []
        doubtful = f"""SELECT encounter FROM {claims.sendings(context.data)}
                       WHERE NOT is_initial OR NOT ever_accepted OR is_voided"""
        favorable = [
            replace(
                each,
                query=f"""FROM ({each.query}\n) SEMI JOIN ({doubtful}) USING (encounter)
                          WHERE NOT ({each.error})""",
            )
            for each in found
        ]
        return sums_of(context.data, favorable)[stratum]

    def progress(self, context: MeasureContext) -> Progress | None:
        """Return how far along an unsettled count should be, if the rate grows with it."""
        return None

    def panel(self, result: Result, member: Membership) -> tuple[str, dict[str, Any]] | None:
        """A template, and its context, for what this kind adds to a result's page."""
        return None

    def settles_on(self, period: Period) -> date:
        """Return the last day that the kind itself counts to. `last_open_day` adds the run-out."""
        return period.end

    def enrollment_due(self, period: Period) -> date | None:
        """Return the last day on which a member list can arrive and count, if there is one."""
        return None

    def last_open_day(self, measure: Measure, period: Period) -> date:
        return max(self.settles_on(period), period.end + timedelta(days=measure.run_out_days))

    def is_settled(self, context: MeasureContext) -> bool:
        return context.as_of > self.last_open_day(context.measure, context.period)

    def affected_months(self, month: Period, today: date) -> Iterable[Period]:
        """The months whose results a change to this month's data can move."""
        return [month]

    def is_affected_by(self, file: Submission, period: Period) -> bool:
        """Whether the file can bear on this period's result."""
        received = Period.containing(file.received_on, "month")
        if self.affects_every_period:
            return True
        if self.carries_forward:
            return received.start <= period.end
        if self.follows_corrections and period.start <= received.end:
            return Period.parse(min(file.months, default=str(received))).start <= period.end
        months = {received, *(() if self.dated_by_receipt else map(Period.parse, file.months))}
        reached = (moved for month in months for moved in self.affected_months(month, period.end))
        return any(period.overlaps(moved) for moved in reached)


def require(names: Iterable[str | None], among: Iterable[str], what: str) -> None:
    for name in set(filter(None, names)) - set(among):
        raise ValueError(f'"{name}" is not a {what} of this rulebook')
