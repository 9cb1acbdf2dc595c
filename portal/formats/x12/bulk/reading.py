"""Stage the claims of several pieces: the ordinary ones in bulk, and then the odd ones."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import accumulate
from pathlib import Path

import pyarrow as pa
import pyarrow.compute as pc

from portal.formats import staging
from portal.formats.encodings import decode
from portal.formats.x12.bulk.claim_columns import ClaimColumns
from portal.formats.x12.bulk.columns import Segments, places_of
from portal.formats.x12.bulk.line_columns import LineColumns
from portal.formats.x12.bulk.outline import Outline
from portal.formats.x12.claims import ClaimParser, SetFacts
from portal.formats.x12.pieces import Piece
from portal.formats.x12.scanner import TERMINATOR

_FIRST_LEVEL = re.compile(rb"\nHL\x1d(?P<of_provider>[^\x1d\n]*\x1d[^\x1d\n]*\x1d20[\x1d\n])?")


def parse_in_bulk(pieces: list[Piece], first_claim: int, folder: Path) -> list[SetFacts]:
    """Do what `parse_pieces` does. Returns nothing, and writes nothing, where only that can."""
    part = staging.Part()
    parsers, texts, first_positions = [], [], []
    for piece in pieces:
        whole = piece.context + piece.body
        level = _FIRST_LEVEL.search(whole)
        if not level or not level["of_provider"]:
            return []
        heading = decode(whole[: level.start()]).split(TERMINATOR)[1:]
        parser = ClaimParser(piece, part, 0)
        parser.read(heading, 2)
        parser.end_heading()
        parsers.append(parser)
        text = memoryview(whole)[level.start() + 1 :]
        texts.append(text if whole.isascii() else decode(bytes(text)).encode())
        first_positions.append(piece.first_position + len(heading) - piece.context.count(b"\n"))
    alike = {(p.piece.kind, frozenset(p.piece.plan_ids or p.submitter)) for p in parsers}
    if len(alike) > 1 or any(parser.facts.errors for parser in parsers):
        return []

    task = _Task(
        parsers,
        pc.split_pattern(pa.array(texts, pa.binary()).view(pa.string()), TERMINATOR),
        first_positions,
    )
    tables = task.read(*alike.pop(), first_claim, part)
    # Where a set is broken, what one loop is told depends on the loops around it.
    if not tables or any(parser.facts.errors for parser in parsers):
        return []
    staging.write_part(tables, folder)
    return [parser.facts for parser in parsers]


class _Task:
    def __init__(
        self, parsers: Sequence[ClaimParser], pieces: pa.ListArray, first_positions: Sequence[int]
    ) -> None:
        self.parsers, self.outline = parsers, Outline(pieces.values)
        self.piece_starts = [0, *accumulate(pieces.value_lengths().to_pylist())]
        self.piece_at = pc.list_parent_indices(pieces)
        # What a segment's index lacks of its position in its transaction set.
        self.shifts = [a - b for a, b in zip(first_positions, self.piece_starts, strict=False)]

    def _by_piece(self, values: Sequence[int], segments: Segments) -> pa.Array:
        return pa.array(values, pa.int32()).take(self.piece_at.take(segments.places))

    def _positions(self, segments: Segments) -> pa.Array:
        return pc.add(segments.places, self._by_piece(self.shifts, segments))

    def read(
        self, kind: str, own_ids: frozenset[str], first_claim: int, part: staging.Part
    ) -> dict[str, pa.Table]:
        outline = self.outline
        claims, lines = outline.loops("claim", "CLM"), outline.loops("line", "LX")
        if not lines or pc.and_(outline.odd_levels(), outline.is_provider).true_count:
            return {}
        of_claims = ClaimColumns(outline, claims, kind, own_ids)
        of_lines = LineColumns(outline, lines, of_claims)
        is_odd = outline.odd_levels()
        if pc.and_(is_odd, outline.is_provider).true_count:
            return {}

        before = pc.search_sorted(outline.every_claim.places, claims.starts.places)
        numbers = pc.add(before, first_claim).cast(pa.int32())
        units = self._by_piece([parser.piece.unit for parser in self.parsers], claims.starts)
        claim_keys = {"n": numbers, "unit": units, "position": self._positions(claims.starts)}
        line_keys = {
            "n": numbers.take(claims.around(lines.starts)),
            "position": self._positions(of_lines.services),
        }
        tables = {
            "claims": staging.table_of("claims", claim_keys | of_claims.columns),
            "lines": staging.table_of("lines", line_keys | of_lines.columns),
        }
        if not is_odd.true_count:
            return tables
        self._read_plainly(places_of(is_odd).to_pylist(), first_claim)
        for name, loops in (("claims", claims), ("lines", lines)):
            kept = tables[name].filter(pc.invert(is_odd.take(outline.levels.around(loops.starts))))
            tables[name] = pa.concat_tables([kept, part.table(name)]).sort_by("n")
        return tables | {"faults": part.table("faults")}

    def _read_plainly(self, odd_levels: Sequence[int], first_claim: int) -> None:
        """Give the plain parser each of these subscribers' loops, after its provider's."""
        outline, last_provider = self.outline, None
        starts = [*outline.levels.starts.places.to_pylist(), len(outline.text)]
        providers = places_of(outline.is_provider).to_pylist()
        claims = outline.every_claim.places.to_pylist()
        for subscriber in odd_levels:
            provider = providers[bisect_right(providers, subscriber) - 1]
            piece = bisect_right(self.piece_starts, starts[subscriber]) - 1
            for level in (subscriber,) if provider == last_provider else (provider, subscriber):
                start, end = starts[level : level + 2]
                self.parsers[piece].read_apart(
                    outline.text[start:end].to_pylist(),
                    start + self.shifts[piece],
                    first_claim - 1 + bisect_left(claims, start),
                )
            last_provider = provider
