"""Corrections to the shipped rulebooks, for a state that adopted one before they were made."""

from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path

from portal.rulebooks import documents, loading, plain
from portal.rulebooks.documents import Document
from portal.rulebooks.schema import Part


class Corrected(Part):
    place: tuple[str, ...]
    source: str


class Correction(Part):
    """corrections.yaml says when one is offered."""

    title: str
    why: str
    rules: tuple[Corrected, ...]
    setting: str
    taken: str
    # The value that holds while the setting is absent. Writing it down ends the offer.
    declined: str
    unless: tuple[tuple[str, ...], ...] = ()

    def _unsettled(self, document: Document) -> Iterator[Document]:
        for each in self.rules:
            rule = document
            for step in each.place:
                rule = rule.get(step) or {}
            if rule.get("source") == each.source and self.setting not in rule:
                yield rule

    def is_open_in(self, document: Document) -> bool:
        if not any(self._unsettled(document)):
            return False
        paths = [path for path, _ in plain.leaves(document)]
        return not any(path[: len(place)] == place for place in self.unless for path in paths)

    def settle(self, document: Document, *, take: bool) -> None:
        for rule in self._unsettled(document):
            rule[self.setting] = self.taken if take else self.declined
            if take:
                rule["assumption"] = f"{rule.get('assumption', '')} {self.why}".strip()


@lru_cache(maxsize=64)
def open_in(text: str) -> dict[str, Correction]:
    """By key, those that the rulebook has neither taken nor declined."""
    listed = loading.document_of(Path(__file__).with_suffix(".yaml").read_text(encoding="utf-8"))
    document = documents.read(text)
    found = {key: Correction.model_validate(each) for key, each in listed.items()}
    return {key: each for key, each in found.items() if each.is_open_in(document)}
