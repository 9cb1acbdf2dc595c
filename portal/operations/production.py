"""What an installation that holds real records refuses to start with, or warns of."""

import logging

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.db import DatabaseError

from portal.accounts.models import State

log = logging.getLogger("planwatch.settings")


def refuse_demo_accounts() -> None:
    """Their passwords and tokens are written to a file in the clear."""
    if not settings.PRODUCTION:
        return
    try:
        demos = list(State.unscoped.filter(synthetic=True).values_list("name", flat=True))
    except DatabaseError:  # there are no tables yet, or the command will say what is wrong
        return
    if demos:
        raise ImproperlyConfigured(
            "Planwatch will not start in production. Its database has the demo's accounts "
            f"({', '.join(sorted(demos))}). Use an empty database."
        )


def warn_of_omissions() -> None:
    """Planwatch runs without these, but their absence is more often an oversight than a choice."""
    if not settings.PRODUCTION:
        return
    if not settings.DATABASE_IS_NAMED:
        log.warning(
            "DATABASE_URL is not set, so records go to SQLite in %s, where no other machine sees "
            "them. Set it to PostgreSQL's address, or to sqlite:/// and that path if you mean it.",
            settings.DATABASES["default"]["NAME"],
        )
    if not settings.VIRUS_SCANNER:
        log.warning("PLANWATCH_VIRUS_SCANNER is not set, so uploads are not scanned for viruses.")
