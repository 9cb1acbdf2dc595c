from django.apps import AppConfig


class FederalChecksConfig(AppConfig):
    name = "measures.federal_checks"

    def ready(self) -> None:
        """Load the modules that register this app's jobs and receivers."""
        from measures.federal_checks import receivers, tasks
