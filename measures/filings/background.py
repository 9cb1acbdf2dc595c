from measures.filings import claims_files, claims_filings, later_years, rules, state_records
from measures.kinds.quality.base import check_periods
from portal.rulebooks import loading

loading.checks += [check_periods, rules.check_rulebook]

__all__ = ["claims_files", "claims_filings", "later_years", "state_records"]
