"""The plan, if any, for whose people the current request is being answered.

`visible_to` decides which rows a plan sees. This is for the rare row of its own that holds a figure
about other plans, which must be left out wherever the row is shown. Jobs have no viewer.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from portal.accounts.models import Membership, Plan


@dataclass(frozen=True)
class Viewer:
    plan: "Plan"
    # What has been looked up for it, kept for the rest of the request.
    remembered: dict[str, Any] = field(default_factory=dict)


_current: ContextVar[Viewer | None] = ContextVar("viewer", default=None)
current = _current.get


def become(membership: "Membership | None") -> None:
    """Call it within `acting_as`, which puts the earlier viewer back."""
    _current.set(Viewer(membership.plan) if membership and membership.plan else None)


@contextmanager
def acting_as(viewer: Viewer | None) -> Iterator[None]:
    earlier = _current.set(viewer)
    try:
        yield
    finally:
        _current.reset(earlier)


def streamed_to(viewer: Viewer, chunks: Iterable[bytes]) -> Iterator[bytes]:
    """A download reads its rows after the view has returned."""
    unread = iter(chunks)
    while True:
        with acting_as(viewer):
            chunk = next(unread, None)
        if chunk is None:
            return
        yield chunk
