from django.apps import AppConfig


class LedgerConfig(AppConfig):
    name = "sanctions.ledger"

    def ready(self) -> None:
        """Load the modules that register this app's jobs, receivers and rules."""
        from sanctions.ledger import (
            calculations,
            catalog,
            formula_calculation,
            receivers,
            rule_writing,
            tasks,
        )
        from sanctions.ledger.evaluation import score
        from sanctions.ledger.reports import encounter_clauses
