"""More of everything that plan A has, by copying rows: far cheaper than living through it again."""

import hashlib
import re

from django.apps import apps

from measures.models import AdoptedStandards, Run
from portal.accounts.models import Membership, Person, Plan
from portal.accounts.scoping import Scoped
from portal.activity import audit
from portal.activity.models import AuditEvent, Todo
from portal.contacts.models import MailingAddress
from portal.rulebooks.models import RulebookVersion
from portal.submissions.models import Submission
from sanctions.reconciliation.models import Cycle

SCOPED = [m for m in apps.get_models() if issubclass(m, Scoped) and m is not AuditEvent]
# A copy's id is its original's plus a multiple of this, and so are the ids that it points to.
APART = 100_000
SERIALS = ("number", "version", "final_version")


def crowd(world):
    """Give the state another plan like A, A an earlier year like this one, and A's rows twins."""
    plan = world.plan
    own = {m: list(m.unscoped.filter(**{m.PLAN_PATH: plan.pk})) for m in SCOPED if m.PLAN_PATH}
    own[Todo] = list(Todo.unscoped.filter(plan=plan))
    own[Person] = list(Person.objects.filter(pk__in=[m.person_id for m in own[Membership]]))
    of_state = {
        model: list(model.unscoped.filter(**{model.STATE_PATH: plan.state_id}))
        for model in SCOPED
        if not model.PLAN_PATH and not _keys(model)
    }
    of_state[Cycle] = list(Cycle.unscoped.filter(state=plan.state))

    _copy(own, APART)
    repeatable = {m: rows for m, rows in own.items() if m not in (Plan, MailingAddress)}
    _copy(repeatable | of_state, 2 * APART, years=-2)
    for model, rows in own.items():
        has_one = any(relation.one_to_one for relation in model._meta.related_objects)
        if not has_one and all({*key} & {*SERIALS} for key in _keys(model)):
            _copy({model: rows}, 3 * APART, later=100)
    _copy({Run: [run for run in own[Run] if run.final_version]}, 4 * APART, later=200)
    rules = {
        RulebookVersion: list(plan.state.rulebooks.all()),
        AdoptedStandards: list(AdoptedStandards.unscoped.filter(rulebook__state=plan.state)),
    }
    _copy(rules, APART, later=100)
    for member in Membership.unscoped.filter(pk__gt=APART):
        audit.record("role.granted", by=member, about=member)


def _keys(model):
    """The sets of fields that no two rows share."""
    alone = [(f.name,) for f in model._meta.concrete_fields if f.unique and not f.primary_key]
    return alone + [c.fields for c in model._meta.constraints if hasattr(c, "fields")]


def _copy(rows_of, apart, **changes):
    copied = {(model, row.pk) for model, rows in rows_of.items() for row in rows}

    def moved(model, pk):
        return pk + apart if (model, pk) in copied else pk

    for model, rows in rows_of.items():
        twins = []
        for row in rows:
            values = {
                field.attname: getattr(row, field.attname) for field in model._meta.concrete_fields
            }
            for field in model._meta.concrete_fields:
                if field.is_relation or field.primary_key:
                    values[field.attname] = moved(
                        field.related_model or model, values[field.attname]
                    )
                elif values[field.attname] not in (None, ""):
                    values[field.attname] = _changed(field, values[field.attname], apart, **changes)
            if model is Submission:
                values["test"] = True  # or the plan's store would hold each claim twice
            twins.append(model(**values))
        model._base_manager.bulk_create(twins)
        for many in model._meta.many_to_many:
            links, name = many.remote_field.through, many.m2m_column_name()
            other = many.m2m_reverse_name()
            links.objects.bulk_create(
                links(**{name: pk + apart, other: moved(many.related_model, to)})
                for pk, to in links.objects.filter(
                    **{f"{name}__in": [row.pk for row in rows]}
                ).values_list(name, other)
            )


def _changed(field, value, apart, years=0, later=0):
    if field.name in ("period", "month"):
        return re.sub(r"^\d{4}", lambda year: str(int(year[0]) + years), value)
    if field.name == "encounter":
        return value + apart
    if field.name == "year":
        return value + years
    if field.name in SERIALS:
        return value + later
    if field.name in ("sha256", "digest"):
        return hashlib.sha256(f"{apart}{value}".encode()).hexdigest()
    if isinstance(value, str) and (field.unique or (field.model is Plan and field.name == "code")):
        return f"{apart // APART}{value}"
    return value
