from datetime import date
from decimal import Decimal

import pytest

from portal.formats.ncpdp import overpunch
from tests.support.edi import batch, read, transmission


@pytest.mark.parametrize(
    ("written", "amount"),
    [
        ("218G", "21.87"),
        ("100{", "10.00"),
        ("5}", "-0.50"),
        ("12R", "-1.29"),
        ("1250", "12.50"),
        ("I", "0.09"),
    ],
)
def test_money_has_its_sign_on_the_last_character(written, amount):
    assert overpunch(written) == amount


def test_a_bill_is_read_with_the_last_payer_as_the_plan():
    payers = "/|AM05|4C2|5C01|E820160711|HC07|DV100{|5C02|E820160712|A7RX9|HB2|HC07|DV50{|HC01|DV10E|ZZkept"

    result = read(batch(transmission(more=payers)).replace("\x03", "\x03\r\n"))

    (claim,), (line,) = result.claims, result.lines
    assert (result.summary["kind"], *result.totals) == ("NCPDP", True, 1, 1, "21.87")
    assert (claim["claim_id"], claim["member_id"], claim["gender"]) == ("RX9", "M1", "F")
    assert (claim["paid"], claim["paid_date"]) == (Decimal("6.05"), date(2016, 7, 12))
    assert (line["ndc"], line["rx_number"], line["units"], line["days_supply"]) == (
        "00002323030",
        "123",
        30,
        30,
    )
    assert "AM05:ZZ:kept" in claim["other_codes"]


def test_one_transmission_can_hold_several_claims():
    second = "#/|AM07|EM1|D2999|D700093005801/|AM11|DU100{"
    two = transmission(more=second).replace("101" + "1234567893", "201" + "1234567893")

    result = read(batch(two))

    assert result.totals == (True, 2, 2, "31.87")
    assert [
        (c["member_id"], line["rx_number"])
        for c, line in zip(result.claims, result.lines, strict=True)
    ] == [("M1", "123"), ("M1", "999")]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            batch(transmission(), declared=5),
            "record 3: The trailer declares 5 records, but 3 were counted",
        ),
        (batch(transmission())[:-56], "has no trailer"),
        (batch(transmission()).replace("P12", "P11"), 'The batch version is "11"'),
        (batch(transmission()).replace("990000001", "990000002"), "They must match"),
        (batch(transmission())[75:], "no batch header"),
    ],
)
def test_a_faulty_batch_is_refused_by_name(content, message):
    result = read(content)

    assert not result.summary["ok"]
    assert message in result.problems


def test_a_faulty_transmission_does_not_refuse_the_batch():
    result = read(
        batch(
            transmission("E1"),
            transmission(ndc=""),
            transmission().replace("218G", "21*G"),
            transmission("B2"),
        )
    )

    assert result.totals[:2] == (True, 4)
    assert result.problems.splitlines() == [
        'file, batch 0000001, record 2, 103-A3: The transaction is "E1". Use B1, B2 or B3.',
        "file, batch 0000001, record 3, 407-D7: The drug code (NDC) is missing.",
        (
            'file, batch 0000001, record 4, total charge: "21*G (signed overpunch)" is not an '
            "amount. Write it as 1234.50."
        ),
    ]
