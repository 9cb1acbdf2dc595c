import pytest

from portal.rulebooks import loading
from portal.rulebooks.abbreviations import line_of_business, of_populations, spell_out


@pytest.mark.parametrize(
    ("rulebook", "name", "spelled"),
    [
        ("ohio", "CFC", "Covered Families and Children (CFC)"),
        ("ohio", "ABD 21 and over", "Aged, Blind or Disabled (ABD) 21 and over"),
        ("ohio", "Adult Extension", "Adult Extension"),
        ("ohio", "Covered Families and Children (CFC)", "Covered Families and Children (CFC)"),
        ("minnesota", "MSC+", "Minnesota Senior Care Plus (MSC+)"),
        ("maryland", "CFC", "CFC"),
    ],
)
def test_a_population_is_spelled_out_as_its_own_state_means_it(rulebook, name, spelled):
    assert spell_out(name, loading.load(rulebook)) == spelled


@pytest.mark.parametrize("rulebook", ["maryland", "minnesota", "new-york", "ohio", "oregon"])
def test_no_shipped_population_has_an_unexplained_code(rulebook):
    rules = loading.load(rulebook)
    codes = {word for name in rules.populations.values() for word in name.split() if word.isupper()}

    assert codes == set(of_populations(rules))


@pytest.mark.parametrize(
    ("rulebook", "code", "shown"),
    [
        ("new-york", "MMC", "Mainstream managed care (MMC)"),
        ("new-york", "XYZ", "XYZ"),
        ("new-york", "", ""),
        ("oregon", "DENTAL", "DENTAL"),
    ],
)
def test_a_line_of_business_is_shown_with_its_title(rulebook, code, shown):
    assert line_of_business(code, loading.load(rulebook)) == shown
