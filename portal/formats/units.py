"""The part of a file that is taken or refused as one: a transaction set, a batch or a table."""

from dataclasses import dataclass, field

from portal.formats import limits
from portal.problems import Problem


class Unalike(Exception):
    """Files that were being taken together must be taken apart, to get the results of each."""

    def __init__(self, odd_one: int | None = None) -> None:
        # The place among them of the file at fault, where one is known to be.
        self.odd_one = odd_one


@dataclass(slots=True, kw_only=True)
class Unit:
    number: int = 0
    place: str
    kind: str | None = None
    # What a position within the unit counts.
    counted_in: str = "segment"
    claims: int = 0
    test: bool = False
    problems: list[Problem] = field(default_factory=list)
    # Columns that a flat table does not have at all.
    absent: tuple[str, ...] = ()

    @property
    def refused(self) -> bool:
        return any(problem.fatal for problem in self.problems)

    def report(self, code: str, message: str, at: str = "", *, fatal: bool = True) -> None:
        if len(self.problems) < limits.LISTED_PROBLEMS or (fatal and not self.refused):
            where = f"{self.place}, {at}" if at else self.place
            self.problems.append(Problem(code, where, message, fatal))
