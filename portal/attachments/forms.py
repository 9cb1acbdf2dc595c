from typing import Any

from django import forms

from portal.attachments import actions
from portal.formats import limits
from portal.problems import BadInput
from portal.web.uploads import Upload


class _ManyFiles(forms.FileInput):
    allow_multiple_selected = True


class DocumentsField(forms.FileField):
    """Cleans to a list of uploads that `attach` will take."""

    def __init__(self, **options: Any) -> None:
        most = limits.size_in_words(actions.MOST_BYTES)
        defaults: dict[str, Any] = {
            "label": "Documents",
            "required": False,
            "help_text": f"PDF, Word, Excel, text, images or zip. Up to {most} each.",
            "widget": _ManyFiles({"data-most-bytes": actions.MOST_BYTES}),
        }
        super().__init__(**defaults | options)

    def clean(self, data: Any, initial: Any = None) -> Any:
        clean_one = super().clean
        uploads = [Upload.posted(file) for each in data or [None] if (file := clean_one(each))]
        try:
            for upload in uploads:
                actions.check(upload)
        except BadInput as error:
            raise forms.ValidationError(str(error)) from error
        return uploads
