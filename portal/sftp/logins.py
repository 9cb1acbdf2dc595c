"""Who is at the other end of an SFTP connection, and what they may do now."""

from dataclasses import dataclass

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.utils import timezone

from portal.accounts import tokens
from portal.accounts.models import ApiToken, Membership
from portal.accounts.roles import Permission
from portal.activity import audit
from portal.sftp.models import SftpKey
from portal.signin import lockout

# The user name that goes with an API token as the password.
TOKEN_USER = "token"


class AccessEnded(PermissionDenied):
    """The key, the token or the role that signed in no longer works."""


@dataclass(frozen=True)
class Login:
    """The credential that opened a connection. It is looked up again for every request."""

    kind: type[SftpKey] | type[ApiToken]
    pk: int

    def credential(self) -> SftpKey | ApiToken:
        return self.kind.unscoped.get(pk=self.pk)

    def membership(self) -> Membership:
        used = self.credential()
        if isinstance(used, SftpKey):
            holder, token = used.membership_id, used.token
        else:
            holder, token = used.member_id, used
        membership = Membership.unscoped.select_related("person", "state", "plan").get(pk=holder)
        holds_role = membership.active and membership.person.is_active
        has_folders = not membership.is_state or Permission.MANAGE_STATE in membership.can
        if not (used.usable and holds_role and has_folders) or (token and not opens_sftp(token)):
            raise AccessEnded("Your key, token or role no longer opens SFTP.")
        membership.acting_token = token
        return membership

    def works(self) -> bool:
        try:
            self.membership()
        except AccessEnded:
            return False
        return True


def collection_for(membership: Membership) -> str:
    """Return the part of the API that SFTP stands in for."""
    return "reference-files" if membership.is_state else "submissions"


def opens_sftp(token: ApiToken) -> bool:
    return not token.collections or collection_for(token.member) in token.collections


def permission_to_send(membership: Membership) -> Permission:
    return Permission.MANAGE_STATE if membership.is_state else Permission.UPLOAD


def require_writer(membership: Membership) -> None:
    if membership.acting_token and membership.acting_token.read_only:
        raise PermissionDenied("The token is read-only.")


def by_key(digest: str) -> Login | None:
    """Look up a key that a client offers. It has yet to prove that it holds the private half."""
    key = SftpKey.unscoped.filter(digest=digest, revoked_at=None).first()
    return login if key and (login := Login(SftpKey, key.pk)).works() else None


def by_password(user: str, password: str, address: str) -> Login | None:
    """Check an API token. Wrong ones count toward the lock on the address, as in the browser."""

    def check() -> Login | None:
        token = tokens.with_secret(password) if user.lower() == TOKEN_USER else None
        if token is None:
            return None
        if (login := Login(ApiToken, token.pk)).works():
            return login
        with transaction.atomic():
            audit.record("sftp.sign_in_refused", by=None, about=token, address=address)
        return None

    try:
        return lockout.guarded_by_address(address, check)
    except ValidationError:
        return None


@transaction.atomic
def record_sign_in(login: Login, address: str) -> None:
    if login.kind is SftpKey:
        SftpKey.unscoped.filter(pk=login.pk).update(last_used_at=timezone.now())
    audit.record("sftp.signed_in", by=login.membership(), about=login.credential(), address=address)
