"""The base of the forms by which people take a step on a case or a sanction."""

from typing import Any

from django import forms


class StepForm(forms.Form):
    """Its fields are named for the arguments of the step's action.

    A step on a case carries the `turn` that the person saw. A sanction has no turns: its form is
    given the `sanction`, and names the proposal that the person saw if that matters.
    """

    turn = forms.IntegerField(widget=forms.HiddenInput, required=False)

    def __init__(self, *arguments: Any, sanction: Any = None, **options: Any) -> None:
        super().__init__(*arguments, **options)
        if sanction is not None:
            del self.fields["turn"]
            self.suit(sanction)

    def suit(self, sanction: Any) -> None:
        """Set the choices and the starting values."""

    def warnings(self, sanction: Any) -> list[str]:
        """Return the warnings that the person must see before taking the step."""
        return []
