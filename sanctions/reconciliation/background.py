from measures import categories
from sanctions.reconciliation import calculations, outcomes

__all__ = ["calculations", "categories", "outcomes"]
