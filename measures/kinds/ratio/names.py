"""What a ratio may name beside its rows: the plan as a whole, and its members."""

from dataclasses import replace

from portal.rulebooks.expressions.vocabulary import CONSTANTS, Field, Type
from portal.submissions.row_sets.catalog import ROW_SETS, RowSet

_N = Type.NUMBER
# fmt: off
OF_THE_PLAN = CONSTANTS | {
    each.name: each
    for each in (
        Field("plan_start_date", Type.DATE, "the plan's start date",
              "The day on which the plan first had Medicaid members."),
        Field("line_of_business", Type.TEXT, "the plan's line of business",
              "As the state has recorded it, such as MMC.", spelling=str.upper),
        Field("has_provider_file", Type.CONDITION, "the state's provider file is loaded",
              "Whether the state has loaded a provider file."),
    )
}
# For `numerator`, `denominator` and `applies_when`. Each is the stratum's own.
TOTALS = {
    each.name: each
    for each in (
        Field("rows", _N, "the number of rows measured", "How many rows are measured."),
        Field("member_months", _N, "the plan's member months",
              "A member counts once for each begun month of the period with an enrolled day."),
        Field("members", _N, "the number of the plan's members",
              "Those enrolled on the period's last day, or on the as-of date if that is sooner."),
    )
}
# For `applies_when` alone.
SIDES = {
    each.name: each
    for each in (
        Field("numerator", _N, "the numerator", "The result's numerator."),
        Field("denominator", _N, "the denominator", "The result's denominator."),
    )
}
# fmt: on

_OF_A_CLAIM = ROW_SETS["encounters"].fields
# A member's age is that on the first day of the month, or on the day that members are counted.
MEMBERS = RowSet(
    "members",
    "member and month",
    {
        name: _OF_A_CLAIM[name]
        for name in ("age", "age_in_months", "enrolled_gender", "first_enrolled_on")
    }
    | {"population": replace(_OF_A_CLAIM["population"], sql="c.population")},
)
