"""The distinct values of a stored column, taken from Parquet's dictionaries without reading its rows."""

from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from portal import cores


def values_in(
    paths: Iterable[Path], columns: Iterable[str], dated_by: str, start: date, end: date
) -> dict[str, list[str]]:
    """Return all the values that each text column has within the dates, and perhaps some others.

    A column may hold lists of text.
    """
    found: dict[str, list[pa.Array]] = {name: [pa.array([], pa.string())] for name in columns}

    def read(path: Path) -> list[tuple[str, pa.Array]]:
        return list(_dictionaries(path, list(found), dated_by, start, end))

    with ThreadPoolExecutor(cores.for_one_job()) as threads:
        for of_file in threads.map(read, paths):
            for name, values in of_file:
                found[name].append(values)
        distinct = threads.map(lambda parts: pa.chunked_array(parts).unique(), found.values())
        return {name: values.to_pylist() for name, values in zip(found, distinct, strict=True)}


def _dictionaries(
    path: Path, columns: list[str], dated_by: str, start: date, end: date
) -> Iterator[tuple[str, pa.Array]]:
    metadata = pq.read_metadata(path)
    leaves = {
        metadata.schema.column(at).path.split(".")[0]: at for at in range(metadata.num_columns)
    }
    as_codes = [metadata.schema.column(leaves[name]).path for name in columns]
    with pq.ParquetFile(path, metadata=metadata, read_dictionary=as_codes) as file:
        for number in range(metadata.num_row_groups):
            group = metadata.row_group(number)
            days = group.column(leaves[dated_by]).statistics
            if days and days.has_min_max and (days.max < start or days.min > end):
                continue
            for name in columns:
                for values in _values_of(file, number, name, group.column(leaves[name])):
                    yield name, values


def _values_of(
    file: pq.ParquetFile, group: int, name: str, chunk: pq.ColumnChunkMetaData
) -> Iterable[pa.Array]:
    """The first rows come with the whole dictionary, if the writer's own count of it agrees."""
    statistics = chunk.statistics
    count = statistics.distinct_count if statistics and chunk.has_dictionary_page else None
    for batch in file.iter_batches(256 if count else 65_536, [group], [name], use_threads=False):
        column = batch.column(0)
        values = (column.values if pa.types.is_list(column.type) else column).dictionary
        if len(values) == count:
            yield values
            return
        if len(values):
            yield values
