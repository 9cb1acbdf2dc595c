from django.apps import AppConfig


class FilingsConfig(AppConfig):
    name = "measures.filings"

    def ready(self) -> None:
        """Load the modules that register this app's jobs, receivers and rules."""
        from measures.filings import receivers, rules, state_records, tasks
        from measures.filings.actions import claims_files
        from measures.kinds.quality.base import check_periods
        from portal.navigation import structure
        from portal.rulebooks import loading

        loading.checks += [check_periods, rules.check_rulebook]
        structure.feature_finders.append(rules.pages_called_for)
