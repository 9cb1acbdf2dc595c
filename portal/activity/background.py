from portal.activity import chain, reminders

__all__ = ["chain", "reminders"]
