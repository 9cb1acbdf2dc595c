"""Find the loop of every segment of an 837, and the segments that are out of the ordinary."""

from itertools import accumulate

import pyarrow as pa
import pyarrow.compute as pc

from portal.formats.x12.bulk.columns import ONE, Loops, Segments, for_each_value, places_of
from portal.formats.x12.claims import PASSED_OVER
from portal.formats.x12.scanner import ELEMENT

# The segments that may come next in each loop. "NM1" stands for every name that no loop lists with
# its qualifier, and so on. Those that the reader takes no value from have none in the plain parser.
_NEXT_LEVEL = "HL*20 HL*22"
_ORDINARY = {
    "provider": "PRV NM1*85",
    "billing name": f"N4 REF NM1 {_NEXT_LEVEL}",
    "pay-to name": f"N4 REF NM1 {_NEXT_LEVEL}",
    "subscriber": f"SBR NM1*IL DMG NM1*PR NM1 N4 REF CLM {_NEXT_LEVEL}",
    "claim": "DTP*472 DTP*435 DTP*096 DTP*050 DTP CL1 CN1 AMT*F5 AMT REF*F8 REF HI HCP"
    f" NM1*82 NM1*77 NM1*DN NM1 PRV N4 SBR {_NEXT_LEVEL}",
    "payer": "CAS AMT*D AMT NM1*IL NM1*PR NM1*82 NM1*77 NM1*DN NM1*85 NM1 N4 DMG DTP*573"
    f" REF*F8 REF LX {_NEXT_LEVEL}",
    "line": "SV1 SV2 SV3 TOO DTP*472 DTP CN1 REF*XZ REF AMT HCP LIN NM1*82 NM1*77 NM1*DN NM1 PRV N4"
    f" SVD LX CLM {_NEXT_LEVEL}",
    "line payment": f"CAS DTP*573 AMT LX CLM {_NEXT_LEVEL}",
}
_LOOPS = list(_ORDINARY)
_QUALIFIED = ("NM1", "REF", "DTP", "AMT")
# The plain parser acts on these too, so they must not pass for any other name.
_NEVER_ORDINARY = ("NM1*41", "NM1*QC", "HL", "unknown")
_LISTED = {name for names in _ORDINARY.values() for name in names.split()}
_NAMES = sorted({*_LISTED, *_NEVER_ORDINARY, "passed over"})
_NUMBERS = {name: number for number, name in enumerate(_NAMES)}
_NUMBERS |= dict.fromkeys(PASSED_OVER - _LISTED, _NUMBERS["passed over"])
_NUMBERS["DTP*434"] = _NUMBERS["DTP*472"]

# The loop that a segment starts: at any level, and then at a provider's or a claim's only.
_LEVELS = {"HL*20": "provider", "HL*22": "subscriber", "CLM": "claim"}
_STARTS = {
    "provider": {"NM1*85": "billing name", "NM1": "pay-to name"},
    "claim": {"SBR": "payer", "LX": "line", "SVD": "line payment"},
}
_KIND = pa.int16()


def _key(loop: str, name: str) -> int:
    return _LOOPS.index(loop) * len(_NAMES) + _NUMBERS[name]


def _first_key(loop: str | None) -> int | None:
    return None if loop is None else _key(loop, _NAMES[0])


# Each of these is looked up by a name's number, or by a key, which adds the loop's first key to it.
_LEVEL_OF = pa.array([_first_key(_LEVELS.get(name)) for name in _NAMES], _KIND)
_START_OF = pa.array(
    [_first_key((_LEVELS | _STARTS.get(loop, {})).get(name)) for loop in _LOOPS for name in _NAMES],
    _KIND,
)
_IS_ODD = pa.array(
    [name not in (*_ORDINARY[loop].split(), "passed over") for loop in _LOOPS for name in _NAMES]
)
_IS_QUALIFIED = pa.array([name in _QUALIFIED for name in _NAMES])


def _number_of_tag(start: bytes) -> int:
    tag, has_elements, _ = start.decode("latin-1").partition(ELEMENT)
    return _NUMBERS.get(tag if has_elements else "", _NUMBERS["unknown"])


def _number_of_qualified(start: bytes) -> int:
    tag, qualifier, *_ = start.decode("latin-1").split(ELEMENT)
    return _NUMBERS.get(f"{tag}*{qualifier}", _NUMBERS[tag])


def _number_of_level(level: str) -> int:
    return _NUMBERS.get(f"HL*{level}", _NUMBERS["HL"])


def _names_of(text: pa.Array) -> pa.Array:
    starts = pc.binary_slice(text.view(pa.binary()), 0, 8)
    names = for_each_value(pc.binary_slice(starts, 0, 4), _number_of_tag, _KIND)
    qualified = _IS_QUALIFIED.take(names)
    closer = for_each_value(starts.filter(qualified), _number_of_qualified, _KIND)
    names = pc.replace_with_mask(names, qualified, closer)
    is_level = pc.equal(names, pa.scalar(_NUMBERS["HL"], _KIND))
    levels = for_each_value(Segments(text, places_of(is_level))[3], _number_of_level, _KIND)
    return pc.replace_with_mask(names, is_level, levels)


class Outline:
    """`text` is the segments of one or more transaction sets, without their headings.

    A level is a billing provider's loop, or a subscriber's with its patients and claims.
    """

    def __init__(self, text: pa.Array) -> None:
        self.text, names = text, _names_of(text)
        level_starts = _LEVEL_OF.take(names)
        levels = pc.fill_null_forward(level_starts)
        loops = pc.fill_null_forward(_START_OF.take(pc.add(levels, names)))
        self.every_claim = self._where(pc.equal(level_starts, _first_key("claim")))
        self.levels = Loops(self._where(pc.less(level_starts, _first_key("claim"))), self.report)
        self.is_provider = pc.equal(level_starts.take(self.levels.starts.places), 0)
        # Each segment is judged in the loop of the one before it.
        before_odd = places_of(_IS_ODD.take(pc.add(loops[:-1], names[1:])))
        self._odd = [pc.add(before_odd, ONE)]

        keys = pc.add(loops, names)
        if len(before_odd):
            is_left_out = self.odd_levels().take(self.levels.at_each_place)
            keys = pc.if_else(is_left_out, pa.scalar(len(_IS_ODD), _KIND), keys)
        self._by_key = pc.array_sort_indices(keys).cast(pa.int32())
        found, counts = (each.to_pylist() for each in keys.value_counts().flatten())
        count_of = dict(zip(found, counts, strict=True))
        self._starts = [0, *accumulate(count_of.get(key, 0) for key in range(len(_IS_ODD)))]

    def _where(self, chosen: pa.Array) -> Segments:
        return Segments(self.text, places_of(chosen))

    def segments(self, loop: str, name: str) -> Segments:
        """Return the segments of that name in such loops, leaving out levels that are odd in form."""
        key = _key(loop, name)
        return Segments(self.text, self._by_key[self._starts[key] : self._starts[key + 1]])

    def loops(self, loop: str, start: str) -> Loops:
        return Loops(self.segments(loop, start), self.report)

    def report(self, segments: Segments) -> None:
        """Leave the levels of these segments to the plain parser."""
        self._odd.append(segments.places)

    def odd_levels(self) -> pa.Array:
        """Return, for each level, whether anything in it has been reported."""
        return self.levels.have(Segments(self.text, pa.concat_arrays(self._odd)))
