"""Expected intervals come from SciPy 1.17 and statsmodels 0.15, by the calls named in each test."""

import random
from decimal import Decimal

import pytest

from measures.studies.estimates import Sample, estimate

ENDLESS = 10**15
USUAL = Decimal(95)


def units(errors, drawn, frame=ENDLESS):
    return Sample([(1, 1)] * errors + [(0, 1)] * (drawn - errors), frame)


def bounds(sample, confidence=USUAL):
    return pytest.approx([float(end) for end in sample.interval(confidence)], abs=1e-6)


@pytest.mark.parametrize(
    ("errors", "drawn", "confidence", "expected"),
    [
        (81, 263, 95, [0.255289, 0.366210]),
        (15, 148, 95, [0.062386, 0.160487]),
        (0, 20, 95, [0, 0.161125]),
        (1, 29, 95, [0.006113, 0.171755]),
        (29, 29, 95, [0.883030, 1]),
        (33, 411, 90, [0.060890, 0.105183]),
        (33, 411, 99, [0.052065, 0.121854]),
    ],
)
def test_the_interval_is_scipys(errors, drawn, confidence, expected):
    # binomtest(errors, drawn).proportion_ci(confidence, "wilson")
    assert bounds(units(errors, drawn), Decimal(confidence)) == expected


def test_errors_that_come_together_widen_it_as_statsmodels_does():
    # The variance of OLS(errors, 1).fit(cov_type="cluster") gives the effective size, which goes
    # to proportion_confint(method="wilson").
    members = [(3, 3), (0, 4), (0, 2), (2, 2), (0, 5), (1, 3), (0, 1), (0, 3), (0, 2)]
    sample = Sample(members, ENDLESS)

    assert float(sample.design_effect) == pytest.approx(2.710263, abs=1e-6)
    assert bounds(sample) == [0.072576, 0.560311]


def test_drawing_much_of_the_population_narrows_it():
    # 100 of 400 is as good as 100 x 399 / 300 = 133: proportion_confint(15.96, 133).
    assert bounds(units(12, 100, frame=400)) == [0.075186, 0.186149]
    assert bounds(units(12, 100, frame=100)) == [0.12, 0.12]


def test_no_errors_among_clusters_is_not_taken_for_certainty():
    # 20 members with 3 encounters each say no more than 20 encounters would.
    assert bounds(Sample([(0, 3)] * 20, ENDLESS)) == [0, 0.161125]


def test_it_holds_the_true_rate_about_as_often_as_it_claims():
    dice = random.Random(1)
    members = []
    for _ in range(3000):
        visits, chance = dice.choice([0, 0, 1, 2, 3, 6]), dice.choice([0.02] * 6 + [0.7])
        members.append((sum(dice.random() < chance for _ in range(visits)), visits))
    truth = Sample(members, 3000).rate

    intervals = [Sample(dice.sample(members, 100), 3000).interval(USUAL) for _ in range(400)]

    assert 0.92 <= sum(low <= truth <= high for low, high in intervals) / 400 <= 0.98


@pytest.mark.parametrize(("errors", "expected"), [(4, 0), (5, 0), (6, 200), (12, 1400)])
def test_the_tolerance_comes_off_before_extrapolating(errors, expected):
    assert estimate(units(errors, 100), 20_000, USUAL, Decimal(5))["estimate"] == expected


def test_a_sample_with_nothing_in_it_has_no_rate():
    assert estimate(Sample([(0, 0)], 10), 10, USUAL)["rate"] is None
