"""The words of the API's reference, which are kept in api_reference/, one file to a subject."""

from functools import cache
from pathlib import Path
from typing import Literal

import yaml
from pydantic import BaseModel, ConfigDict

from portal.accounts.roles import Permission
from portal.accounts.tokens import collection_of

_FOLDER = Path(__file__).with_name("api_reference")


class Subject(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    title: str
    description: str
    # What each collection holds, by its name under /api/v1/.
    collections: dict[str, str] = {}
    # Who has any use for a collection, if not everyone. It shapes the index, and guards nothing.
    needs: dict[str, Permission | Literal["state"]] = {}
    # For a route with no docstring, by its method and its path under /api/v1/.
    operations: dict[str, str] = {}
    # For a field with no help_text. A key names one object of the schema, or several.
    fields: dict[str, dict[str, str]] = {}


# Keeps a collection in the reference until it is given a subject.
OTHER = Subject(title="Other", description="Collections that belong to no other subject.")


@cache
def subjects() -> list[Subject]:
    files = sorted(_FOLDER.glob("[0-9]*.yaml"))
    return [Subject.model_validate(yaml.safe_load(file.read_text("utf-8"))) for file in files]


@cache
def common_fields() -> dict[str, str]:
    """Return the descriptions of the fields that mean the same in every object."""
    return yaml.safe_load((_FOLDER / "common-fields.yaml").read_text("utf-8"))


def collection_at(path: str) -> str:
    return collection_of(path) or "index"


def subject_of(collection: str) -> Subject:
    return next((each for each in subjects() if collection in each.collections), OTHER)
