from django.apps import AppConfig


class WebhooksConfig(AppConfig):
    name = "portal.webhooks"

    def ready(self) -> None:
        """Load the modules that register this app's jobs and receivers."""
        from portal.webhooks import receivers, tasks
