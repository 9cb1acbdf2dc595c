from sanctions.corrective_actions import findings

__all__ = ["findings"]
