"""What an installation that holds real records refuses to start with."""

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.db import DatabaseError

from portal.accounts.models import State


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
