from django.apps import AppConfig


class DataQualityConfig(AppConfig):
    name = "measures.data_quality"

    def ready(self) -> None:
        """Load the modules that register this app's jobs and receivers."""
        from measures.data_quality import receivers, tasks
