from django.apps import AppConfig


class SearchConfig(AppConfig):
    name = "portal.search"

    def ready(self) -> None:
        """Register the search for plans. Every other app registers its own."""
        from portal.search import finders
