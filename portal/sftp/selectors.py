"""What the SFTP page and the API both show."""

from dataclasses import dataclass
from urllib.parse import urlsplit

from django.conf import settings
from django.db.models import QuerySet

from portal.accounts.models import Membership
from portal.accounts.roles import Permission
from portal.sftp.models import IncomingFile, Server, SftpKey, fingerprint_of


@dataclass(frozen=True)
class HostKey:
    algorithm: str
    fingerprint: str
    # Its line in a client's known_hosts file.
    known_hosts: str


@dataclass(frozen=True)
class Address:
    host: str
    port: int
    host_keys: list[HostKey]


def server_address() -> Address | None:
    """Return where clients connect, or None if the server has never been started."""
    server = Server.objects.exclude(port=None).first()
    if server is None:
        return None
    host = settings.SFTP_HOST or urlsplit(settings.PUBLIC_URL).hostname or ""
    port = settings.SFTP_PORT or server.port or 22
    known_as = host if port == 22 else f"[{host}]:{port}"
    keys = [
        HostKey(
            key["public"].split()[0], fingerprint_of(key["digest"]), f"{known_as} {key['public']}"
        )
        for key in server.host_keys
    ]
    return Address(host, port, keys)


def keys_for(membership: Membership) -> QuerySet[SftpKey]:
    """Return the membership's own keys, and those of the people whom it manages."""
    keys = SftpKey.visible_to(membership).select_related(
        "token", "membership__person", "membership__plan", "membership__state"
    )
    manages = Permission.MANAGE_PEOPLE in membership.can
    return keys if manages else keys.filter(membership=membership)


def files_not_taken(membership: Membership) -> QuerySet[IncomingFile]:
    """Return what the membership's own plan or agency has uploaded that was not taken."""
    files = IncomingFile.visible_to(membership).filter(membership__plan=membership.plan_id)
    files = files.exclude(status=IncomingFile.Status.TAKEN).exclude(reason="")
    return files.select_related("membership__person").order_by("-changed_at", "-pk")
