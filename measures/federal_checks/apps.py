from django.apps import AppConfig


class FederalChecksConfig(AppConfig):
    name = "measures.federal_checks"
