from sanctions.corrective_actions import clock, following

__all__ = ["clock", "following"]
