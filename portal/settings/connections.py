"""SFTP and webhooks."""

from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured

from portal.settings.base import env
from portal.webhooks.addresses import parse


def _sftp_address(text: str) -> tuple[str, int | None]:
    try:
        address = urlsplit(f"//{text.removeprefix('sftp://')}")
        return address.hostname or "", address.port
    except ValueError as error:
        message = (
            "PLANWATCH_SFTP_ADDRESS must be a host and a port, such as sftp.agency.example:22."
        )
        raise ImproperlyConfigured(message) from error


def _origin(text: str) -> str:
    origin = text if "://" in text else f"https://{text}"
    try:
        is_origin = parse(origin).path == "/"
    except ValueError:
        is_origin = False
    if not is_origin:
        raise ImproperlyConfigured(
            f'PLANWATCH_WEBHOOK_ORIGINS: write "{text}" as a scheme, a host and perhaps a port, '
            "such as http://10.0.0.5:8080."
        )
    return origin


# Where clients reach SFTP, if not at the portal's host and the port on which the server listens.
SFTP_HOST, SFTP_PORT = _sftp_address(env.str("PLANWATCH_SFTP_ADDRESS", "").strip())
# Where webhooks may be sent besides public HTTPS addresses.
WEBHOOK_ORIGINS = [
    _origin(text.strip())
    for text in env.str("PLANWATCH_WEBHOOK_ORIGINS", "").split(",")
    if text.strip()
]
