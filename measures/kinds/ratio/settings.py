"""A ratio's keys, in the words of the rulebook's pages and editor."""

from functools import partial

from portal.rulebooks.catalog import Setting
from portal.submissions.row_sets.catalog import ROW_SETS

_written = partial(Setting, verbatim=True)
SETTINGS = {
    "rows": Setting(
        "Rows", choices={name: rows.plural.capitalize() for name, rows in ROW_SETS.items()}
    ),
    "dated_by": _written(
        "A row belongs to the period of",
        "A date, such as paid_date. If blank, the day of receipt for claims and files, the first "
        "date of service for encounters and lines, and the day of failure for errors.",
    ),
    "where": _written("Rows measured", "A condition. If blank, all of the period's rows."),
    "numerator": _written(
        "Numerator",
        "A condition to count, a number to sum, or totals such as members. If blank, every row counts.",
    ),
    "denominator": _written(
        "Denominator",
        "rows, member_months, none for a count, a number to sum, or terms and figures. "
        "If blank, rows.",
    ),
    "once_per": _written("Rows count once if they share", "Fields, one a line."),
    "by": _written("A separate result for each", "Up to three fields, one a line."),
    "scale": Setting("Multiply the rate by"),
    "min_denominator": Setting("Smallest denominator that is judged"),
    "applies_when": _written("Applies only when", "A condition, such as members >= 3000."),
    "members_where": _written(
        "Members counted", "A condition on population, age or enrolled_gender. If blank, all."
    ),
    "better": Setting(
        "A better result is", "It decides which rows are errors. If not chosen, the standard says."
    ),
    "due_on": _written("A row falls due on", "A date. An outage on that day excuses an error."),
    "unit": _written("What the numerator counts", "In the plural, such as late claims."),
    "show": _written("Further columns of the drill-down", "Each is a heading and an expression."),
    "excusable": Setting("Outages and approved exceptions leave rows out"),
    "change_from_mean_of": Setting(
        "Periods to compare with",
        "The result is then its change, in percent, from the mean of this many periods before.",
    ),
    "denominator_unit": _written("What the denominator counts", "In the plural."),
}
