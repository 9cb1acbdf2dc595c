from portal.registry import reference, validation

__all__ = ["reference", "validation"]
