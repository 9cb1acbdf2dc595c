"""The columns and filters of the list of editions."""

from portal.reference_data.code_lists.forms import LIST_CHOICES
from portal.reference_data.models import CodeListEdition
from portal.web.lists import Choice, Column, Listing


class EditionList(Listing):
    title = "Editions"
    columns = [
        Column("List", lambda edition: edition.title, sort="code_list"),
        Column("First day", "first_day"),
        Column("Last day", "last_day"),
        Column("Codes", "codes", number=True),
        Column("Layout", "layout", export_only=True),
        Column("Status", "status"),
        Column("File", "source__name"),
    ]
    code_list = Choice(label="List", choices=LIST_CHOICES)
    status = Choice(choices=CodeListEdition.Status.choices)
