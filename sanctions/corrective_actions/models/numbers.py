"""The numbers by which a state cites its notices, CAPs, exceptions and sanctions."""

from typing import Any

from django.db import models, transaction

from portal.accounts.models import PlanOwned, State
from portal.accounts.scoping import Scoped


class NumberSeries(Scoped):
    """The last number that a state gave to one kind of thing."""

    state = models.ForeignKey(State, models.PROTECT, related_name="+")
    kind = models.CharField(max_length=30)
    last = models.PositiveBigIntegerField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["state", "kind"], name="one_series")]


class Numbered(PlanOwned):
    """A row that takes its state's next number when it is first saved. URLs use its id instead.

    The series stays locked until the transaction ends, so a step that fails leaves no gap. A
    transaction that numbers rows of several plans must lock all of those plans first.
    """

    number = models.PositiveBigIntegerField(editable=False)

    class Meta:
        abstract = True

    def save(self, *args: Any, **options: Any) -> None:
        if self.number is not None:
            super().save(*args, **options)
            return
        with transaction.atomic():
            self.number = self._next_number()
            super().save(*args, **options)

    def _next_number(self) -> int:
        state_id = self.plan.state_id
        issued = type(self).unscoped.filter(plan__state=state_id)
        # An earlier release cited rows by their ids, and a new series goes on from those.
        start: dict[str, Any] = {
            "last": lambda: issued.aggregate(highest=models.Max("number", default=0))["highest"]
        }
        series, _ = NumberSeries.unscoped.select_for_update().get_or_create(
            state_id=state_id,
            kind=self._meta.model_name,
            defaults=start,
        )
        series.last += 1
        series.save(update_fields=["last"])
        return series.last
