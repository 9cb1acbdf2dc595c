"""Seeded synthetic states for the drift benchmark, in the shape of the encounter store.

Each has a flu season of its own timing and strength, a storm, holidays, changing enrollment, providers
who take leave, claims that lag as their kind does, and senders whose files are sometimes late.
"""

import random
from dataclasses import dataclass
from datetime import date, timedelta
from math import exp
from pathlib import Path

import holidays

from measures.data_quality.drift.history import days_of, is_day_off, months_to

HOLIDAYS = holidays.country_holidays("US")
STORE = Path(__file__).parents[2] / "portal/submissions/store/store.sql"


@dataclass(frozen=True)
class Care:
    claim_type: str
    code: str
    feed: str
    # Its share of a plan's encounters, and how many providers give it.
    share: float
    providers: int
    # How much the peak of an average flu season adds, and a day off's share of a business day.
    flu: float
    day_off: float
    # The median days from service to payment.
    lag: int


CARE = {
    "office": Care("professional", "99213", "medical", 0.26, 60, 0.25, 0.1, 18),
    "laboratory": Care("professional", "80053", "medical", 0.10, 4, 0.15, 0.2, 14),
    "emergency": Care("institutional", "99283", "medical", 0.06, 6, 0.35, 1.0, 24),
    "inpatient": Care("institutional", "", "medical", 0.015, 6, 0.15, 0.7, 40),
    "behavioral": Care("professional", "90834", "behavioral", 0.09, 25, 0, 0.1, 20),
    "vision": Care("professional", "92014", "vision", 0.025, 12, 0, 0.2, 15),
    "rides": Care("professional", "A0120", "rides", 0.04, 3, 0, 0.2, 12),
    "dental": Care("dental", "D1110", "dental", 0.06, 20, -0.05, 0.1, 14),
    "drugs": Care("pharmacy", "", "pharmacy", 0.35, 25, 0.15, 0.5, 5),
}
# Encounters a month, and the days between the files of the plan's own claims system.
PLANS = [(4000, 7), (1200, 30), (9000, 1), (3000, 14)]
FEED_DAYS = {"behavioral": 14, "vision": 30, "rides": 30, "dental": 14, "pharmacy": 7}

_CLAIMS = """
CREATE OR REPLACE MACRO chance(id, what) AS (hash(id, what) % 1000003 + 0.5) / 1000003;
CREATE OR REPLACE TABLE clean AS
WITH drawn AS (
    SELECT * EXCLUDE (claims), hash($seed, provider, month, unnest(range(claims))) AS id FROM volumes
),
served AS (
    SELECT drawn.*, day AS start_date,
           sqrt(-2 * ln(chance(id, 'a'))) * cos(2 * pi() * chance(id, 'b')) AS normal,
           day + (lag * pace * exp(0.75 * normal))::INTEGER AS paid_date
    FROM drawn JOIN slots
      ON slots.month = drawn.month AND slots.care = drawn.care AND slot = hash(id, 'day') % slots_in_month
),
-- Some care is truly given twice in a day.
twice AS (
    SELECT *, id AS visit FROM served
    UNION ALL SELECT * REPLACE (hash(id) AS id), id FROM served WHERE chance(id, 'twice') < 0.008
)
SELECT id, care, twice.feed, claim_type, code, provider, start_date, paid_date, received_on, file,
       (visit % members)::VARCHAR AS member_id, chance(id, 'edit') < 0.02 AS is_rejected,
       chance(id, 'dx') < blank_rate AS no_diagnosis, chance(id, 'paid') < blank_rate / 2 AS no_paid_date,
       twice.feed = 'rides' OR chance(id, 'tax') < 4 * blank_rate AS no_taxonomy
FROM twice JOIN deliveries ON deliveries.feed = twice.feed AND deliveries.paid_on = twice.paid_date
"""
_STORE = """
DROP TABLE IF EXISTS superseded; DROP TABLE IF EXISTS clocks;
DROP VIEW IF EXISTS live; DROP VIEW IF EXISTS answered; DROP VIEW IF EXISTS open_pends;
DROP VIEW IF EXISTS encounters;
CREATE OR REPLACE TABLE deleted_pends (encounter BIGINT);
CREATE OR REPLACE TABLE sent AS
SELECT *, file * 10000000::BIGINT + row_number() OVER () AS encounter FROM ({claims});
CREATE OR REPLACE VIEW received AS
SELECT encounter, encounter AS chain, received_on, if(is_rejected, 'rejected', 'accepted') AS outcome,
       '1' AS frequency, NULL::BIGINT[] AS corrects, false AS ends_pend, NULL::BIGINT AS duplicate_of,
       id::VARCHAR AS claim_id, claim_type, member_id, start_date, provider AS billing_npi,
       NULL::VARCHAR AS billing_name, 'paid' AS status, DATE '1990-01-01' AS birth_date,
       if(no_taxonomy, NULL, '207Q00000X') AS taxonomy, if(no_diagnosis, NULL, 'R69') AS primary_diagnosis,
       CASE care WHEN 'inpatient' THEN '111' WHEN 'emergency' THEN '131' END AS bill_type,
       start_date AS admission_date, '470' AS drg, 100 AS charge, 60 AS paid,
       if(no_paid_date, NULL, paid_date) AS paid_date
FROM sent;
CREATE OR REPLACE VIEW received_lines AS
SELECT encounter, start_date AS claim_start_date, nullif(code, '') AS hcpcs, NULL::VARCHAR AS revenue_code,
       NULL::VARCHAR AS ndc, 1 AS units, 30 AS days_supply, '1' AS prescriber_npi, '11' AS place_of_service,
       60 AS allowed, 'claim' AS rendering_source, NULL::VARCHAR[] AS modifiers, NULL::VARCHAR[] AS teeth
FROM sent;
"""


class SyntheticState:
    def __init__(self, seed):
        self.seed, draw = seed, random.Random(f"state {seed}")
        self.as_of = date(2025, 1 + seed % 12, 2)
        self.months = months_to(self.as_of)
        years = range(2022, 2027)
        seasons = [
            (date(y, 1, 10) + timedelta(draw.randint(-35, 35)), draw.uniform(0.5, 1.7))
            for y in years
        ]
        self.flu = [
            sum(size * exp(-(((month.middle - peak).days / 32) ** 2)) for peak, size in seasons)
            for month in self.months
        ]
        # What every plan shares: a storm that closes offices, and each kind of care's own swings.
        self.storm = draw.randrange(len(self.months))
        self.swings = {name: [draw.gauss(0, 0.025) for _ in self.months] for name in CARE}

    def members(self, plan):
        """Return each month's members, and how much care the average one of them uses."""
        draw = random.Random(f"members {self.seed} {plan}")
        growth, step_at = draw.uniform(-0.012, 0.012), draw.randrange(8, 40)
        step, use = draw.choice([-0.15, 0.2, 0.35]), draw.uniform(0.75, 1.1)
        steps = [step * (index >= step_at) for index in range(len(self.months))]
        return [
            (
                round(PLANS[plan][0] * (1 + growth) ** index * (1 + each)),
                (1 + each * use) / (1 + each),
            )
            for index, each in enumerate(steps)
        ]

    def load(self, warehouse, plan):
        """Make the table `clean`: the plan's claims with no fault."""
        slots, sizes = self._slots()
        warehouse.load("slots", "month DATE, care VARCHAR, slot UBIGINT, day DATE", slots)
        warehouse.load(
            "volumes",
            """care VARCHAR, feed VARCHAR, claim_type VARCHAR, code VARCHAR, lag INTEGER, pace DOUBLE,
               provider VARCHAR, month DATE, slots_in_month UBIGINT, members UBIGINT, blank_rate DOUBLE,
               claims INTEGER""",
            self._volumes(plan, sizes),
        )
        columns = "feed VARCHAR, paid_on DATE, received_on DATE, file INTEGER"
        warehouse.load("deliveries", columns, self._deliveries(plan))
        warehouse.run(_CLAIMS, seed=f"{self.seed} {plan}")

    def _slots(self):
        """List each day as many times as it has tenths of a business day's care."""
        slots, sizes = [], {}
        for month in self.months:
            off = {day: is_day_off(day, HOLIDAYS) for day in days_of(month)}
            for name, care in CARE.items():
                days = [d for d in off for _ in range(round(10 * care.day_off) if off[d] else 10)]
                slots += [(month.start, name, slot, day) for slot, day in enumerate(days)]
                sizes[name, month] = len(days)
        return slots, sizes

    def _volumes(self, plan, sizes):
        draw, members = random.Random(f"volumes {self.seed} {plan}"), self.members(plan)
        flu = draw.uniform(0.75, 1.25)
        for number, (name, care) in enumerate(CARE.items()):
            usual_days = sum(sizes[name, month] for month in self.months) / len(self.months)
            weights = [draw.uniform(0.5, 1.5) / (1 + rank) ** 0.8 for rank in range(care.providers)]
            whole, trend, wander = sum(weights), draw.gauss(0, 0.003), [0.0] * care.providers
            for index, month in enumerate(self.months):
                count, use = members[index]
                level = count * use * care.share * sizes[name, month] / usual_days
                level *= 1 + care.flu * flu * self.flu[index]
                level *= exp(self.swings[name][index] + trend * index + draw.gauss(0, 0.015))
                level *= 1 - 0.15 * (index == self.storm) * (1 - care.day_off)
                level *= 1.2 if month.start.month == 8 and name in ("dental", "vision") else 1
                shared = (
                    name,
                    care.feed,
                    care.claim_type,
                    care.code,
                    care.lag,
                    draw.lognormvariate(0, 0.05),
                )
                blank_rate = 0.01 * draw.lognormvariate(0, 0.3)
                for rank, weight in enumerate(weights):
                    wander[rank] = 0.7 * wander[rank] + draw.gauss(0, 0.05)
                    # A provider's leave is the same in every plan. Large ones have cover.
                    leave = random.Random(f"{self.seed} {name} {rank} {index}").random()
                    away = 0.6 if leave < 0.04 and care.providers > 10 and rank > 1 else 1
                    mean = level * weight / whole * exp(wander[rank]) * away
                    claims = max(0, round(draw.gauss(mean, (1.2 * mean) ** 0.5)))
                    npi = f"39{number}{rank:07}"
                    yield (*shared, npi, month.start, sizes[name, month], count, blank_rate, claims)

    def _deliveries(self, plan):
        """Say in which file each feed sends each day's payments. One file in twenty is a week late."""
        draw, batches = random.Random(f"files {self.seed} {plan}"), []
        for feed, every in (FEED_DAYS | {"medical": PLANS[plan][1]}).items():
            first, offset = self.months[0].start, draw.randint(3, 12)
            while first < self.as_of:
                last = first + timedelta(every - 1)
                if every == 30:
                    last = next(month.end for month in self.months if month.end >= first)
                wait = offset if every == 30 else 1
                sent = last + timedelta(
                    wait + draw.choice([0, 0, 0, 1, 2]) + 7 * (draw.random() < 0.05)
                )
                while is_day_off(sent, HOLIDAYS):
                    sent += timedelta(1)
                batches.append((sent, feed, first, last))
                first = last + timedelta(1)
        for file, (sent, feed, first, last) in enumerate(sorted(batches), 1):
            if sent <= self.as_of:
                days = range((last - first).days + 1)
                yield from ((feed, first + timedelta(day), sent, 2 * file) for day in days)


def store(warehouse, claims="FROM clean", **values):
    """Give the warehouse the store's own views, over a query of `clean`."""
    warehouse.run(_STORE.format(claims=claims), **values)
    warehouse.run(STORE)
