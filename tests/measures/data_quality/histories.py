"""Histories written by hand, for the detectors. Every day is a business day, and has the same care."""

from datetime import date

from measures.data_quality.drift.history import MONTHS, History, Series, months_to

TODAY = date(2016, 12, 15)
SHOWN = months_to(TODAY)
# The index of each month of 2016 that has ended.
JUNE, JULY, AUGUST, SEPTEMBER, OCTOBER, NOVEMBER = range(18, 24)


def series(a_day=100, changes=None, *, lags=(1,), key="all", first=0, within=()):
    """`changes` multiplies some months' care, and `lags` is the share that arrives at each lag."""
    dimension, _, code = key.partition(".")
    arrivals = []
    for index, month in enumerate(SHOWN):
        care = a_day * month.days * (changes or {}).get(index, 1) * (index >= first)
        row = [round(care * share) for share in lags] + [0] * MONTHS
        arrivals.append([*row[: MONTHS - index - 1], 0])
    within = dict.fromkeys(within, 1)
    return Series(dimension=dimension, code=code, label=key, arrivals=arrivals, within=within)


def history(*every, members=None, first=0, **more):
    return History(
        as_of=TODAY,
        first_received=SHOWN[first].end,
        members=[(members or {}).get(index, 1000) for index in range(MONTHS)],
        series={each.key: each for each in every},
        **more,
    )
