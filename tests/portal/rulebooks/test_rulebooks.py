from datetime import date

import pytest

from portal.business_days import add_business_days
from portal.periods import Period
from portal.problems import BadInput
from portal.rulebooks import loading
from portal.rulebooks.codes import CodeSet


@pytest.mark.parametrize(
    ("system", "entry", "inside", "outside"),
    [
        ("hcpcs", "10040-69979", "10040 69979", "10039 69980 2000F 2000"),
        ("hcpcs", "00100-01999", "00100", "0100T"),
        ("icd9_diagnosis", "290-316", "290 290.0 316 316.99", "289.99 317 V30"),
        ("icd10_diagnosis", "F01.50-F99", "f01.50 F99 F99.9", "F01 F01.49 G00"),
        ("icd10_procedure", "08H??3", "08H033Z", "08H031Z 08H03"),
        ("revenue", "045?", "0450 0459", "045 0460"),
    ],
)
def test_code_sets(system, entry, inside, outside):
    codes = CodeSet(title="Test", source="Test", codes={system: [entry]})

    assert [
        code for code in f"{inside} {outside}".split() if codes.holds(system, code)
    ] == inside.split()
    assert not codes.holds("drg", inside.split()[0])


@pytest.mark.parametrize("key", loading.shipped_keys())
def test_a_shipped_rulebook_survives_being_written_out_again(key):
    text = loading.read_text(key)

    assert loading.parse(loading.text_of(loading.document_of(text))) == loading.parse(text)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format: 1", "format: 99", "format: this release reads rulebooks up to format 1"),
        (
            "key: ohio",
            "key: ohio\nkey: iowa",
            'line 3: This is not valid YAML: "key" is given twice',
        ),
        (
            "[90801-90899]",
            "[90899-90801]",
            'code_sets.psychiatry.codes: the range "90899-90801" ends before',
        ),
        ("hcpcs: psychiatry}", "hcpcs: psychology}", '"psychology", which is not a code set'),
        ("  failure: rejected", "\tfailure: rejected", "Indent with spaces, not tabs."),
        ("key: ohio", "", "key: This is required."),
        (
            "before: 2015-10-01",
            "before: 10/1/2015",
            "not a date. Write it as 2024-12-31.",
        ),
        ("service: dme", "service: dmv", 'measures.volume.dme: "dmv" is not a service'),
        ("CFC: 65.462", "CFD: 65.462", 'The standard names "CFD"'),
        (
            "    source: Part I, Acceptance Testing",
            "    source: ''",
            "intake.acceptance_testing: give the clause",
        ),
    ],
)
def test_a_faulty_rulebook_is_refused_with_the_place(old, new, message):
    with pytest.raises(BadInput) as raised:
        loading.parse(loading.read_text("ohio").replace(old, new), "ours.yaml")

    assert str(raised.value).startswith("ours.yaml")
    assert message in str(raised.value)


def test_business_days_start_at_day_0_and_skip_weekends_and_holidays():
    friday, monday = date(2016, 7, 1), date(2016, 7, 4)

    assert add_business_days(friday, 1, []) == monday
    assert add_business_days(friday, 10, [monday]) == date(2016, 7, 18)


@pytest.mark.parametrize(
    ("text", "last", "months"),
    [("2016", "12-31", 12), ("2016Q1", "03-31", 3), ("2016-02", "02-29", 1)],
)
def test_periods(text, last, months):
    period = Period.parse(text)

    assert (str(period), str(period.end), len(period.parts("month"))) == (
        text,
        f"2016-{last}",
        months,
    )
