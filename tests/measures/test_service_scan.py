"""Many services found in one pass, against each criterion tried by itself in Python."""

import random
from datetime import date

import pytest

from measures.engine import service_scan, services
from measures.engine.inputs import Inputs, open_plan_data
from portal.rulebooks import loading
from portal.rulebooks.models import rules_of
from tests.support.claims import claim

QUARTER = date(2016, 7, 1), date(2016, 9, 30)
DIAGNOSES = ["F329", "K7030", "T401X1A", "F1120", "Z370", "I10", "Z0100", "O80"]
PROCEDURES = ["T1015", "T1015", "99283", "99213", "90834", "D0120", "92004", "E0601", "36415"]


def some_claim(pick):
    is_facility = pick.random() < 0.4
    lines = [
        {
            "hcpcs_code": pick.choice(PROCEDURES),
            "hcpcs_modifier_1": pick.choice(["", "U1", "U2", "U3", "U7"]),
            "revenue_center_code": pick.choice(["0450", "0120", "0300"]) if is_facility else "",
            "place_of_service_code": "" if is_facility else pick.choice(["11", "23"]),
        }
        for _ in range(pick.randint(1, 3))
    ]
    return claim(
        served=pick.choice(["2016-06-30", "2016-07-01", "2016-08-15", "2016-09-30"]),
        type="institutional" if is_facility else "professional",
        bill_type_code=pick.choice(["111", "131"]) if is_facility else "",
        dx=pick.sample(DIAGNOSES, pick.randint(1, 3)),
        px=pick.choice([[], ["10E0XZZ"], ["GZ3ZZZZ"]]) if is_facility else [],
        lines=lines,
    )


def meets(rules, criterion, stored, line):
    primary, others = [stored["primary_diagnosis"]], stored["other_diagnoses"] or []
    codes = {
        "primary_diagnosis": ("icd10_diagnosis", primary),
        "secondary_diagnosis": ("icd10_diagnosis", others),
        "diagnosis": ("icd10_diagnosis", primary + others),
        "procedure": ("icd10_procedure", stored["procedures"] or []),
        "bill_type": ("bill_type", [stored["bill_type"]]),
        "hcpcs": ("hcpcs", [line["hcpcs"]]),
        "revenue": ("revenue", [line["revenue_code"]]),
        "place_of_service": ("place_of_service", [line["place_of_service"]]),
        "modifier": ("modifier", line["modifiers"] or []),
    }
    return stored["claim_type"] in criterion.claim_types and all(
        any(code and rules.code_sets[name].holds(codes[field][0], code) for code in codes[field][1])
        for field, name in criterion.code_sets.items()
    )


@pytest.mark.parametrize("most_criteria", [63, 5])
def test_each_claim_gets_the_least_label_of_the_criteria_that_it_meets(
    ohio, monkeypatch, most_criteria
):
    monkeypatch.setattr(service_scan, "MOST_CRITERIA", most_criteria)
    pick, rules = random.Random(1), rules_of(ohio.state)
    ohio.enroll("M1")
    ohio.submit(*(some_claim(pick) for _ in range(200)), received="2016-10-01")

    with open_plan_data(Inputs.of(ohio.plan, date(2016, 12, 31)), rules) as data:
        stored = {row["encounter"]: row for row in data.rows("FROM received")}
        lines = data.rows("FROM received_lines WHERE claim_start_date >= DATE '2016-07-01'")
        for name, service in rules.services.items():
            met = sorted(
                (criterion.label, line["encounter"])
                for criterion in service.any_of
                for line in lines
                if meets(rules, criterion, stored[line["encounter"]], line)
            )
            table = services.claims_of(data, name, *QUARTER, along_with=rules.services)
            found = data.rows(f"SELECT encounter, min(why) AS why FROM {table} GROUP BY ALL")

            assert met or name == "pharmacy", name
            assert {r["encounter"]: r["why"] for r in found} == {e: why for why, e in met[::-1]}, (
                name
            )


@pytest.mark.parametrize("rulebook", ["ohio", "minnesota", "maryland", "new-york", "oregon"])
def test_ruling_codes_out_by_how_they_begin_loses_none(rulebook):
    for code_set in loading.load(rulebook).code_sets.values():
        for system, entries in code_set.codes.items():
            ends = {end.replace("?", "5") for entry in entries[:20] for end in entry.split("-")}
            forms = (
                lambda c: c,
                lambda c: c + "9",
                lambda c: c[:1],
                lambda c: f"{c[0]}.{c[1:]}".lower(),
            )
            codes = sorted(form(end) for end in ends for form in forms)

            assert code_set.among(system, codes) == [c for c in codes if code_set.holds(system, c)]
