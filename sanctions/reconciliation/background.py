from sanctions.reconciliation import calculations, comparisons, hand_over, outcomes

__all__ = ["calculations", "comparisons", "hand_over", "outcomes"]
