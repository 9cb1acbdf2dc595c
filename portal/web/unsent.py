"""What a person typed into a form that never reached its view, so that an error page can give it back."""

from dataclasses import dataclass

from django.core.exceptions import BadRequest, SuspiciousOperation
from django.http import HttpRequest, UnreadablePostError
from django.http.multipartparser import MultiPartParserError

TOKEN = "csrfmiddlewaretoken"


@dataclass(frozen=True)
class Unsent:
    fields: list[tuple[str, str]]
    # A page cannot fill a file input, so such a form cannot be sent again from the error page.
    had_files: bool

    @property
    def texts(self) -> list[str]:
        """The values that are writing, as against choices, dates and ids."""
        return [value for _, value in self.fields if len(value.split()) > 1]


def unsent_in(request: HttpRequest) -> Unsent | None:
    """Only for a form of ours. Another site's must never be shown, or offered for sending."""
    if request.method != "POST" or request.headers.get("Sec-Fetch-Site") != "same-origin":
        return None
    try:
        posted = request.POST
    except (BadRequest, MultiPartParserError, SuspiciousOperation, UnreadablePostError):
        return None
    if TOKEN not in posted or any("password" in name for name in posted):
        return None
    fields = [(name, value) for name in posted if name != TOKEN for value in posted.getlist(name)]
    return Unsent(fields, bool(request.FILES))
