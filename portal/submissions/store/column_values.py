"""The distinct values of a stored column, taken from Parquet's dictionaries without reading its rows."""

from collections.abc import Iterable
from datetime import date
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq


def values_in(
    paths: Iterable[Path], columns: Iterable[str], dated_by: str, start: date, end: date
) -> dict[str, list[str]]:
    """Return all the values that each text column has within the dates, and perhaps some others.

    A column may hold lists of text.
    """
    found: dict[str, list[pa.Array]] = {name: [pa.array([], pa.string())] for name in columns}
    for path in paths:
        metadata = pq.read_metadata(path)
        leaves = {
            metadata.schema.column(at).path.split(".")[0]: at for at in range(metadata.num_columns)
        }
        as_codes = [metadata.schema.column(leaves[name]).path for name in found]
        with pq.ParquetFile(path, metadata=metadata, read_dictionary=as_codes) as file:
            for number in range(metadata.num_row_groups):
                group = metadata.row_group(number)
                days = group.column(leaves[dated_by]).statistics
                if days and days.has_min_max and (days.max < start or days.min > end):
                    continue
                for name, values in found.items():
                    values += _values_of(file, number, name, group.column(leaves[name]))
    return {name: pa.chunked_array(values).unique().to_pylist() for name, values in found.items()}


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
