from portal.submissions import edits, intake, pends

__all__ = ["edits", "intake", "pends"]
