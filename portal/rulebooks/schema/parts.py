"""What every part of a rulebook is built from."""

from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from portal.rulebooks.examples.schema import RuleExample

ClaimType = Literal["professional", "institutional", "dental", "pharmacy"]
Days = Annotated[int, Field(ge=0, le=3660)]


class Part(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)


class Cited(Part):
    """A rule that names its clause, or says that it is an assumption, or both."""

    source: str = ""
    assumption: str = ""

    @model_validator(mode="after")
    def _cited(self) -> Self:
        if not (self.source or self.assumption):
            raise ValueError("give the clause in `source`, or explain an `assumption`")
        return self


class Rule(Cited):
    """A rule whose further keys are checked by the part of the product that applies it."""

    model_config = ConfigDict(extra="allow", frozen=True, defer_build=True)

    # No result depends on them, so they are left out wherever rules are dumped and compared.
    examples: tuple[RuleExample, ...] = Field(
        (),
        max_length=50,
        exclude=True,
        description="Named examples of a measure, an edit or a money rule, run before publishing.",
    )

    @property
    def parameters(self) -> dict[str, Any]:
        return self.model_extra or {}
