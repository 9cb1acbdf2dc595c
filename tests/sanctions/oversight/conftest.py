from tests.sanctions.corrective_actions.conftest import (  # noqa: F401
    _letters_are_printed_only_where_they_are_read,
    printer,
)
