"""The rows behind a result: a page of the very queries that its rate was summed from."""

from collections.abc import Iterator
from contextlib import contextmanager

from measures import scoring
from measures.inputs import Inputs, open_plan_data
from measures.kinds import kind_of
from measures.kinds.base import Evidence
from measures.models import Result
from portal.formats.tables.writer import csv_chunks
from portal.submissions.rows import StoreRows
from portal.submissions.store import Store


class EvidenceRows(StoreRows):
    def __init__(self, store: Store, evidence: Evidence, stratum: str) -> None:
        query = f"FROM ({evidence.query}\n) WHERE stratum = $own_stratum"
        super().__init__(store, query, evidence.order, own_stratum=stratum, **evidence.values)
        self.evidence = evidence


@contextmanager
def open_evidence(result: Result) -> Iterator[dict[str, EvidenceRows]]:
    run = result.run
    with open_plan_data(Inputs.model_validate(run.inputs), run.rulebook.rules) as data:
        question = scoring.question(data, result.measure, result.span)
        found = kind_of(result.rule).rows_behind(question)
        yield {each.key: EvidenceRows(data.store, each, result.stratum) for each in found}


def evidence_csv(result: Result, key: str) -> Iterator[str]:
    with open_evidence(result) as tables:
        if key not in tables:
            return
        columns = {
            **tables[key].evidence.columns,
            "numerator": "Numerator",
            "denominator": "Denominator",
        }
        rows = ([_plain(row[name]) for name in columns] for row in tables[key])
        yield from csv_chunks(list(columns.values()), rows)


def _plain(value: object) -> object:
    if isinstance(value, list):
        return " ".join(map(str, value))
    return int(value) if isinstance(value, bool) else value
