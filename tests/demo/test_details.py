"""The details that the demo's files carry for the federal checks."""

from copy import deepcopy
from datetime import date

import pytest

from demo.synthetic.care import CARE, Generator
from demo.synthetic.details import detailed


def month_of(service, count=20):
    make, first, last = Generator("details", "D"), date(2016, 8, 1), date(2016, 8, 31)
    members = [make.enrollee("A", "", (1, 80), first) for _ in range(count)]
    return [make.claim(CARE[service], each, make.day(first, last), last) for each in members]


def counted(claim):
    return claim.id, claim.member, claim.served, claim.billing, claim.charge, claim.paid


@pytest.mark.parametrize("service", CARE)
def test_what_a_contract_counts_stays_as_it_was(service):
    claims = month_of(service)
    before = deepcopy(claims)

    sent = detailed(claims)

    assert claims == before
    assert list(map(counted, sent)) == list(map(counted, before))


def test_a_month_of_stays_has_the_mix_that_the_checks_expect():
    stays = detailed(month_of("inpatient"))

    assert {(s.taxonomy, len(s.diagnoses), len(s.lines)) for s in stays} == {("282N00000X", 2, 6)}
    assert sum(bool(stay.procedures) for stay in stays) == 10
    others = [stay.is_crossover for stay in stays if stay.paid_by_other]
    assert sorted(others) == [False, True, True]
