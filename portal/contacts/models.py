from django.db import models

from portal.accounts.models import PlanOwned


class Contact(PlanOwned):
    """A person at a plan. Being a contact gives no access to Planwatch."""

    class Topic(models.TextChoices):
        EXECUTIVE = "executive", "Executive"
        COMPLIANCE = "compliance", "Compliance"
        ENCOUNTER_DATA = "encounter_data", "Encounter data"
        FINANCE = "finance", "Finance"
        QUALITY = "quality", "Quality"
        OTHER = "other", "Other"

    name = models.CharField(max_length=200)
    title = models.CharField(max_length=200, blank=True)
    topic = models.CharField(max_length=20, choices=Topic, default=Topic.COMPLIANCE)
    email = models.EmailField(blank=True)
    phone = models.CharField(max_length=40, blank=True)
    # Whether the state's letters are addressed to this person.
    is_addressee = models.BooleanField(default=False)

    class Meta:
        ordering = ["-is_addressee", "name", "pk"]
        constraints = [
            models.UniqueConstraint(
                fields=["plan"], condition=models.Q(is_addressee=True), name="one_addressee"
            )
        ]

    def __str__(self) -> str:
        return self.name


class MailingAddress(PlanOwned):
    """Where the state's letters to a plan go."""

    # The name in the contract, if it differs from the plan's name in Planwatch.
    legal_name = models.CharField(max_length=200, blank=True)
    street = models.CharField(max_length=200)
    suite = models.CharField(max_length=200, blank=True)
    city = models.CharField(max_length=100)
    state_code = models.CharField(max_length=2)
    zip_code = models.CharField(max_length=10)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["plan"], name="one_mailing_address")]

    def __str__(self) -> str:
        return f"Mailing address of {self.plan}"

    @property
    def lines(self) -> list[str]:
        last = f"{self.city}, {self.state_code} {self.zip_code}"
        return [line for line in (self.street, self.suite, last) if line]
