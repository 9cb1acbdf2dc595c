from django.apps import AppConfig


class MeasuresConfig(AppConfig):
    name = "measures"

    def ready(self) -> None:
        """Load the modules that register this app's jobs, receivers and rules."""
        from measures import finders, kinds, receivers, tasks
        from measures.engine import catalog
        from measures.scorecards import rule_writing
        from measures.standards import method
