from measures.studies import clocks, comparison, designs, extracts, sampling

__all__ = ["clocks", "comparison", "designs", "extracts", "sampling"]
