"""A whole rulebook."""

from typing import Literal, Self

from pydantic import Field, field_validator, model_validator

from portal.rulebooks.codes import CodeSet
from portal.rulebooks.schema.deadlines import Calendar, CorrectiveAction, Deadline
from portal.rulebooks.schema.intake import EditRule, Intake
from portal.rulebooks.schema.measures import Measure
from portal.rulebooks.schema.parts import Part, Rule
from portal.rulebooks.schema.services import Service

FORMAT = 1
# The folders of portal/rulebooks/packs.
PackName = Literal["tmsis"]


class Rulebook(Part):
    format: int
    key: str = Field(pattern=r"^[a-z0-9-]+$", max_length=50)
    state: str = Field(max_length=100)
    agency: str = Field(max_length=200)
    contract: str
    include: tuple[PackName, ...] = Field(
        (), description="Rule packs, whose checks are run for monitoring beside the contract's."
    )
    calendar: Calendar
    populations: dict[str, str] = {}
    intake: Intake
    edits: dict[str, EditRule] = {}
    deadlines: dict[str, Deadline] = {}
    corrective_action: CorrectiveAction | None = None
    acceptable_circumstances: dict[str, str] = {}
    code_sets: dict[str, CodeSet] = {}
    services: dict[str, Service] = {}
    measures: dict[str, Measure] = {}
    standard_setting: Rule | None = None
    studies: dict[str, Rule] = {}
    filings: dict[str, Rule] = {}
    categories_of_service: Rule | None = None
    reconciliation: Rule | None = None
    money: dict[str, Rule] = {}
    declined_corrections: tuple[str, ...] = ()

    @field_validator("format")
    @classmethod
    def _readable(cls, version: int) -> int:
        if not 1 <= version <= FORMAT:
            raise ValueError(f"this release reads rulebooks up to format {FORMAT}")
        return version

    @field_validator("include", mode="before")
    @classmethod
    def _listed(cls, given: object) -> object:
        if isinstance(given, str):
            raise ValueError("write it as a list, such as [tmsis], or as [] for none")
        return given

    @model_validator(mode="after")
    def _references(self) -> Self:
        for key, service in self.services.items():
            for name in (n for c in service.any_of for n in c.code_sets.values()):
                if name not in self.code_sets:
                    raise ValueError(f'services.{key} names "{name}", which is not a code set')
        return self
