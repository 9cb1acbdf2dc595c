from measures import categories

__all__ = ["categories"]
