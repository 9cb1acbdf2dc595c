from importlib import import_module

from django.apps import AppConfig
from django.utils.module_loading import autodiscover_modules


class ActivityConfig(AppConfig):
    name = "portal.activity"

    def ready(self) -> None:
        import_module("portal.activity.schedule")
        import_module("portal.activity.failures")
        # Each app's `background` module imports its job handlers and signal receivers.
        autodiscover_modules("background")
