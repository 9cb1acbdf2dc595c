from django.apps import AppConfig


class ValidationReportsConfig(AppConfig):
    name = "measures.validation_reports"

    def ready(self) -> None:
        """Load the modules that register this app's jobs and receivers."""
        from measures.validation_reports import receivers, tasks
