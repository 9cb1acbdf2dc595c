from django.db import models

from portal.accounts.models import Person, State


class Tries(models.Model):
    """Recent wrong passwords or codes, for one account or from one address."""

    # A keyed hash, since people type their password into the e-mail field.
    key = models.CharField(max_length=64, unique=True)
    count = models.PositiveIntegerField(default=0)
    until = models.DateTimeField(db_index=True)


class Identity(models.Model):
    """Who a person is to a state's provider. An address can pass to someone else; this cannot."""

    person = models.ForeignKey(Person, models.CASCADE, related_name="+")
    state = models.ForeignKey(State, models.PROTECT, related_name="+")
    issuer = models.CharField(max_length=500)
    subject = models.CharField(max_length=255)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["person", "state", "issuer"], name="one_identity")
        ]
