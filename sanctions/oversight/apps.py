from django.apps import AppConfig


class OversightConfig(AppConfig):
    name = "sanctions.oversight"

    def ready(self) -> None:
        """Load the modules that register this app's jobs and receivers."""
        from sanctions.oversight import finders, receivers, tasks
