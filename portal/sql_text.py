"""SQL as text: its statements, the names that each one uses, and the parts that only some need."""

import re
import threading
from collections.abc import Collection
from dataclasses import dataclass
from functools import cache, lru_cache
from pathlib import Path

import duckdb

NO_EXTENSIONS = {"autoinstall_known_extensions": False, "autoload_known_extensions": False}
_PARSING = threading.Lock()
# Strings and comments are matched only so that the words in them are passed over.
_WORD = re.compile(r"""'[^']*'|--.*|"([^"]*)"|(\w+)(\s*\()?""")
_CREATED = re.compile(
    r"^\s*CREATE (?:OR REPLACE )?(?:TEMP )?(TABLE|VIEW|MACRO) (\w+)", re.MULTILINE
)
_OPTIONAL = re.compile(r"^ *-- if (\w+(?: or \w+)*)\n(.*?)^ *-- end\n", re.MULTILINE | re.DOTALL)


@dataclass(frozen=True)
class Statement:
    parsed: duckdb.Statement
    parameters: tuple[str, ...]
    # Each word in it. A word that is called, as a macro is, is also there with "()" after it.
    names: frozenset[str]
    # What it creates, written as in `names`.
    creates: str


def statements_of(sql: str | Path) -> list[Statement]:
    return _parsed(_text_of(sql))


def parts_for(sql: str | Path, needs: Collection[str]) -> str:
    """Leave out each block from `-- if a or b` to `-- end` of which no word is among the needs.

    DuckDB takes far longer to plan an expression than to work it out for a small file.
    """
    return _OPTIONAL.sub(
        lambda block: block[2] if any(word in needs for word in block[1].split(" or ")) else "",
        _text_of(sql),
    )


def _text_of(sql: str | Path) -> str:
    return sql.read_text(encoding="utf-8") if isinstance(sql, Path) else sql


@lru_cache(maxsize=2000)
def _parsed(sql: str) -> list[Statement]:
    """Parsing is a tenth of a small file's cost, and a statement belongs to no one database."""
    with _PARSING:
        return [_described(each) for each in _parser().extract_statements(sql)]


def _described(parsed: duckdb.Statement) -> Statement:
    words = _WORD.findall(parsed.query)
    names = {quoted or word for quoted, word, _ in words}
    names |= {f"{word}()" for _, word, call in words if call}
    created = _CREATED.search(parsed.query)
    creates = "" if not created else f"{created[2]}()" if created[1] == "MACRO" else created[2]
    return Statement(parsed, tuple(parsed.named_parameters), frozenset(names), creates)


@cache
def _parser() -> duckdb.DuckDBPyConnection:
    return duckdb.connect(config={"threads": 1, **NO_EXTENSIONS})
