"""Fill a state's store with synthetic members, providers and claims, made in SQL and not by intake.

No two claims are copies. A few members have much care and many have none. There are some 12,000
diagnoses, 10,000 procedure codes and 20,000 drugs, of which a few are common. Stays vary in length,
and some are billed in parts. Of a hundred claims, about four replace or void a claim of the same
or an earlier file, four were denied, and one or two were rejected.
"""

import copy
import hashlib
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from itertools import count
from pathlib import Path

from demo.synthetic.care import PROVIDERS
from portal import storage
from portal.periods import Period
from portal.reference_data import snapshots
from portal.submissions import store
from portal.warehouse import open_warehouse
from tests.support.claims import visit
from tests.support.world import World

SQL = Path(__file__).parent
_numbers = count(1)
_CARE_COLUMNS = """slot INTEGER, type VARCHAR, provider_group INTEGER, codes VARCHAR[],
    diagnoses VARCHAR[], usual_charge INTEGER, place VARCHAR, bill VARCHAR, revenue VARCHAR,
    usual_procedures VARCHAR[], nights INTEGER"""
# Claims name 5,100 providers of each type, so some are not on file.
_PROVIDERS = """
    SELECT npi(kind, n) AS npi, 'P' || kind || '-' || n AS medicaid_id, $types[kind + 1] AS provider_type,
           if(provider_type IN ('inpatient_hospital', 'pharmacy') OR n % 50 = 49, 'group', 'individual')
               AS entity_type
    FROM range(len($types)) k(kind), range(5000) t(n)"""


@dataclass(frozen=True)
class Book:
    """One plan's business in a period."""

    period: Period
    members: int
    claims: int
    files: int
    # Members are spread evenly over these, so name a large population more than once.
    populations: list
    # Pairs of a kind of care and its claims in a thousand.
    mix: list


def model_submission():
    """Return a real submission, whose files show what columns the store has."""
    world = World("ohio", slug="model")
    world.enroll("M1")
    return world.submit(visit("M1", "2016-07-05"), received="2016-07-20")


def state_with(rulebook, slug, books, model):
    """Return a world whose plans have these books, by plan code."""
    world = World(rulebook, slug=f"{slug}-{next(_numbers)}")
    world.load("plans", [{"plan": code} for code in books])
    world.plans = {plan.code: plan for plan in world.state.plans.filter(code__in=books)}
    with open_warehouse() as warehouse:
        warehouse.define(SQL / "draws.sql")
        types = list(PROVIDERS)
        snapshots.write(warehouse, "providers", _PROVIDERS, state=world.state, types=types).save()
        for code, book in books.items():
            _enroll(warehouse, world.plans[code], book)
            _store_claims(warehouse, world.plans[code], book, model)
    return world


def _enroll(warehouse, plan, book):
    query = (SQL / "enrollment.sql").read_text()
    snapshots.write(
        warehouse,
        "enrollment",
        f"FROM ({query})",
        state=plan.state,
        plan=plan,
        code=plan.code,
        start=book.period.start,
        days=(book.period.end - book.period.start).days,
        members=book.members,
        populations=book.populations,
    ).save()


def _store_claims(warehouse, plan, book, model):
    slots = [care for care, share in book.mix for _ in range(share)]
    assert len(slots) == 1000, len(slots)
    warehouse.load("care", _CARE_COLUMNS, map(_care_row, range(1000), slots))
    start, days = book.period.start, (book.period.end - book.period.start).days
    file_days = [days * number // book.files for number in range(1, book.files + 1)]
    files = [_submission(model, plan, start + timedelta(days=day)) for day in file_days]
    a_file = book.claims // book.files
    values = {"plan": plan.code, "members": book.members, "start": start, "file_days": file_days}
    values |= {"a_file": a_file, "count": a_file, "room": store.CLAIMS_PER_SUBMISSION}
    values["file_ids"] = [file.pk for file in files]
    for number, file in enumerate(files):
        warehouse.run(SQL / "claims.sql", file=file.pk, first=number * a_file, **values)
        file.claims_file = _kept(warehouse, "drawn", model.claims_file, plan)
        file.lines_file = _kept(warehouse, "drawn_lines", model.lines_file, plan)
        file.accepted, file.months = warehouse.row(
            """SELECT count_if(outcome = 'accepted')::BIGINT AS accepted,
                      list(DISTINCT strftime(start_date, '%Y-%m')) AS months FROM drawn"""
        ).values()
        file.claims, file.rejected = a_file, a_file - file.accepted
        file.save()


def _care_row(slot, care):
    return (
        slot, care.type, list(PROVIDERS).index(care.provider_type), list(care.codes),
        list(care.diagnoses), care.charge, care.place, care.bill_type, care.revenue,
        list(care.procedures), care.nights,
    )  # fmt: skip


def _submission(model, plan, day):
    file = copy.copy(model)
    file.pk, file.plan, file.received_on = None, plan, day
    file.received_at = datetime.combine(day, time(12), plan.state.zone)
    file.sha256 = hashlib.sha256(f"{plan.pk} {day}".encode()).hexdigest()
    file.save()
    return file


def _kept(warehouse, table, model_key, plan):
    """Store the table with the model's columns and types. Those that it lacks are empty."""
    model, path = storage.path_of(model_key), warehouse.scratch / table
    given = warehouse.column(f"SELECT column_name FROM (DESCRIBE {table})")
    columns = ", ".join(
        f"{name if name in given else 'NULL'}::{kind} AS {name}"
        for name, kind in _types(warehouse, model).items()
    )
    warehouse.save(f"SELECT {columns} FROM {table}", path, format_version=store.FORMAT)
    return storage.keep_file(plan.state_id, "generated", path).key


def _types(warehouse, path):
    shape = warehouse.db.read_parquet(str(path))
    return dict(zip(shape.columns, shape.types, strict=True))
