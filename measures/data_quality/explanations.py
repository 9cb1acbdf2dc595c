"""Say which providers, files and dates are behind an anomaly. All of it is the plan's own data."""

from collections.abc import Sequence
from datetime import date
from typing import Any, Literal

from pydantic import BaseModel

from measures.data_quality.counting import CLAIMS_PER_FILE, FIELDS, query
from measures.data_quality.drift import dates
from measures.data_quality.drift.anomalies import Anomaly, Kind
from measures.data_quality.drift.history import History, Series
from measures.data_quality.drift.volume import Reading
from portal.warehouse import Row, Warehouse

MOST_LISTED = 25
# A provider is named when its own volume moved by this share.
_LEAST_PROVIDER_CHANGE = 0.3


class ProviderChange(BaseModel):
    npi: str
    name: str | None = None
    # For repeats, blanks and checks, `observed` counts the rows at fault and none are expected.
    expected: int | None = None
    observed: int
    last_served: date | None = None
    last_received: date | None = None


class FileShare(BaseModel):
    submission: int
    received_on: date
    affected: int


class MonthChange(BaseModel):
    month: str
    observed: int
    expected: int
    # For a volume, the calendar months between this one and the count. For a rate, its rows.
    lag: int | None = None
    total: int | None = None


class Explanation(BaseModel):
    format: Literal[1] = 1
    months: list[MonthChange] = []
    providers: list[ProviderChange] = []
    # Of all the providers that changed, listed or not: how many, and by how many encounters.
    provider_count: int = 0
    provider_encounters: int = 0
    served: tuple[date, date] | None = None
    received: tuple[date, date] | None = None
    # The last delivery before an unusual wait, and the next one. That is null while none has come.
    silence: tuple[date, date | None] | None = None
    files: list[FileShare] = []
    # Of the rows at fault, those that are live. Of a shortfall, the claims that came and failed.
    accepted: int = 0
    failed: int = 0
    # For a check, whether `months` count the rows that fail it, and not its numerator.
    counts_errors: bool = False

    def name_providers(self, rows: list[Row]) -> None:
        self.providers = [ProviderChange(**row) for row in rows[:MOST_LISTED]]
        self.provider_count = len(rows)
        self.provider_encounters = round(sum(row["change"] for row in rows))


def months_of(anomaly: Anomaly, history: History) -> list[MonthChange]:
    names = [str(month) for month in history.months]
    return [
        *(
            MonthChange(
                month=names[r.month],
                observed=r.observed,
                expected=round(r.expected or 0),
                lag=r.lag,
            )
            for r in anomaly.readings
        ),
        *(
            MonthChange(
                month=names[s.month],
                observed=s.tally.found,
                expected=round(s.usual * s.tally.total),
                total=s.tally.total,
            )
            for s in anomaly.shifts
        ),
    ]


def rows_at_fault(
    kind: str, subject: str, start: date, end: date, files: Sequence[int]
) -> tuple[str, dict[str, Any]]:
    """Return the query, and its values, for the repeats in these files or the blanks of a field."""
    values: dict[str, Any] = {"start": start, "end": end}
    if kind == Kind.REPEATS:
        of_files = f"encounter // {CLAIMS_PER_FILE} IN $files::BIGINT[]"
        return f"FROM ({query('repeats')}) WHERE {of_files}", values | {"files": list(files)}
    claim_type, _, field = subject.partition(".")
    column = {name: f"no_{name}" for name in FIELDS}[field]
    blank = f"FROM ({query('blanks')}) WHERE claim_type = $claim_type AND {column}"
    return blank, values | {"claim_type": claim_type}


def explain_rows(warehouse: Warehouse, rows: str, **values: Any) -> Explanation:
    """Explain the claims of a query that has their `encounter`."""
    warehouse.run(
        f"""CREATE OR REPLACE TABLE affected AS
            SELECT encounter, billing_npi, billing_name, start_date, received_on, outcome
            FROM received JOIN (SELECT encounter FROM ({rows}\n)) USING (encounter)""",
        **values,
    )
    files = warehouse.rows(
        f"""SELECT encounter // {CLAIMS_PER_FILE} AS submission, min(received_on) AS received_on,
                   count(*) AS affected, count(*) FILTER (outcome = 'accepted') AS accepted,
                   min(start_date) AS first, max(start_date) AS last
            FROM affected GROUP BY ALL ORDER BY submission"""
    )
    found = Explanation(files=[FileShare(**row) for row in files])
    if files:
        found.name_providers(warehouse.rows(query("rows_by_provider")))
        found.accepted = sum(row["accepted"] for row in files)
        found.failed = sum(row["affected"] for row in files) - found.accepted
        received = [row["received_on"] for row in files]
        served = [day for row in files for day in (row["first"], row["last"]) if day]
        found.received = min(received), max(received)
        found.served = (min(served), max(served)) if served else None
    return found


def explain_volume(
    warehouse: Warehouse,
    history: History,
    anomaly: Anomaly,
    readings: Sequence[Reading],
    services: Sequence[str],
    of_services: str,
) -> Explanation:
    """Explain a shortfall or a surplus. The warehouse has `arrivals`, made with these services."""
    series, way = history.series[anomaly.subject], 1 if anomaly.kind == Kind.SURPLUS else -1
    warehouse.run(
        """CREATE OR REPLACE TABLE of_series AS FROM arrivals
           WHERE CASE $dimension WHEN 'claim_type' THEN claim_type = $code
                 WHEN 'provider' THEN provider = $code
                 WHEN 'service' THEN services & $bit::BIGINT <> 0 ELSE true END""",
        dimension=series.dimension,
        code=series.code,
        bit=1 << services.index(series.code) if series.code in services else 0,
    )
    columns = "month DATE, last_lag INTEGER, to_expected DOUBLE, to_observed INTEGER"
    warehouse.load("weights", columns, _weights(history, series, anomaly.readings))
    changed = warehouse.rows(query("volume_by_provider"), way=way, least=_LEAST_PROVIDER_CHANGE)
    found = Explanation()
    found.name_providers(changed)
    found.served = _days_of_service(warehouse, history, series, anomaly, readings)
    if anomaly.kind == Kind.SHORTFALL:
        start, end = history.months[anomaly.months[0]].start, history.months[anomaly.months[-1]].end
        found.silence = _silence(warehouse, start, history.as_of)
        found.failed = warehouse.value(
            query("failed_claims", services=of_services),
            dimension=series.dimension,
            code=series.code,
            start=start,
            end=end,
        )
    return found


def _weights(
    history: History, series: Series, readings: Sequence[Reading]
) -> list[tuple[date, int, float, int]]:
    rows = []
    for reading in readings:
        lags = {month: history.equal_lag(month, reading.lag) for month in reading.baseline}
        usual = sum(series.by_lag(month, lag) for month, lag in lags.items())
        weight = (reading.expected or 0) / usual
        rows += [(history.months[month].start, lag, weight, 0) for month, lag in lags.items()]
        own_lag = history.equal_lag(reading.month, reading.lag)
        rows.append((history.months[reading.month].start, own_lag, 0.0, 1))
    return rows


def _days_of_service(
    warehouse: Warehouse,
    history: History,
    series: Series,
    anomaly: Anomaly,
    readings: Sequence[Reading],
) -> dates.Span | None:
    # A fault that began late in a month, or ended early in one, was too small to flag that month.
    near = readings[max(anomaly.months[0] - 1, 0) : anomaly.months[-1] + 2]
    delays = warehouse.rows(
        """SELECT arrived_on - served_on AS days, sum(encounters)::BIGINT AS encounters
           FROM of_series WHERE month IN $months::DATE[] GROUP BY ALL""",
        months=[history.months[month].start for month in anomaly.readings[0].baseline],
    )
    observed = warehouse.rows(
        """SELECT served_on, sum(encounters)::BIGINT AS encounters FROM of_series
           WHERE arrived_on <= $cutoff GROUP BY ALL""",
        cutoff=history.months[-2].end,
    )
    expected = sum(each.expected or 0 for each in anomaly.readings)
    return dates.changed_days(
        dates.expected_by_day(history, series, near, {r["days"]: r["encounters"] for r in delays}),
        {row["served_on"]: row["encounters"] for row in observed},
        sum(each.observed for each in anomaly.readings) / expected - 1,
    )


def _silence(warehouse: Warehouse, since: date, as_of: date) -> tuple[date, date | None] | None:
    days = warehouse.column("SELECT DISTINCT arrived_on FROM of_series ORDER BY ALL")
    found = dates.silence(days, since, as_of)
    return found and (found[0], found[1] if found[1] in days else None)
