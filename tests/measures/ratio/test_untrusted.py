"""An accepted rule reads only its own plan's rows, and means what plain Python makes of it."""

import random
from collections import defaultdict
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction

import duckdb
import pytest

from measures.engine import scoring
from measures.engine.inputs import Inputs, open_plan_data
from measures.kinds import kind_of
from portal import duckdb_pool, storage
from portal.periods import Period
from portal.rulebooks.expressions.evaluation import evaluate, holds
from portal.rulebooks.models import rules_of
from tests.measures.ratio.support import ratio, sides, world_with
from tests.support.claims import claim
from tests.support.world import span

pytestmark = pytest.mark.usefixtures("db", "clock")
BORN = {"M1": date(1990, 8, 15), "M2": date(2010, 1, 1)}
POPULATIONS = {"M1": "CFC", "M2": "ABD"}
FORMS = {
    "N": "paid_amount|charge_amount|age|line_count|7|0.35|(N + N)|(N - N)|(N * 1.5)|(N / 3)|abs(N)"
    "|round(N / charge_amount, 2)|least(N, N)|coalesce(N, N)|days_between(D, D)"
    "|case when C then N else N end",
    "D": "claim_start_date|paid_date|received_on|period_end|(D + 10)|month_end(D)|greatest(D, D)",
    "T": "diagnosis_code_1|member_id|population|coalesce(T, 'x')|left(T, 1)",
    "C": "is_enrolled|status = 'live'|(N < N)|(N between N and N)|(D >= D)|(T <> T)|(T like '_1%')"
    "|(N is null)|(T is null)|(not C)|(C and C)|(C or C)",
}


def invented(kind, depth, chance):
    forms = [form for form in FORMS[kind].split("|") if depth or not set(form) & set("NDTC")]
    return "".join(
        invented(x, depth - 1, chance) if x in FORMS else x for x in chance.choice(forms)
    )


def invented_row(number, chance):
    member, served = chance.choice([*BORN, "M9"]), date(2016, 6, 25) + timedelta(number * 2)
    born = BORN.get(member)
    return {
        "member_id": member,
        "claim_start_date": served,
        "paid_date": chance.choice([None, served + timedelta(chance.randrange(20))]),
        "paid_amount": chance.choice([None, Decimal(chance.randrange(9000)) / 100]),
        "charge_amount": chance.choice([None, Decimal(0), Decimal(chance.randrange(1, 300))]),
        "diagnosis_code_1": chance.choice([None, "E119", "I10"]),
        "line_count": 1,
        "received_on": date(2016, 11, 1),
        "period_end": date(2016, 9, 30),
        "is_enrolled": bool(born),
        "status": "live" if born else "rejected",
        "population": POPULATIONS.get(member),
        "age": born and 2016 - born.year - (served < born.replace(year=2016)),
    }


def as_claim(row):
    sent = ("paid_date", "paid_amount", "charge_amount", "diagnosis_code_1")
    given = {name: str(row[name]) for name in sent if row[name] is not None}
    return claim(row["member_id"], str(row["claim_start_date"]), hcpcs_code="99213", **given)


def in_python(rule, rows):
    groups = defaultdict(lambda: defaultdict(list))
    for place, row in enumerate(rows):

        def lookup(node, row=row):
            return row[node.field.name]

        day = evaluate(rule.dated_by, lookup)
        if day and date(2016, 7, 1) <= day <= date(2016, 9, 30) and holds(rule.where, lookup):
            once = evaluate(rule.once_per[0], lookup) if rule.once_per else place
            stratum = str(holds(rule.by[0], lookup)).lower()
            groups[stratum][once].append(evaluate(rule.numerator, lookup))
    largest = {
        stratum: [max((v for v in each if v is not None), default=0) for each in own.values()]
        for stratum, own in groups.items()
    }
    return {stratum: (sum(map(Fraction, own)), len(own)) for stratum, own in largest.items()}


@pytest.mark.parametrize("seed", [1, 2])
def test_any_accepted_rule_agrees_with_python_on_the_plans_own_rows(seed):
    chance = random.Random(seed)
    measures = {
        f"m{number}": ratio(
            chance.choice(["encounters", "lines"]),
            dated_by=chance.choice(["claim_start_date", "paid_date + 3"]),
            where=f"{invented('C', 2, chance)} or {invented('C', 1, chance)}",
            numerator=invented(chance.choice("NC"), 3, chance),
            by=[invented("C", 1, chance)],
            once_per=chance.choice([[], [], ["member_id"], ["paid_amount"]]),
        )
        for number in range(30)
    }
    world = world_with(measures)
    world.enroll(
        *(span(m, population=POPULATIONS[m], born=str(born)) for m, born in BORN.items()),
        *(span(member, plan="B", born="1950-01-01") for member in (*BORN, "M9")),
    )
    own, others = ([invented_row(n, chance) for n in range(52)] for _ in "AB")
    world.submit(*map(as_claim, others), plan="B", received="2016-11-01")
    world.submit(*map(as_claim, own), received="2016-11-01")

    found = sides(world.run("2016Q3"))

    for key, measure in rules_of(world.state).measures.items():
        measured = found[key] if isinstance(found[key], dict) else {}
        with_rows = {stratum: pair for stratum, pair in measured.items() if pair[1]}
        assert with_rows == in_python(kind_of(measure).rule, own), measures[key]


def test_a_ratios_warehouse_reaches_no_other_file_and_is_never_reused(tmp_path):
    world = world_with({"own": ratio()})
    world.enroll("M1", span(plan="B"))
    own, other = (world.submit(claim(id=plan), plan=plan) for plan in "AB")
    count = "SELECT count(*) FROM read_parquet($path)"

    with open_plan_data(Inputs.of(world.plan, date(2016, 12, 31)), rules_of(world.state)) as data:
        list(scoring.results_of(scoring.question(data, "own", Period.parse("2016Q3"))))
        used = data.warehouse.db

        assert data.warehouse.value(count, path=str(storage.path_of(own.claims_file))) == 1
        with pytest.raises(duckdb.PermissionException):
            data.warehouse.value(count, path=str(storage.path_of(other.claims_file)))
        with pytest.raises(duckdb.PermissionException):
            data.warehouse.run("COPY received TO $path", path=str(tmp_path / "claims.csv"))

    assert all(connection.db is not used for connection in duckdb_pool._idle)
