"""Categories of service: the rulebook's mapping, which gives each encounter exactly one."""

from datetime import date
from typing import Literal, Self

from pydantic import Field, model_validator

from measures.engine import services
from measures.engine.inputs import SQL, PlanData, sql
from portal.rulebooks import loading
from portal.rulebooks.schema import Cited, Part, Rulebook

Counting = Literal["claims", "days", "lines", "service_units"]


class Category(Part):
    title: str = Field(min_length=1, max_length=60)
    # The key of the rulebook's service whose claims fall here.
    service: str | None = None
    # What one unit of care is, and what people call it.
    counting: Counting = "claims"
    unit: str = "claims"


class Mapping(Cited):
    """A claim takes the first category whose service it meets, or else `otherwise`."""

    categories: dict[str, Category] = Field(min_length=1, max_length=60)
    otherwise: str

    @model_validator(mode="after")
    def _whole(self) -> Self:
        if self.otherwise not in self.categories:
            raise ValueError(f'`otherwise` names "{self.otherwise}", which is not a category')
        titles = {category.title.casefold() for category in self.categories.values()}
        if len(titles) < len(self.categories):
            raise ValueError("Two categories have the same title")
        if "total" in titles or "total" in self.categories:
            raise ValueError('"Total" is kept for the sum of the categories')
        for key, category in self.categories.items():
            if not (key.isascii() and key.isidentifier() and key.islower() and len(key) <= 40):
                raise ValueError(f'Write the key "{key}" in lower-case letters and underscores')
            if not category.service and key != self.otherwise:
                raise ValueError(f'"{key}" names no service, so no claim could fall into it')
        return self


def mapping_of(rules: Rulebook) -> Mapping:
    if rules.categories_of_service is None:
        raise ValueError("This needs `categories_of_service`, which the rulebook lacks")
    return Mapping.model_validate(rules.categories_of_service.model_dump())


def titles(rules: Rulebook) -> dict[str, str]:
    """Each category's key and name, in the rulebook's order."""
    return {key: category.title for key, category in mapping_of(rules).categories.items()}


def categorized(data: PlanData, start: date, end: date) -> str:
    """A table of `encounter`, `category` and `why`. See categorized.sql."""
    mapping = mapping_of(data.rules)
    branches = ["SELECT 0::BIGINT AS encounter, 0 AS rank, '' AS why WHERE false"]
    named = [each.service for each in mapping.categories.values() if each.service]
    for rank, category in enumerate(mapping.categories.values(), 1):
        if category.service:
            claims = services.claims_of(data, category.service, start, end, along_with=named)
            branches.append(f"SELECT encounter, {rank}, why FROM {claims}")
    return data.table(
        sql(SQL / "categorized.sql", matches=" UNION ALL ".join(branches)),
        start=start,
        end=end,
        keys=list(mapping.categories),
        otherwise=mapping.otherwise,
    )


def check_rulebook(rules: Rulebook) -> None:
    if rules.categories_of_service is None:
        return
    with loading.located("categories_of_service"):
        for key, category in mapping_of(rules).categories.items():
            if category.service and category.service not in rules.services:
                raise ValueError(f'{key} names "{category.service}", which is not a service')


loading.checks.append(check_rulebook)
