from measures import kinds, runs

__all__ = ["kinds", "runs"]
