from measures import catalog, kinds, runs
from measures.standards import method

__all__ = ["catalog", "kinds", "method", "runs"]
