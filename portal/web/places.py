from dataclasses import dataclass

from django.urls import reverse


@dataclass(frozen=True)
class Place:
    """A page with no object of its own, for a form to lead back to."""

    title: str
    route: str

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse(self.route)
