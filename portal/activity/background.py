from portal.activity import reminders

__all__ = ["reminders"]
