from typing import get_args

from django.db import models
from django.utils import timezone

from portal.accounts.models import Membership
from portal.rulebooks.schema import ClaimType
from sanctions.corrective_actions.models.cases import Case, Matter


class ExceptionRequest(Matter):
    """A plan's request that delayed claims not count against it (Oregon, Exhibit D, I.B.6)."""

    KIND = "exception"
    CLAIM_TYPES = [(kind, kind.capitalize()) for kind in get_args(ClaimType)]
    # Which claims it covers. measures.models.Exclusion has the same fields.
    SCOPE = (
        "measures",
        "claim_type",
        "claim_ids",
        "served_from",
        "served_to",
        "received_from",
        "received_to",
    )

    class Status(models.TextChoices):
        PENDING = "pending", "Waiting for the state"
        APPROVED = "approved", "Approved"
        DENIED = "denied", "Denied"
        WITHDRAWN = "withdrawn", "Withdrawn"

    TONES = {Status.PENDING: "info", Status.APPROVED: "good", Status.DENIED: "bad"}

    case = models.OneToOneField(Case, models.PROTECT, related_name="exception")
    status = models.CharField(max_length=10, choices=Status, default=Status.PENDING)
    circumstance = models.CharField(max_length=100)
    explanation = models.TextField()
    measures = models.JSONField()
    claim_type = models.CharField(max_length=20, choices=CLAIM_TYPES, blank=True)
    claim_ids = models.JSONField(default=list)
    served_from = models.DateField(null=True)
    served_to = models.DateField(null=True)
    received_from = models.DateField(null=True)
    received_to = models.DateField(null=True)
    requested_at = models.DateTimeField(default=timezone.now)
    requested_by = models.ForeignKey(Membership, models.PROTECT, related_name="+")

    def __str__(self) -> str:
        return f"Exception {self.number}"
