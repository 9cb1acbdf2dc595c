"""How many planted faults drift catches, and how many false alarms a clean year gives.

    python -m tests.benchmarks.drift_detection [FIRST_SEED [STATES]]

It runs the product's own SQL, detector and explanations. The thresholds were chosen on seeds 0 to 5.
"""

import sys
from collections import defaultdict
from dataclasses import dataclass
from datetime import timedelta
from statistics import median

from measures.data_quality import counting, explanations
from measures.data_quality.drift import anomalies
from measures.data_quality.drift.anomalies import Kind
from measures.data_quality.drift.history import History
from portal.warehouse import open_warehouse
from tests.benchmarks.drift_histories import HOLIDAYS, PLANS, SyntheticState, store

SERVICES, OF_SERVICES = list(counting.COMMON_SERVICES), counting.query("common_services")
_SHARE = "chance(id, 'fault') < $share"
_NEXT_TO_LAST = "(SELECT max(file) FROM clean WHERE feed = '{feed}' AND received_on < $month_ago)"


@dataclass(frozen=True)
class Fault:
    name: str
    kind: Kind
    # The claims of `clean` that it touches, and the keys under which an alert is about them.
    touches: str
    subjects: tuple
    share: float = 1
    # For a repeat or a blank, the columns that change.
    changes: str = ""

    @property
    def claims(self):
        if self.kind == Kind.SHORTFALL:
            return f"FROM clean WHERE NOT ({self.touches})"
        changed = f"SELECT * REPLACE ({self.changes}) FROM clean WHERE {self.touches}"
        kept = "true" if self.kind == Kind.REPEATS else f"NOT ({self.touches})"
        return f"FROM clean WHERE {kept} UNION ALL {changed}"


def _stops(what, feed, subject, share=1):
    touches = f"feed = '{feed}' AND received_on >= $stopped AND {_SHARE}"
    return Fault(what, Kind.SHORTFALL, touches, (subject, "all"), share)


def _doubled(what, feed, rejected, share=1):
    touches = f"file = {_NEXT_TO_LAST.format(feed=feed)} AND NOT is_rejected AND {_SHARE}"
    changes = f"hash(id) AS id, file + 1 AS file, {rejected} AS is_rejected"
    if share < 1:  # the copies hide among the next file's new claims
        later = f"FROM clean WHERE feed = '{feed}' AND received_on >= $month_ago"
        changes = f"""hash(id) AS id, (SELECT min(file) {later}) AS file, {rejected} AS is_rejected,
                      (SELECT min(received_on) {later}) AS received_on"""
    return Fault(what, Kind.REPEATS, touches, ("",), share, changes)


def _blank(what, where, subject, share=1):
    touches = f"{where} AND received_on >= $last_month AND NOT no_diagnosis AND {_SHARE}"
    return Fault(what, Kind.BLANK_FIELD, touches, (subject,), share, "true AS no_diagnosis")


_BEHAVIORAL, _DIAGNOSIS = "service.behavioral_health", "professional.diagnosis_code"
FAULTS = [
    _stops("The dental feed stops (6% of encounters)", "dental", "claim_type.dental"),
    _stops("The vision feed stops (2.5%)", "vision", "service.vision"),
    _stops("Half of behavioral health stops (4.5%)", "behavioral", _BEHAVIORAL, 0.5),
    _stops("A quarter of behavioral health stops (2.3%)", "behavioral", _BEHAVIORAL, 0.25),
    _stops("A quarter of pharmacy stops (9%)", "pharmacy", "claim_type.pharmacy", 0.25),
    _stops("A tenth of pharmacy stops (3.5%)", "pharmacy", "claim_type.pharmacy", 0.1),
    Fault(
        "The largest laboratory stops (about 4%)",
        Kind.SHORTFALL,
        "provider = '3910000000' AND received_on >= $stopped",
        ("provider.3910000000", "service.laboratory"),
    ),
    Fault(
        "One weekly pharmacy file is never sent",
        Kind.SHORTFALL,
        "file = (SELECT min(file) FROM clean WHERE feed = 'pharmacy' AND received_on >= $stopped)",
        ("claim_type.pharmacy", "all"),
    ),
    _doubled("A file is resent under new ids and accepted", "medical", "false"),
    _doubled("A file is resent and its copies are rejected", "medical", "true"),
    _doubled("A tenth of a file is repeated in the next", "medical", "false", 0.1),
    _doubled("3% of a file is repeated in the next", "medical", "false", 0.03),
    _blank("One subcontractor's diagnoses go blank", "feed = 'vision'", _DIAGNOSIS),
    _blank("20% of diagnoses go blank", "claim_type = 'professional'", _DIAGNOSIS, 0.2),
    _blank("5% of diagnoses go blank", "claim_type = 'professional'", _DIAGNOSIS, 0.05),
    _blank("2% of diagnoses go blank", "claim_type = 'professional'", _DIAGNOSIS, 0.02),
]


def counted(warehouse, state, plan):
    members = {m.start: n for m, (n, _) in zip(state.months, state.members(plan), strict=True)}
    counting.load_arrivals(warehouse, state.as_of, SERVICES, OF_SERVICES)
    return counting.count_history(
        warehouse,
        state.as_of,
        services=counting.COMMON_SERVICES,
        members=members,
        holidays=HOLIDAYS,
    )


def earlier(history, back):
    """Return the history as it stood on the first day of the month, that many months before."""
    size = len(history.months) - back
    as_of, fields = history.months[size - 1].start, history.model_dump()
    for series in fields["series"].values():
        rows = series["arrivals"][:size]
        series["arrivals"] = [[*row[: size - month - 1], 0] for month, row in enumerate(rows)]
    fields["blanks"] = {key: [*each[: size - 1], (0, 0)] for key, each in history.blanks.items()}
    fields["files"] = [file for file in history.files if file.received_on < as_of]
    return History(**fields | {"as_of": as_of, "members": history.members[:size]})


def false_alarms(histories, plan, *, with_peers):
    """Return the distinct alerts that a clean plan gets, when it is judged each month for a year."""
    raised = []
    for look in histories:
        peers = [each for each in look if each is not look[plan]] if with_peers else []
        for new in anomalies.find(look[plan], anomalies.read_volumes(look[plan], peers)):
            same = (old for old in raised if (old.kind, old.subject) == (new.kind, new.subject))
            if not any(set(old.months) & set(new.months) for old in same):
                raised.append(new)
    return raised


def dates_of(state):
    """A feed stopped twelve weeks ago. Other faults began last month."""
    return {
        "last_month": state.months[-2].start,
        "stopped": state.months[-4].start + timedelta(days=9),
        "month_ago": state.months[-2].start + timedelta(days=9),
    }


def plant(warehouse, state, fault):
    """Return the first plan's history with the fault, and the claims that it touches."""
    values = dates_of(state) | {"share": fault.share}
    store(warehouse, fault.claims, **values)
    touched = warehouse.row(
        f"""SELECT count(*) FILTER (NOT $is_shortfall OR NOT is_rejected AND received_on <= $cutoff)
                       AS claims,
                   list(DISTINCT provider) AS providers
            FROM clean WHERE {fault.touches}""",
        is_shortfall=fault.kind == Kind.SHORTFALL,
        cutoff=state.months[-2].end,
        **values,
    )
    return counted(warehouse, state, 0), touched


def caught(fault, history, peers):
    readings = anomalies.read_volumes(history, peers)
    found = [
        each
        for each in anomalies.find(history, readings)
        if each.kind == fault.kind and each.months[-1] >= len(history.months) - 5
        if each.subject in fault.subjects
        or (each.readings and fault.subjects[0] in history.series[each.subject].within)
    ]
    return max(found, key=lambda each: each.encounters, default=None), readings


def first_provider(warehouse, history, anomaly, readings):
    if anomaly.readings:
        found = explanations.explain_volume(
            warehouse, history, anomaly, readings[anomaly.subject], SERVICES, OF_SERVICES
        )
    else:
        start, end = history.months[anomaly.months[0]].start, history.as_of
        files = [file.submission for file in anomaly.files]
        rows, values = explanations.rows_at_fault(anomaly.kind, anomaly.subject, start, end, files)
        found = explanations.explain_rows(warehouse, rows, **values)
    return found.providers[0].npi if found.providers else None


def main(first_seed=100, states=8):
    alarms, results = defaultdict(list), defaultdict(list)
    for seed in range(first_seed, first_seed + states):
        state, clean = SyntheticState(seed), {}
        with open_warehouse() as warehouse:
            for plan in reversed(range(len(PLANS))):
                state.load(warehouse, plan)
                store(warehouse)
                clean[plan] = counted(warehouse, state, plan)
            for fault in FAULTS:
                history, touched = plant(warehouse, state, fault)
                anomaly, readings = caught(fault, history, [clean[p] for p in clean if p])
                alone, _ = caught(fault, history, [])
                named = anomaly and first_provider(warehouse, history, anomaly, readings)
                size = anomaly and anomaly.encounters / touched["claims"]
                results[fault].append((size, bool(alone), named and named in touched["providers"]))
        looks = [[earlier(clean[p], back) for p in sorted(clean)] for back in range(11, -1, -1)]
        for plan in clean:
            for with_peers in (True, False):
                alarms[with_peers].append(len(false_alarms(looks, plan, with_peers=with_peers)))
    report(results, alarms)


def report(results, alarms):
    print(
        "| Fault | Caught | With no other plan | Estimate / truth | First provider named is at fault |"
    )
    for fault, found in results.items():
        sizes = [size for size, _, _ in found if size]
        named = [right for _, _, right in found if right is not None]
        print(
            f"| {fault.name} | {len(sizes)} of {len(found)} | {sum(each[1] for each in found)} | "
            f"{median(sizes or [0]):.2f} | {sum(named)} of {len(named)} |"
        )
    for with_peers, counts in alarms.items():
        print(
            f"False alarms {'with three other plans' if with_peers else 'with no other plan'}: "
            f"{sum(counts)} in {len(counts)} clean plan-years, at most {max(counts)} in one"
        )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
