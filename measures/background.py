from measures import kinds, runs
from measures.standards import method

__all__ = ["kinds", "method", "runs"]
