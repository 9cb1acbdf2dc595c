import base64
import uuid
from datetime import datetime
from pathlib import Path

from django.conf import settings
from django.db import models
from django.utils import timezone

from portal.accounts.models import ApiToken, Membership
from portal.accounts.scoping import Scoped
from portal.reference_data.models import ReferenceFile
from portal.submissions.models import Submission


def fingerprint_of(digest: str) -> str:
    """Return a key's SHA-256 as `ssh-keygen -l` prints it."""
    return "SHA256:" + base64.b64encode(bytes.fromhex(digest)).decode().rstrip("=")


def spool_folder() -> Path:
    """Return the folder that holds the bytes of files that have not been taken yet."""
    return settings.DATA_DIR / "sftp"


class OfMembership(Scoped):
    STATE_PATH = "membership__state"
    PLAN_PATH = "membership__plan"

    membership = models.ForeignKey(Membership, models.PROTECT, related_name="+")

    class Meta:
        abstract = True


class SftpKey(OfMembership):
    """A public key that signs in to SFTP as one person, in one role."""

    name = models.CharField(max_length=100)
    algorithm = models.CharField(max_length=60)
    # The SHA-256 of the key in SSH's wire format.
    digest = models.CharField(max_length=64, db_index=True)
    # The API token that registered it. The key ends with it, so a leaked token cannot outlive itself.
    token = models.ForeignKey(ApiToken, models.PROTECT, null=True, related_name="+")
    created_at = models.DateTimeField(default=timezone.now)
    last_used_at = models.DateTimeField(null=True)
    revoked_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["digest"], condition=models.Q(revoked_at=None), name="one_role_a_key"
            )
        ]

    def __str__(self) -> str:
        return f"SFTP key {self.fingerprint}"

    @property
    def fingerprint(self) -> str:
        return fingerprint_of(self.digest)

    @property
    def expires_at(self) -> datetime | None:
        return self.token.expires_at if self.token else None

    @property
    def usable(self) -> bool:
        return self.revoked_at is None and (self.token is None or self.token.usable)


class Server(models.Model):
    """The installation's one SFTP server: its identity, and the port on which it last listened."""

    port = models.PositiveIntegerField(null=True)
    # [{public, digest, private}]. The private key is encrypted under the secret key.
    host_keys = models.JSONField()


class IncomingFile(OfMembership):
    """A file that someone has put in their inbox."""

    class Status(models.TextChoices):
        INCOMPLETE = "incomplete", "Incomplete"
        WAITING = "waiting", "Waiting"
        TAKEN = "taken", "Taken"
        REFUSED = "refused", "Refused"

    TONES = {Status.INCOMPLETE: "warn", Status.WAITING: "info", Status.REFUSED: "bad"}
    HELD = (Status.INCOMPLETE, Status.WAITING)

    folder = models.CharField(max_length=100)
    name = models.CharField(max_length=200)
    spool_id = models.UUIDField(default=uuid.uuid4)
    # How many bytes, from the first on, are known to have arrived.
    size = models.PositiveBigIntegerField(default=0)
    status = models.CharField(max_length=10, choices=Status, default=Status.INCOMPLETE)
    # Why it was not taken.
    reason = models.TextField(blank=True)
    # The SHA-256 of an earlier sending that may or may not have been whole.
    doubted_sha256 = models.CharField(max_length=64, blank=True)
    # False once a taken file has been removed from the inbox. Its responses stay.
    in_inbox = models.BooleanField(default=True)
    changed_at = models.DateTimeField(default=timezone.now)
    submission = models.ForeignKey(Submission, models.PROTECT, null=True, related_name="+")
    reference_file = models.ForeignKey(ReferenceFile, models.PROTECT, null=True, related_name="+")

    def __str__(self) -> str:
        return f"SFTP upload {self.pk}"

    @property
    def spool_path(self) -> Path:
        return spool_folder() / self.spool_id.hex


class RemovedResponse(OfMembership):
    """A response that someone has removed from their outbox. The portal still has it."""

    key = models.CharField(max_length=60)
    removed_at = models.DateTimeField(default=timezone.now)
