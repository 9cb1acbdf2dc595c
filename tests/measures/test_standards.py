from datetime import date

import pytest

from measures.models import AdoptedStandards
from portal.problems import BadInput
from portal.rulebooks import loading
from portal.rulebooks.calculations import calculate
from portal.rulebooks.models import rules_of
from tests.support.claims import dental
from tests.support.world import span

# Its weighted average is 30, and its last two quarters average 35.
RISING = ["10", "20", "30", "40"]


def standard(category, population, **rates):
    given = {"category": category, "population": population, "rates": rates}
    return calculate(loading.load("ohio"), "volume_standard", given)["standard"]


@pytest.mark.parametrize(
    ("categories", "families", "disabled"),
    [
        ("emergency inpatient pharmacy primary_specialist", "24.000", "21.000"),
        ("behavioral_health", "24.000", "12.000"),
        ("dme", "21.000", "21.000"),
        ("dental vision", "24.500", "21.000"),
    ],
)
def test_each_category_and_population_has_the_contracts_factor(categories, families, disabled):
    for category in categories.split():
        assert {standard(category, p, A=RISING) for p in ("CFC", "EXTENSION")} == {families}
        assert {standard(category, p, A=RISING) for p in ("ABD_20_UNDER", "ABD_21_OVER")} == {
            disabled
        }


def test_an_even_number_of_plans_takes_the_mean_of_the_middle_two_and_rounds_half_up():
    rates = {"A": ["1", "1"], "B": ["10", "10"], "C": ["10.01", "10.01"], "D": ["99", "99"]}

    assert standard("dental", "CFC", **rates) == "7.004"  # 0.7 x 10.005 = 7.0035


@pytest.mark.parametrize(
    ("category", "population", "rates", "place"),
    [
        ("deliveries", "CFC", RISING, "category"),
        ("dental", "MSHO", RISING, "population"),
        ("emergency", "CFC", RISING[1:], "rates.A"),
        ("dental", "CFC", ["1", "-1"], "rates.A.1"),
    ],
)
def test_bad_inputs_are_named(category, population, rates, place):
    with pytest.raises(BadInput, match=f"inputs, {place}:"):
        standard(category, population, A=rates)


def test_the_state_sees_the_working_and_adopts_it_from_a_later_quarter(ohio):
    def keep_dental(rulebook):
        rulebook["measures"] = {"volume.dental": rulebook["measures"]["volume.dental"]}
        for part in ("studies", "money"):
            rulebook.pop(part, None)

    ohio.amend(keep_dental)
    ohio.enroll("M1", span("M2", plan="B"))
    ohio.submit(dental("M1", "2016-04-01"), dental("M1", "2016-07-01"), dental("M1", "2016-07-02"))
    ohio.submit(dental("M2", "2016-04-01"), dental("M2", "2016-07-01"), plan="B")
    ohio.finish()
    administrator, url = ohio.browser("administrator"), "/standards/?through=2016Q3"

    page = administrator.get(url)

    # A averages 500 visits per 1,000 member months and B 333 1/3. 0.7 of their mean is 291 2/3.
    assert all(figure in page.text for figure in ("500.000", "416.667", "291.667"))
    assert ohio.browser("compliance").get(url).status_code == 403
    form = {"effective": "2016Q4", "reviewed": page.context["proposal"].fingerprint}
    assert ohio.browser("reviewer").post(url, form).status_code == 403
    assert (
        "changed since you opened this page"
        in administrator.post(url, form | {"reviewed": "old"}).text
    )

    assert "291.667" in administrator.post(url, form, follow=True).text

    assert "changed since you opened this page" in administrator.post(url, form).text
    assert (
        ohio.browser("compliance")
        .get(AdoptedStandards.unscoped.get().get_absolute_url())
        .status_code
        == 404
    )
    assert ohio.result("volume.dental", "2016Q3", "CFC").standard == "45.236"
    assert ohio.result("volume.dental", "2016Q4", "CFC").standard == "291.667"
    adopted = rules_of(ohio.state).measures["volume.dental"].standard[date(2016, 10, 1)]
    assert str(adopted.bounds("EXTENSION")["at_least"]) == "42.338"
