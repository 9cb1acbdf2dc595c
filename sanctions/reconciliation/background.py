from sanctions.reconciliation import calculations, comparisons, cost_reports, hand_over, outcomes

__all__ = ["calculations", "comparisons", "cost_reports", "hand_over", "outcomes"]
