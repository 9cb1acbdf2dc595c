"""Count a plan's history in a warehouse that has its store. Nothing here needs Django."""

from collections import Counter, defaultdict
from collections.abc import Container, Mapping, Sequence
from datetime import date
from pathlib import Path

from measures.data_quality.drift import anomalies, volume
from measures.data_quality.drift.history import (
    ALL,
    FileCount,
    History,
    Series,
    Tally,
    days_of,
    months_to,
)
from portal.warehouse import Row, Warehouse

SQL = Path(__file__).parent / "sql"
# The store's own figure, which cannot be imported without Django. A test holds them equal.
CLAIMS_PER_FILE = 10_000_000
LARGE_PROVIDERS = 25
# Each service takes one bit of a signed 64-bit number.
MOST_SERVICES = 62
COMMON_SERVICES = {
    "inpatient": "Inpatient stays",
    "nursing_facility": "Nursing facility care",
    "emergency": "Emergency visits",
    "behavioral_health": "Behavioral health",
    "vision": "Vision",
    "transportation": "Transportation",
    "laboratory": "Laboratory",
    "radiology": "Radiology",
    "dme": "Durable medical equipment",
    "personal_care": "Personal care",
}
# Each has a column in blanks.sql. The keys are as the rule language's names for them begin or end.
FIELDS = {
    "member_id": "member id",
    "claim_start_date": "date of service",
    "birth_date": "date of birth",
    "billing_npi": "billing NPI",
    "taxonomy": "billing taxonomy",
    "diagnosis_code": "principal diagnosis",
    "bill_type_code": "bill type",
    "admission_date": "admission date",
    "drg_code": "DRG",
    "charge_amount": "billed amount",
    "paid_amount": "paid amount",
    "paid_date": "paid date",
    "allowed_amount": "allowed amount",
    "rendering_npi": "rendering NPI",
    "place_of_service_code": "place of service",
    "hcpcs_code": "procedure code",
    "revenue_center_code": "revenue code",
    "quantity": "units or quantity",
    "ndc_code": "drug code (NDC)",
    "days_supply": "days' supply",
    "prescribing_provider_npi": "prescriber NPI",
}


def query(name: str, **parts: str) -> str:
    """Return one of this app's SQL files, with our own SQL in place of each `{part}`."""
    text = (SQL / f"{name}.sql").read_text(encoding="utf-8")
    for part, sql in parts.items():
        text = text.replace(f"{{{part}}}", f"{sql}\n")
    return text


def load_arrivals(warehouse: Warehouse, as_of: date, services: Sequence[str], of: str) -> None:
    """Make the table `arrivals`. `of` is a query of `encounter` and `service`, and may use $start."""
    start = months_to(as_of)[0].start
    warehouse.run(query("arrivals", services=of), start=start, as_of=as_of, services=list(services))


def count_history(
    warehouse: Warehouse,
    as_of: date,
    *,
    services: Mapping[str, str],
    members: Mapping[date, int],
    holidays: Container[date],
) -> History:
    """Call `load_arrivals` first, with these services' keys. `members` is by each month's first day."""
    months = months_to(as_of)
    history = History(
        as_of=as_of,
        first_received=warehouse.value("SELECT min(received_on) FROM received"),
        members=[members.get(month.start, 0) for month in months],
        holidays=[day for month in months for day in days_of(month) if day in holidays],
    )
    dates = {"start": months[0].start, "end": as_of}
    history.series = _series(warehouse, history, services)
    history.blanks = _blanks(warehouse, history, dates)
    of_files = query("files", repeats=query("repeats"))
    rows = warehouse.rows(of_files, claims_per_file=CLAIMS_PER_FILE, **dates)
    history.files = [FileCount(**row) for row in rows]
    return history


def _series(
    warehouse: Warehouse, history: History, services: Mapping[str, str]
) -> dict[str, Series]:
    cells = warehouse.rows(
        query("cells"),
        start=history.months[0].start,
        holidays=history.holidays,
        providers=LARGE_PROVIDERS,
        fewest=volume.FEWEST_EXPECTED * volume.FEWEST_MONTHS,
    )
    size = len(history.months)
    found = {ALL: Series(dimension="all", label="All encounters", arrivals=_triangle(size))}
    keys_of: dict[tuple[str, int, str | None], list[str]] = {}
    shared: defaultdict[str, Counter[str]] = defaultdict(Counter)
    totals, on_days_off = Counter[tuple[str, int, str | None]](), Counter[str]()
    for cell in cells:
        kind = cell["claim_type"], cell["services"], cell["provider"]
        if kind not in keys_of:
            holders = _holders(cell, services, size)
            keys_of[kind] = [ALL, *(found.setdefault(each.key, each).key for each in holders)]
        totals[kind] += cell["encounters"]
        for key in keys_of[kind]:
            found[key].arrivals[cell["month"]][cell["lag"]] += cell["encounters"]
            on_days_off[key] += cell["on_days_off"]
    for kind, keys in keys_of.items():
        for key in keys:
            shared[key].update(dict.fromkeys(keys, totals[kind]))
    days_off = sum(history.days_off)
    business_days = sum(month.days for month in history.months) - days_off
    for key, counts in shared.items():
        total = counts.pop(key)
        found[key].within = {
            k: n / total for k, n in counts.items() if n >= anomalies.WITHIN * total
        }
        on_business_days = max(total - on_days_off[key], 1)
        found[key].day_off_weight = min(
            1, on_days_off[key] / days_off / (on_business_days / business_days)
        )
    return dict(sorted(found.items()))


def _holders(cell: Row, services: Mapping[str, str], size: int) -> list[Series]:
    """Return an empty series for each one that the cell's encounters belong to."""
    named = [("claim_type", cell["claim_type"], cell["claim_type"].capitalize())]
    for bit, (code, title) in enumerate(services.items()):
        if cell["services"] >> bit & 1:
            named.append(("service", code, title))
    if npi := cell["provider"]:
        named.append(
            ("provider", npi, f"{cell['name']} (NPI {npi})" if cell["name"] else f"NPI {npi}")
        )
    return [
        Series.model_validate(
            {"dimension": dimension, "code": code, "label": label, "arrivals": _triangle(size)}
        )
        for dimension, code, label in named
    ]


def _triangle(size: int) -> list[list[int]]:
    return [[0] * (size - month) for month in range(size)]


def _blanks(warehouse: Warehouse, history: History, dates: Row) -> dict[str, list[Tally]]:
    sums = ", ".join(f"count(*) FILTER (no_{field}) AS {field}" for field in FIELDS)
    rows = warehouse.rows(
        f"""SELECT claim_type, date_trunc('month', received_on)::DATE AS month, count(*) AS claims,
                   {sums}
            FROM ({query("blanks")}) GROUP BY ALL""",
        **dates,
    )
    found: dict[str, list[Tally]] = defaultdict(lambda: [Tally(0, 0)] * len(history.months))
    for row in rows:
        for field in FIELDS:
            tally = Tally(row[field], row["claims"])
            found[f"{row['claim_type']}.{field}"][history.index_of(row["month"])] = tally
    # A field that is always given, or never, cannot have gone blank.
    return {
        key: tallies
        for key, tallies in sorted(found.items())
        if 0 < sum(each.found for each in tallies) < sum(each.total for each in tallies)
    }
