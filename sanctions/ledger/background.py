"""Imported at start-up, for its jobs, receivers, rulebook check and calculations."""

from sanctions.ledger import calculations, catalog, refreshing, score, trials  # noqa: F401
