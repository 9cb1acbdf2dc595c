"""Where something stands in its process, for parts/step_indicator.html."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Stages:
    labels: Sequence[str]
    # The one that is under way, or nothing once the process has ended.
    current: str = ""

    @property
    def position(self) -> int:
        """Return the number of the current stage, from 1. After the end, that is one past the last."""
        return (self.labels.index(self.current) if self.current else len(self.labels)) + 1
