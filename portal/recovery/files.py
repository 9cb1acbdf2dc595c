"""Going through a store's files, several at a time."""

from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from portal.storage import Damaged, FileStore

Done = TypeVar("Done")
MISSING, DAMAGED = "It is missing.", "It does not match its hash."


def each(
    keys: Iterable[str], work: Callable[[str], Done]
) -> tuple[dict[str, Done], dict[str, str]]:
    """The result for each sound file, and what is wrong with each other.

    Any other error, such as a store that cannot be reached, stops the work.
    """
    done: dict[str, Done] = {}
    faults: dict[str, str] = {}

    def attempt(key: str) -> None:
        try:
            done[key] = work(key)
        except Damaged:
            faults[key] = DAMAGED
        except FileNotFoundError:
            faults[key] = MISSING

    with ThreadPoolExecutor(4) as pool:
        try:
            list(pool.map(attempt, keys))
        finally:
            pool.shutdown(cancel_futures=True)
    return dict(sorted(done.items())), dict(sorted(faults.items()))


def check(store: FileStore, keys: Iterable[str]) -> tuple[dict[str, int], dict[str, str]]:
    """The size of each sound file, and what is wrong with each other."""
    return each(keys, lambda key: sum(map(len, store.read_checked(key))))


def with_owners(faults: Mapping[str, str], listed: Mapping[str, str]) -> dict[str, str]:
    return {
        key: f"{fault} Listed in {listed[key]}." if key in listed else f"{fault} Nothing lists it."
        for key, fault in faults.items()
    }
