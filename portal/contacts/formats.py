"""How the parts of an address are written. Pages and the API check them alike."""

import re

from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from holidays import country_holidays

ZIP_CODE = RegexValidator(r"^[0-9]{5}(-[0-9]{4})?\Z", "Write it as 43215 or 43215-3414.")
PHONE = RegexValidator(
    r"^(?=(\D*[0-9]){10})[0-9 ().+-]+( ?(x|ext\.?) ?[0-9]+)?\Z",
    "Write it with its area code, as 614-555-0100 or 614-555-0100 ext. 12.",
    flags=re.IGNORECASE,
)


def check_state_code(code: str) -> None:
    if code.upper() not in country_holidays("US").subdivisions:
        raise ValidationError("Use the state's two-letter postal code, such as OH.")
