from django.apps import AppConfig


class RejectionsConfig(AppConfig):
    name = "portal.rejections"

    def ready(self) -> None:
        """Load the module that registers this app's job."""
        from portal.rejections import tasks
