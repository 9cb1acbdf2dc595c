"""The statistics of drift, on histories written by hand."""

from datetime import date, timedelta

import pytest

from measures.data_quality.drift import anomalies, dates, shares, volume
from measures.data_quality.drift.history import FileCount, Tally
from measures.data_quality.wording import about
from tests.measures.data_quality.histories import (
    AUGUST,
    JULY,
    NOVEMBER,
    OCTOBER,
    SEPTEMBER,
    SHOWN,
    history,
    series,
)

SLOW = (0.2, 0.5, 0.2, 0.1)


def verdict(own, *peers, month=SEPTEMBER, key="all"):
    return volume.read_series(own, key, peers)[month].verdict


def changed(ratio, month=SEPTEMBER, **options):
    return history(series(changes={month: ratio}, **options))


def found_in(own, *peers):
    found = anomalies.find(own, anomalies.read_volumes(own, peers))
    return [(each.kind, each.subject, each.months, each.encounters) for each in found]


def test_recent_months_are_held_against_earlier_ones_at_the_same_lag():
    readings = volume.read_series(history(series(lags=SLOW)), "all")

    # 100 a day: a fifth of November's 30 days, and seven tenths of October's 31.
    assert [(r.observed, round(r.expected), r.verdict) for r in readings[-2:]] == [
        (2170, 2170, "usual"),
        (600, 600, "usual"),
    ]


@pytest.mark.parametrize(
    ("ratio", "expected"), [(0.93, "usual"), (0.85, "low"), (1.2, "usual"), (1.3, "high")]
)
def test_a_change_that_steady_rivals_do_not_share(ratio, expected):
    assert verdict(changed(ratio), *[changed(1)] * 3) == expected


@pytest.mark.parametrize("ratio", [0.75, 1.5])
@pytest.mark.parametrize("rivals", [1, 2, 3])
def test_a_season_that_every_plan_has_is_no_alarm(ratio, rivals):
    assert verdict(changed(ratio), *[changed(ratio)] * rivals) == "usual"


def test_one_of_three_rivals_is_no_season():
    assert verdict(changed(0.75), changed(0.75), changed(1), changed(1)) == "low"


def test_a_rivals_own_fault_raises_no_alarm_for_the_plan():
    assert verdict(changed(1), changed(0.1), changed(3)) == "usual"


def test_a_feed_that_stops_for_every_plan_is_still_an_alarm():
    assert verdict(changed(0), changed(0), changed(0)) == "low"


@pytest.mark.parametrize(("rival", "expected"), [(0, "usual"), (1, "low")])
def test_a_provider_who_closes_does_so_for_every_plan(rival, expected):
    key = "provider.1234567893"

    assert verdict(changed(0, key=key), changed(rival, key=key), key=key) == expected


@pytest.mark.parametrize(("a_year_ago", "expected"), [(0.8, "usual"), (1, "low")])
def test_with_no_rival_last_years_season_is_the_excuse(a_year_ago, expected):
    own = history(series(changes={SEPTEMBER: 0.7, SEPTEMBER - 12: a_year_ago}))

    assert verdict(own) == expected


@pytest.mark.parametrize(("members", "expected"), [(500, "usual"), (1000, "low")])
def test_care_that_falls_with_enrollment_is_no_alarm(members, expected):
    own = history(series(changes={SEPTEMBER: 0.5}), members={SEPTEMBER: members})

    assert verdict(own) == expected


def test_a_months_holidays_and_weekends_lower_what_is_expected():
    offices = series().model_copy(update={"day_off_weight": 0})
    own = history(offices, holidays=[date(2016, 11, 11), date(2016, 11, 24), date(2016, 11, 26)])

    # November 2016 has 22 weekdays. The 26th is a Saturday.
    assert own.exposure(offices)[NOVEMBER] == 1000 * 20


@pytest.mark.parametrize(("months", "expected"), [(5, "too_little_history"), (6, "low")])
def test_too_little_history_is_said_and_not_passed(months, expected):
    first = SEPTEMBER - months

    assert verdict(history(series(changes={SEPTEMBER: 0}, first=first), first=first)) == expected


@pytest.mark.parametrize(("a_month", "expected"), [(18, "too_few"), (24, "low")])
def test_too_few_encounters_are_said_and_not_passed(a_month, expected):
    assert verdict(changed(0, a_day=a_month / 30)) == expected


def test_a_month_with_no_members_is_not_judged():
    assert verdict(history(series(), members={SEPTEMBER: 0})) == "no_members"


def test_history_that_came_all_at_once_is_compared_only_once_mature():
    loaded = series()
    for month in range(OCTOBER):
        row = loaded.arrivals[month]
        row[OCTOBER - month], row[0] = row[0], 0

    verdicts = [r.verdict for r in volume.read_series(history(loaded, first=OCTOBER), "all")]

    assert verdicts[-7:] == ["usual", *["too_little_history"] * 6]


def test_a_backlog_sent_this_month_clears_a_shortfall_at_once():
    own = changed(0)
    own.series["all"].arrivals[SEPTEMBER][-1] = 3000

    assert verdict(own) == "usual"


def test_a_long_stop_does_not_become_the_new_normal():
    own = history(series(changes=dict.fromkeys(range(13, 24), 0.5)))

    # Half of 100 a day, from January to November 2016.
    assert found_in(own) == [("shortfall", "all", tuple(range(13, 24)), 50 * 335)]


def test_the_month_in_which_a_fault_began_is_counted_in():
    own = history(series(changes={AUGUST: 0.84, SEPTEMBER: 0.5}))

    assert found_in(own) == [("shortfall", "all", (AUGUST, SEPTEMBER), 16 * 31 + 50 * 30)]


@pytest.mark.parametrize(
    ("left", "subject", "missing"), [(0.6, "service.vision", 1200), (0, "all", 3000)]
)
def test_one_fault_is_one_anomaly_on_the_series_that_accounts_for_it(left, subject, missing):
    own = history(
        series(100, {JULY - 1: left}),
        series(40, {JULY - 1: 0}, key="service.vision", within=["all"]),
        series(10, {JULY - 1: 0}, key="provider.1", within=["all", "service.vision"]),
    )

    assert found_in(own) == [("shortfall", subject, (JULY - 1,), missing)]


def rates(*found, total=1000):
    """The last month is under way, and has nothing yet."""
    return [*(Tally(each, total) for each in found), Tally(0, 0)]


@pytest.mark.parametrize(
    ("found", "months"),
    [
        ((10, 10, 10, 25), []),
        ((10, 10, 10, 80), [3]),
        ((10, 10, 900), []),
        ((500, 500, 500, 0), []),
    ],
)
def test_a_rate_that_rises_from_three_months_of_history(found, months):
    assert [each.month for each in shares.shifts(rates(*found))] == months


@pytest.mark.parametrize(("rival", "months"), [(200, []), (10, [3])])
def test_a_check_that_fails_for_most_plans_is_not_one_plans_drift(rival, months):
    found = shares.shifts(rates(10, 10, 10, 200), [rates(10, 10, 10, rival)] * 2)

    assert [each.month for each in found] == months


@pytest.mark.parametrize(("diagnoses", "months"), [(2700, []), (1000, [3])])
def test_a_mean_drifts_either_way(diagnoses, months):
    found = shares.shifts(rates(3000, 3000, 3000, diagnoses), is_share=False, either_way=True)

    assert [each.month for each in found] == months


@pytest.mark.parametrize(("so_far", "months"), [(100, []), (300, [3])])
def test_a_months_first_file_may_be_from_a_sender_who_never_gives_the_field(so_far, months):
    found = shares.shifts([*[Tally(100, 1000)] * 3, Tally(so_far, so_far)])

    assert [each.month for each in found] == months


@pytest.mark.parametrize(
    ("claims", "repeats", "is_doubled"),
    [(9, 9, False), (12, 12, True), (1000, 30, False), (1000, 60, True)],
)
def test_a_file_is_doubled_when_it_has_far_more_repeats_than_usual(claims, repeats, is_doubled):
    day = SHOWN[JULY].end
    usual = [FileCount(submission=n, received_on=day, claims=1000, repeats=10) for n in range(3)]
    file = FileCount(submission=9, received_on=day, claims=claims, repeats=repeats)

    assert shares.doubled_files([*usual, file]) == ([file] if is_doubled else [])


def test_the_days_of_a_gap_are_found():
    july = [date(2016, 7, day) for day in range(1, 32)]
    observed = {day: 0 if 11 <= day.day <= 20 else 10 for day in july}

    assert dates.changed_days(dict.fromkeys(july, 10), observed, -1 / 3) == (july[10], july[19])


@pytest.mark.parametrize(("days", "is_silent"), [(10, False), (11, True)])
def test_a_wait_is_unusual_at_half_again_the_longest_before(days, is_silent):
    mondays = [date(2016, 6, 6) + timedelta(weeks=week) for week in range(6)]
    today = mondays[-1] + timedelta(days)

    found = dates.silence(mondays, date(2016, 7, 1), today)

    assert found == ((mondays[-1], today) if is_silent else None)


@pytest.mark.parametrize(("count", "written"), [(7, "7"), (94, "94"), (12_449, "12,000")])
def test_an_estimate_has_two_figures(count, written):
    assert about(count) == written
