from sanctions.corrective_actions.models.caps import Cap, CapVersion, Milestone
from sanctions.corrective_actions.models.cases import Case, Draft, Entry, Matter
from sanctions.corrective_actions.models.exceptions import ExceptionRequest
from sanctions.corrective_actions.models.notices import Answer, Finding, Notice
from sanctions.corrective_actions.models.numbers import Numbered, NumberSeries

__all__ = [
    "Answer",
    "Cap",
    "CapVersion",
    "Case",
    "Draft",
    "Entry",
    "ExceptionRequest",
    "Finding",
    "Matter",
    "Milestone",
    "Notice",
    "NumberSeries",
    "Numbered",
]
