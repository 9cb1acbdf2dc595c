from typing import Any

from django import forms

from portal.rulebooks import documents, loading
from portal.rulebooks.actions.agency_settings import MOST_DAYS_TO_PAY, SEAL_BYTES
from portal.rulebooks.letter_paragraphs import LONGEST, PARAGRAPHS
from portal.web.forms import DateField
from portal.web.uploads import UploadField

ZONES = {
    "America/New_York": "Eastern",
    "America/Chicago": "Central",
    "America/Denver": "Mountain",
    "America/Phoenix": "Mountain, with no daylight saving time",
    "America/Los_Angeles": "Pacific",
    "America/Anchorage": "Alaska",
    "Pacific/Honolulu": "Hawaii",
    "America/Puerto_Rico": "Atlantic",
    "Pacific/Guam": "Chamorro",
    "Pacific/Pago_Pago": "Samoa",
}


class HolidayForm(forms.Form):
    day = DateField(label="Date")
    name = forms.CharField(max_length=100)


class HolidayChangeForm(forms.Form):
    day = DateField()
    day_off = forms.BooleanField(required=False)


class TimeZoneForm(forms.Form):
    def __init__(self, *args: Any, current: str, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["time_zone"] = forms.ChoiceField(
            choices=ZONES | {current: ZONES.get(current, current)},
            initial=current,
            help_text="Every deadline ends at midnight in this zone.",
        )


class LetterheadForm(forms.Form):
    address = forms.CharField(
        label="Agency address",
        help_text="Printed under the agency's name, line by line.",
        widget=forms.Textarea({"rows": 4}),
        max_length=400,
        required=False,
    )
    signer_name = forms.CharField(
        label="Signer's name",
        help_text="The official over whose name letters go out. If you leave this empty, "
        "each letter names the reviewer who sent it.",
        max_length=200,
        required=False,
    )
    signer_title = forms.CharField(label="Signer's title", max_length=200, required=False)
    contact = forms.CharField(
        label="Contact for questions",
        help_text="A name or office, with a phone number or e-mail address. It follows the "
        'words "If you have questions, contact".',
        max_length=300,
        required=False,
    )
    closing = forms.CharField(
        label="Closing paragraph",
        help_text="Printed above the signature in every letter to a plan, such as a reservation of rights.",
        widget=forms.Textarea({"rows": 3}),
        max_length=1000,
        required=False,
    )
    seal = UploadField(label="Seal or logo", help_text="PNG or JPEG, up to 2 MB.", required=False)
    remove_seal = forms.BooleanField(label="Remove the current seal", required=False)

    def __init__(self, *args: Any, has_seal: bool, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["seal"].widget.attrs["data-most-bytes"] = SEAL_BYTES
        if not has_seal:
            del self.fields["remove_seal"]


class ParagraphsForm(forms.Form):
    days_to_pay = forms.IntegerField(
        label="Days to pay",
        help_text="Calendar days from the date of the letter. If you leave this empty, "
        "letters give no due date.",
        min_value=1,
        max_value=MOST_DAYS_TO_PAY,
        required=False,
    )

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        for key, paragraph in PARAGRAPHS.items():
            restoring = " Clear it to restore the standard wording." if paragraph.standard else ""
            self.fields[key] = forms.CharField(
                label=paragraph.title,
                help_text=paragraph.used_in + restoring,
                widget=forms.Textarea({"rows": 4}),
                max_length=LONGEST,
                required=False,
            )


class RulebookChoiceForm(forms.Form):
    rulebook = forms.ChoiceField()
    file = UploadField(label="Your own file", required=False, help_text="A rulebook in YAML.")

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        shipped = {key: loading.load(key) for key in loading.shipped_keys()}
        choices = {
            **self.first_choices(),
            **{key: f"{rules.state}: {rules.contract}" for key, rules in shipped.items()},
            documents.BLANK: "A blank rulebook",
            documents.UPLOADED: "The file chosen below",
        }
        self.fields["rulebook"] = forms.ChoiceField(
            label="Start from", choices=choices, widget=forms.RadioSelect
        )

    def first_choices(self) -> dict[str, str]:
        """Return what to offer above the shipped rulebooks."""
        return {}
