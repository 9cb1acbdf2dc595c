"""The types, fields and functions that an expression may use."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from enum import StrEnum


class Type(StrEnum):
    """Each value is how an error names the type."""

    NUMBER = "a number"
    TEXT = "text"
    DATE = "a date"
    CONDITION = "a condition"
    # The type of the word null, which fits anywhere.
    BLANK = "blank"


@dataclass(frozen=True)
class Field:
    name: str
    type: Type
    # How a rule that is read back names it, such as "the paid date".
    words: str
    meaning: str = ""
    # A number has at most this many decimals.
    decimals: int = 0
    # The only values that it can have. A rule that compares it with another is refused.
    choices: Collection[str] = ()
    # Writes a value as the field stores it, such as a diagnosis without its dot.
    spelling: Callable[[str], str] | None = None


class Argument(StrEnum):
    """What a function takes, other than a value of one type."""

    FIELD = "a field"
    WHOLE_NUMBER = "a whole number from 0 to 12"
    CODE_SET = "code set"
    SERVICE = "service"
    EDIT = "edit"
    TERM = "contract term"
    FIGURE = "reported figure"


@dataclass(frozen=True)
class Function:
    usage: str
    meaning: str
    # How it is read back, with {0} for its first argument.
    words: str
    # None takes two or more values of any one type, and returns that type.
    takes: tuple[Type | Argument, ...] | None
    returns: Type | None = None
    optional: int = 0
    # Whether its value comes from the plan's data, so that a scope must offer it.
    contextual: bool = False

    @property
    def name(self) -> str:
        return self.usage.partition("(")[0]


_N, _T, _D, _C = Type.NUMBER, Type.TEXT, Type.DATE, Type.CONDITION
# fmt: off
_FUNCTIONS = (
    Function("least(a, b, ...)", "The smallest of the values that are not blank.",
             "the least of {all}", None),
    Function("greatest(a, b, ...)", "The largest of the values that are not blank.",
             "the greatest of {all}", None),
    Function("coalesce(a, b, ...)", "The first of the values that is not blank.",
             "the first that is given of {all}", None),
    Function("abs(number)", "The number without its sign.", "the size of {0}", (_N,), _N),
    Function("round(number, decimals)",
             "The number rounded half away from zero, to a whole number if no decimals are given.",
             "{0} rounded to {1} decimals", (_N, Argument.WHOLE_NUMBER), _N, optional=1),
    Function("floor(number)", "The number rounded down.", "{0} rounded down", (_N,), _N),
    Function("ceiling(number)", "The number rounded up.", "{0} rounded up", (_N,), _N),
    Function("length(text)", "The number of characters.", "the length of {0}", (_T,), _N),
    Function("left(text, characters)", "The first characters of the text.",
             "the first {1} characters of {0}", (_T, Argument.WHOLE_NUMBER), _T),
    Function("days_between(from, to)",
             "Calendar days from the first date, which is day 0, to the second. "
             "It is negative if the second is earlier.",
             "the number of days from {0} to {1}", (_D, _D), _N),
    Function("business_days_between(from, to)",
             "Business days after the first date, up to and including the second, "
             "by the state's holidays.",
             "the number of business days from {0} to {1}", (_D, _D), _N, contextual=True),
    Function("add_months(date, months)",
             "The same day that many whole months later, or the month's last day if it has no such day.",
             "{0} moved by {1} months", (_D, _N), _D),
    Function("month_end(date)", "The last day of the date's month.",
             "the end of the month of {0}", (_D,), _D),
    Function("quarter_end(date)", "The last day of the date's calendar quarter.",
             "the end of the quarter of {0}", (_D,), _D),
    Function("year(date)", "The date's calendar year.", "the year of {0}", (_D,), _N),
    Function("month(date)", "The date's month, from 1 to 12.", "the month of {0}", (_D,), _N),
    Function("weekday(date)", "The day of the week, from 1 for Monday to 7 for Sunday.",
             "the day of the week of {0} (Monday is 1)", (_D,), _N),
    Function("in_set(field, 'code set')",
             "Whether the field's code is in one of the rulebook's code sets. A blank one is not.",
             "{0} is in the code set {1}", (Argument.FIELD, Argument.CODE_SET), _C, contextual=True),
    Function("is_service('service')", "Whether the claim is of one of the rulebook's services.",
             "the claim is of the service {0}", (Argument.SERVICE,), _C, contextual=True),
    Function("is_valid(field)",
             "Whether the field's code is on its code list on the date of service, or an NPI has "
             "the right check digit. A blank one is neither valid nor invalid.",
             "{0} is on its code list", (Argument.FIELD,), _C, contextual=True),
    Function("any_line(condition)", "Whether one line of the claim meets the whole condition.",
             "on some line, {0}", (_C,), _C, contextual=True),
    Function("every_line(condition)", "Whether each line of the claim meets the condition.",
             "on every line, {0}", (_C,), _C, contextual=True),
    Function("count_lines(condition)", "How many lines of the claim meet the condition.",
             "the number of lines on which {0}", (_C,), _N, contextual=True),
    Function("member_enrolled(date)",
             "Whether the state has the member in this plan on one of the claim's own dates. "
             "It is unknown without a member id or the date.",
             "the member is enrolled in the plan on {0}", (_D,), _C, contextual=True),
    Function("member_enrolled_anywhere(date)", "The same, in any of the state's plans.",
             "the member is enrolled in one of the state's plans on {0}", (_D,), _C, contextual=True),
    Function("provider_enrolled(field, date)",
             "Whether the state's provider file has that provider enrolled on the date. One that it "
             "lists with no dates counts as enrolled, and the result says so.",
             "{0} is enrolled with the state on {1}", (Argument.FIELD, _D), _C, contextual=True),
    Function("failed('edit')", "Whether the claim failed that edit.",
             "the claim failed the edit {0}", (Argument.EDIT,), _C, contextual=True),
    Function("term('name')", "One of the plan's contract terms. A missing one blocks the result.",
             "the contract term {0}", (Argument.TERM,), _N, contextual=True),
    Function("reported('name')",
             "A figure that the plan reported for the period. A missing one blocks the result.",
             "the reported figure {0}", (Argument.FIGURE,), _N, contextual=True),
    Function("state_total(expression)", "The sum of the expression over all of the state's plans.",
             "the statewide total of {0}", (_N,), _N, contextual=True),
)
# fmt: on
FUNCTIONS = {function.name: function for function in _FUNCTIONS}
# Other spellings that analysts bring from their own databases.
SYNONYMS = {"ceil": "ceiling", "len": "length", "ifnull": "coalesce", "nvl": "coalesce"}

CONSTANTS = {
    each.name: each
    for each in (
        Field("as_of", _D, "the as-of date", "The day as of which the result is computed."),
        Field("period_start", _D, "the first day of the period", "The period's first day."),
        Field("period_end", _D, "the last day of the period", "The period's last day."),
    )
}


@dataclass(frozen=True)
class Scope:
    """What an expression may name in one place of a rule."""

    fields: Mapping[str, Field]
    # The contextual functions that have a meaning there.
    functions: Collection[str] = ()
    # The names that such a function may be given. For a kind that is absent, any name will do.
    names: Mapping[Argument, Collection[str]] = field(default_factory=dict)
