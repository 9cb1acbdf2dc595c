"""CMS's data-quality checks, run for each plan and month apart from the contract's scorecard."""
