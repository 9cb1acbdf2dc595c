from django.apps import AppConfig


class SubmissionsConfig(AppConfig):
    name = "portal.submissions"

    def ready(self) -> None:
        """Load the modules that register this app's jobs, receivers and rules."""
        from portal.submissions import finders, receivers, tasks
        from portal.submissions.adjudication import edit_catalog, edits, rule_writing
