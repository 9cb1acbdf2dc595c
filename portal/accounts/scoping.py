"""Who may see a row. Every page, API route and download passes through `visible_to`.

These models have no `objects`. Pages and the API use `visible_to`; jobs and actions, which act on
rows that were already scoped, use `unscoped` and so say what they are doing.
"""

from typing import TYPE_CHECKING, ClassVar, Self

from django.db import models
from django.shortcuts import get_object_or_404

from portal.accounts import files_only

if TYPE_CHECKING:
    from portal.accounts.models import Membership


class MissingTenant(Exception):
    """A query was made for nobody. That is a fault in the code, and never means "no filter"."""


class Scoped(models.Model):
    # How a row reaches its state, and its plan. With no plan path, no plan ever sees the row.
    STATE_PATH: ClassVar[str] = "state"
    PLAN_PATH: ClassVar[str | None] = None

    unscoped = models.Manager[Self]()

    class Meta:
        abstract = True

    @classmethod
    def visible_to(cls, member: "Membership | None") -> models.QuerySet[Self]:
        if member is None or getattr(member, "state_id", None) is None:
            raise MissingTenant(cls.__name__)
        rows = cls.unscoped.filter(**{cls.STATE_PATH: member.state_id})
        if not member.active:
            return rows.none()
        if member.files_only and cls._meta.label_lower not in files_only.MODELS:
            return rows.none()
        if member.plan_id is None:
            return rows
        return rows.filter(cls.seen_by_plan(member.plan_id))

    @classmethod
    def seen_by_plan(cls, plan_id: int) -> models.Q:
        return models.Q(**{cls.PLAN_PATH: plan_id}) if cls.PLAN_PATH else models.Q(pk__in=[])

    @classmethod
    def find(cls, member: "Membership", pk: int) -> Self:
        """The row, or a 404 if it is absent or another tenant's."""
        return get_object_or_404(cls.visible_to(member), pk=pk)

    def locked(self) -> Self:
        """A fresh copy that nobody else can change until the transaction ends."""
        return type(self).unscoped.select_for_update(no_key=True).get(pk=self.pk)

    def _follow(self, path: str | None) -> int | None:
        if path is None:
            return None
        *steps, last = path.split("__")
        row = self
        for step in steps:
            row = getattr(row, step)
        return row.pk if last == "pk" else getattr(row, f"{last}_id")

    @property
    def tenant(self) -> tuple[int | None, int | None]:
        """The ids of the row's state and plan."""
        return self._follow(self.STATE_PATH), self._follow(self.PLAN_PATH)
