"""How long a link that sets a password lasts.

allauth's forms load this while they are themselves being imported, so nothing else may import it.
"""

from allauth.account.forms import EmailAwarePasswordResetTokenGenerator
from django.utils.http import base36_to_int

from portal.accounts.models import Person

RESET_LINK_SECONDS = 60 * 60


class PasswordLinks(EmailAwarePasswordResetTokenGenerator):
    """An invitation may wait over a weekend. A link that replaces a password may not."""

    def check_token(self, user: Person, token: str) -> bool:
        if not super().check_token(user, token):
            return False
        age = self._num_seconds(self._now()) - base36_to_int(token.partition("-")[0])
        return age <= RESET_LINK_SECONDS or not user.has_usable_password()
