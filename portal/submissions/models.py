import base64
import hashlib
from functools import lru_cache

from django.db import models
from django.urls import reverse
from django.utils import timezone

from portal.accounts.models import Membership, PlanOwned
from portal.accounts.scoping import Scoped
from portal.rulebooks.models import RulebookVersion


@lru_cache(maxsize=50_000)
def control_prefix_of(sha256: str, test: bool, sent_anew_as: int | None) -> str:
    """Made from the bytes, so that `score` on another machine gives the same numbers."""
    seed = bytes.fromhex(sha256)
    if sent_anew_as:  # the first sending has the numbers that the bytes give
        seed = hashlib.sha256(seed + str(sent_anew_as).encode()).digest()
    return ("T" if test else "E") + base64.b32encode(seed[:10]).decode()[:11]


class Submission(PlanOwned):
    """One upload of encounters. Its bytes are kept whatever becomes of it."""

    class Status(models.TextChoices):
        QUEUED = "queued", "Waiting"
        PROCESSING = "processing", "Processing"
        PROCESSED = "processed", "Processed"
        REFUSED = "refused", "Refused"
        FAILED = "failed", "Not processed"
        WITHDRAWN = "withdrawn", "Withdrawn"

    TONES = {
        Status.QUEUED: "info",
        Status.PROCESSING: "info",
        Status.PROCESSED: "good",
        Status.REFUSED: "bad",
        Status.FAILED: "bad",
    }
    UNFINISHED = (Status.QUEUED, Status.PROCESSING)

    name = models.CharField(max_length=200)
    file = models.CharField(max_length=200)
    sha256 = models.CharField(max_length=64, db_index=True)
    size = models.PositiveBigIntegerField()
    received_at = models.DateTimeField(default=timezone.now)
    received_on = models.DateField()
    # Nobody, where an operator loaded the file as history.
    by = models.ForeignKey(Membership, models.PROTECT, null=True)
    dry_run = models.BooleanField(default=False)
    sent_as_test = models.BooleanField(default=False)
    # The submission of the same bytes whose claims waited for enrollment. Only those are taken.
    again_of = models.ForeignKey("self", models.PROTECT, null=True, related_name="resendings")
    # Whether it holds new verdicts on those claims, under their own control numbers. Without
    # this, a submission with `again_of` sent them anew.
    judges_again = models.BooleanField(default=False)
    # The id of the enrollment snapshot against which its failed claims were last checked.
    enrollment_checked = models.BigIntegerField(null=True)

    status = models.CharField(max_length=10, choices=Status, default=Status.QUEUED)
    progress = models.PositiveSmallIntegerField(default=0)
    rulebook = models.ForeignKey(RulebookVersion, models.PROTECT, null=True)
    kind = models.CharField(max_length=10, blank=True)
    test = models.BooleanField(default=False)
    problems = models.JSONField(default=list)
    # Every claim read is one of the four that follow. The last is those in a refused envelope.
    claims = models.PositiveIntegerField(default=0)
    accepted = models.PositiveIntegerField(default=0)
    pended = models.PositiveIntegerField(default=0)
    rejected = models.PositiveIntegerField(default=0)
    refused = models.PositiveIntegerField(default=0)
    x12_claims = models.PositiveIntegerField(default=0)
    ncpdp_claims = models.PositiveIntegerField(default=0)
    # [{edit, critical, claims}], critical first. A state's own edit also has its title and mend.
    causes = models.JSONField(default=list)
    # Months of service and payment that the file's claims, or those they ended, fall in.
    months = models.JSONField(default=list)
    # Earlier submissions that this one's outcomes rest on.
    depends_on = models.JSONField(default=list)
    claims_file = models.CharField(max_length=200, blank=True)
    lines_file = models.CharField(max_length=200, blank=True)
    edits_file = models.CharField(max_length=200, blank=True)

    needs_certification = models.BooleanField(default=False)
    certified_at = models.DateTimeField(null=True)
    certified_by = models.ForeignKey(Membership, models.PROTECT, null=True, related_name="+")
    certifier_title = models.CharField(max_length=200, blank=True)
    certified_statement = models.TextField(blank=True)

    def __str__(self) -> str:
        return f"Submission {self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("submission", args=[self.pk])

    @property
    def control_prefix(self) -> str:
        sent_anew = self.again_of_id and not self.judges_again
        return control_prefix_of(self.sha256, self.test, self.pk if sent_anew else None)

    def control_number(self, n: int) -> str:
        """The state's number for the file's nth claim. A dry run gives none."""
        return "" if self.dry_run else f"{self.control_prefix}{n:07}"

    @property
    def first_sending(self) -> "Submission":
        """The submission that gave its claims their numbers and their day of receipt."""
        return self.again_of if self.judges_again and self.again_of else self

    @property
    def finished(self) -> bool:
        return self.status not in self.UNFINISHED

    @property
    def stores_encounters(self) -> bool:
        """Whether its claims are among the plan's production encounters."""
        return self.status == self.Status.PROCESSED and not (self.dry_run or self.test)

    @property
    def awaits_certification(self) -> bool:
        return self.stores_encounters and self.needs_certification and not self.certified_at

    @property
    def counts(self) -> bool:
        """Whether the measures see it."""
        return self.stores_encounters and not self.awaits_certification

    @property
    def failed_for_enrollment(self) -> bool:
        failed = any(c["edit"] == "not_enrolled" and c["critical"] for c in self.causes)
        return failed and self.counts and not self.judges_again


class CompactedFile(PlanOwned):
    """The stored rows of many small submissions, copied into one file that is quicker to read.

    The submissions keep their own files, and reading either gives the same rows.
    """

    # In order. They are all new verdicts, which have no lines, or none is.
    submissions = models.JSONField()
    last_submission = models.BigIntegerField()
    judges_again = models.BooleanField()
    # That of the store. A file of any other format is passed over, and made anew.
    format = models.PositiveSmallIntegerField()
    claims_file = models.CharField(max_length=200)
    lines_file = models.CharField(max_length=200, blank=True)
    # False once a larger one has taken its rows in.
    in_use = models.BooleanField(default=True)


class ResponseFile(Scoped):
    STATE_PATH = "submission__plan__state"
    PLAN_PATH = "submission__plan"

    class Kind(models.TextChoices):
        ERRORS = "errors", "Error report (Excel)"
        TA1 = "TA1", "TA1 interchange acknowledgment"
        X999 = "999", "999 acknowledgment"
        X277CA = "277CA", "277CA claim acknowledgment"
        X824 = "824", "824 application advice"
        NCPDP = "NCPDP", "NCPDP response"

    submission = models.ForeignKey(Submission, models.PROTECT, related_name="responses")
    kind = models.CharField(max_length=10, choices=Kind)
    file = models.CharField(max_length=200)

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["submission", "kind"], name="one_response")]

    def __str__(self) -> str:
        return f"{self.kind} response to {self.submission}"

    @property
    def name(self) -> str:
        ending = {"errors": "xlsx", "NCPDP": "txt"}.get(self.kind, "edi")
        return f"submission-{self.submission_id}-{self.kind}.{ending}"


class ReceivedControlNumber(models.Model):
    """An interchange or batch number that a plan has used."""

    submission = models.ForeignKey(Submission, models.PROTECT)
    sender = models.CharField(max_length=30)
    number = models.CharField(max_length=12, db_index=True)


class SentControlNumber(models.Model):
    """Its id is the control number of one interchange that we sent, so none is used twice."""


class ProductionDecision(PlanOwned):
    """The state's approval of a plan for production, or its return to acceptance testing."""

    approved = models.BooleanField()
    reason = models.TextField()
    at = models.DateTimeField(default=timezone.now)
    by = models.ForeignKey(Membership, models.PROTECT)


class ExtraDay(PlanOwned):
    """Leave to send files on a day that is not one of the plan's designated days."""

    day = models.DateField()
    reason = models.TextField()
    granted_by = models.ForeignKey(Membership, models.PROTECT)

    def __str__(self) -> str:
        return f"Permission to submit on {self.day}"


class PendDeletion(PlanOwned):
    """A plan's request to delete a pended claim, which takes the state's consent."""

    class Status(models.TextChoices):
        REQUESTED = "requested", "Waiting for the state"
        APPROVED = "approved", "Deleted with consent"
        DECLINED = "declined", "Declined"

    TONES = {Status.REQUESTED: "warn", Status.APPROVED: "good", Status.DECLINED: "bad"}

    encounter = models.BigIntegerField()
    control_number = models.CharField(max_length=20)
    reason = models.TextField()
    requested_at = models.DateTimeField(default=timezone.now)
    requested_by = models.ForeignKey(Membership, models.PROTECT)
    status = models.CharField(max_length=10, choices=Status, default=Status.REQUESTED)
    decided_on = models.DateField(null=True)
    decided_by = models.ForeignKey(Membership, models.PROTECT, null=True, related_name="+")
    decision_reason = models.TextField(blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["plan", "encounter"],
                condition=~models.Q(status="declined"),
                name="one_deletion_a_pend",
            )
        ]

    def __str__(self) -> str:
        return f"Request to delete pend {self.control_number}"

    def get_absolute_url(self) -> str:
        return reverse("encounter", args=[self.plan_id, self.control_number])


class CorrectionOrder(PlanOwned):
    """The state's notice that an accepted encounter must be corrected (Oregon, II.D, III.A.8)."""

    # The encounter that was live on the day of the order.
    encounter = models.BigIntegerField()
    control_number = models.CharField(max_length=20)
    reason = models.TextField()
    ordered_on = models.DateField()
    ordered_by = models.ForeignKey(Membership, models.PROTECT, null=True)
    withdrawn_on = models.DateField(null=True)
    withdrawn_by = models.ForeignKey(Membership, models.PROTECT, null=True, related_name="+")
    withdrawal_reason = models.TextField(blank=True)

    def __str__(self) -> str:
        return f"Order to correct {self.control_number}"

    def get_absolute_url(self) -> str:
        return reverse("encounter", args=[self.plan_id, self.control_number])


class ClockChange(PlanOwned):
    """The state's decision on the time to correct one claim. The latest is in force."""

    class Action(models.TextChoices):
        HOLD = "hold", "Put on hold"
        RESTART = "restart", "Restarted"
        UNDO = "undo", "Original deadline restored"

    # The sending that was on the plan's work list, and the day on which its clock first began.
    encounter = models.BigIntegerField()
    control_number = models.CharField(max_length=20)
    failed_on = models.DateField()
    action = models.CharField(max_length=10, choices=Action)
    reason = models.TextField()
    changed_on = models.DateField()
    changed_by = models.ForeignKey(Membership, models.PROTECT)

    def __str__(self) -> str:
        return f"Change to the time to correct {self.control_number}"

    def get_absolute_url(self) -> str:
        return reverse("encounter", args=[self.plan_id, self.control_number])


class PendNotice(PlanOwned):
    """The weekly notice of claims that are still pended, with the list as it was sent."""

    sent_on = models.DateField()
    pends = models.PositiveIntegerField()
    overdue = models.PositiveIntegerField()
    file = models.CharField(max_length=200)

    def __str__(self) -> str:
        return f"Pend notice of {self.sent_on}"
