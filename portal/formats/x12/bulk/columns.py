"""X12 segments as Arrow arrays: their elements, and the loops that they belong to."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from portal.formats.staging import AND
from portal.formats.x12.scanner import ELEMENT

ONE = pa.scalar(1, pa.int32())


def for_each_value(values: pa.Array, function: Callable[[Any], Any], kind: pa.DataType) -> pa.Array:
    """Apply a Python function to an array that has few distinct values, once for each."""
    coded = values.dictionary_encode()
    return pa.array(map(function, coded.dictionary.to_pylist()), kind).take(coded.indices)


def places_of(chosen: pa.Array) -> pa.Array:
    return pc.indices_nonzero(chosen).cast(pa.int32())


def every_place(count: int) -> pa.Array:
    return places_of(pa.repeat(True, count))


def is_blank(values: pa.Array) -> pa.Array:
    return pc.equal(values, "")


class Segments:
    """Some of the segments in `text`, in order. `places` are their indexes there."""

    def __init__(self, text: pa.Array, places: pa.Array) -> None:
        self.text, self.places = text, places

    def __len__(self) -> int:
        return len(self.places)

    @cached_property
    def whole(self) -> pa.DictionaryArray:
        """Most segments are repeated many times, so each is split only once."""
        return self.text.take(self.places).dictionary_encode()

    @cached_property
    def _split(self) -> pa.ListArray:
        return pc.split_pattern(self.whole.dictionary, ELEMENT)

    @property
    def elements(self) -> pa.ListArray:
        return self._split.take(self.whole.indices)

    @cached_property
    def lengths(self) -> tuple[int, int]:
        """The fewest elements that any segment has, and the most. Its tag counts as one."""
        fewest, most = pc.min_max(self._split.value_lengths()).as_py().values()
        return fewest or 0, most or 0

    def __getitem__(self, number: int) -> pa.Array:
        """Return one element of each segment. One that is left off the end reads as empty."""
        if not self:
            return self.text[:0]
        offsets, values = self._split.offsets, self._split.values
        at = pc.add(offsets[:-1], pa.scalar(number, pa.int32()))
        if number < self.lengths[0]:
            return values.take(at).take(self.whole.indices)
        at = pc.if_else(pc.less(at, offsets[1:]), at, None)
        return values.take(at).fill_null("").take(self.whole.indices)

    def where(self, chosen: pa.Array) -> "Segments":
        return Segments(self.text, self.places.filter(chosen))


# Segments, and a value from each of them. A null is no value.
Values = tuple[Segments, pa.Array]


class Loops:
    """The loops of one kind. Each reaches from the segment that starts it to the next one's."""

    def __init__(self, starts: Segments, report: Callable[[Segments], None]) -> None:
        self.starts, self._report = starts, report

    def __len__(self) -> int:
        return len(self.starts)

    @cached_property
    def at_each_place(self) -> pa.Array:
        last = len(self.starts.text) - 1
        return pc.fill_null_forward(pc.inverse_permutation(self.starts.places, max_index=last))

    def around(self, segments: Segments) -> pa.Array:
        """Return the index of the loop that each segment is in."""
        return self.at_each_place.take(segments.places)

    def have(self, segments: Segments) -> pa.Array:
        """Return, for each loop, whether one of the segments is in it."""
        return pc.inverse_permutation(self.around(segments), max_index=len(self) - 1).is_valid()

    def pick(
        self, segments: Segments, *columns: pa.Array, required: bool = False
    ) -> list[pa.Array]:
        """Return columns that have a row for each segment as columns with a row for each loop.

        A segment that repeats in its loop is reported, as is a loop that lacks a `required` one.
        """
        if not segments:
            if required:
                self._report(self.starts)
            return [pa.nulls(len(self), column.type) for column in columns]
        loops = self.around(segments)
        repeats = pc.equal(loops[1:], loops[:-1])
        if repeats.true_count:
            self._report(Segments(segments.text, segments.places[1:].filter(repeats)))
        elif len(segments) == len(self):
            return list(columns)
        rows = pc.inverse_permutation(loops, max_index=len(self) - 1)
        if required:
            self._report(self.starts.where(rows.is_null()))
        return [column.take(rows) for column in columns]

    def joined(self, *sources: Values) -> pa.Array:
        """Return each loop's values in the order of their segments, as a field that repeats."""
        filled = [
            (segments, values) for segments, values in sources if values.null_count < len(values)
        ]
        if not filled:
            return pa.nulls(len(self), pa.string())
        places = pa.concat_arrays(
            [each.places.filter(values.is_valid()) for each, values in filled]
        )
        values = pa.concat_arrays([values.drop_null() for _, values in filled])
        if len(filled) > 1:
            order = pc.array_sort_indices(places)
            places, values = places.take(order), values.take(order)
        runs = pc.run_end_encode(self.at_each_place.take(places))
        offsets = pa.concat_arrays([pa.array([0], pa.int32()), runs.run_ends])
        text = pc.binary_join(pa.ListArray.from_arrays(offsets, values), AND)
        return pc.scatter(text, runs.values, max_index=len(self) - 1)


def with_colons(*parts: pa.Array | str) -> pa.Array:
    return pc.binary_join_element_wise(*parts, ":")
