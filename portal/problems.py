"""What is wrong with a file or a request, in words meant for the person who sent it."""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class Problem:
    code: str
    where: str
    message: str
    # A fatal problem refuses the file or the envelope that it is in; any other is a note.
    fatal: bool = True

    def __post_init__(self) -> None:
        # Problems quote what was sent, and PostgreSQL cannot store a NUL.
        for name in ("where", "message"):
            object.__setattr__(self, name, getattr(self, name).replace("\0", ""))

    def __str__(self) -> str:
        return f"{self.where}: {self.message}" if self.where else self.message


class BadInput(Exception):
    """Input that cannot be used as it is."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = problems

    @classmethod
    def at(cls, where: str, code: str, message: str) -> "BadInput":
        return cls(Problem(code, where, message))

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class Conflict(Exception):
    """A step that is not open as things now stand, such as answering a notice twice."""
