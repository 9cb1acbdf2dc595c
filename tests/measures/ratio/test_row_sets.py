"""Each row set has the rows and the values that its definition gives. Answers are worked by hand."""

from datetime import date, datetime
from fractions import Fraction

import pytest

from demo.synthetic import files
from measures.engine.preview import preview
from portal.periods import Period
from portal.rulebooks.models import HolidayEdit
from portal.submissions import actions
from portal.submissions.actions import correction_orders, pend_deletions
from portal.submissions.row_sets.catalog import ROW_SETS
from portal.web.uploads import Upload
from tests.measures.ratio.support import CITED, ratio, rules_with, sides, world_with
from tests.support.claims import (
    NPI,
    OTHER_NPI,
    facility,
    prescription,
    replacing,
    visit,
    voiding,
)
from tests.support.world import span

pytestmark = pytest.mark.usefixtures("db", "clock")


def counts(rows, expressions, **keys):
    return {
        f"m{number}": ratio(rows, numerator=text, denominator="none", **keys)
        for number, text in enumerate(expressions)
    }


def answers(run, expressions, prefix="m"):
    found = sides(run)
    return {text: found[f"{prefix}{number}"][0] for number, text in enumerate(expressions)}


def world_counting(by_rows, **parts):
    measures = {
        rows + key: measure
        for rows, expressions in by_rows.items()
        for key, measure in counts(rows, expressions).items()
    }
    return world_with(measures, **parts)


def found_in(run, by_rows):
    return {rows: answers(run, expected, f"{rows}m") for rows, expected in by_rows.items()}


def test_an_encounter_is_one_row_over_its_whole_life():
    expected = {
        "claims": {
            "true": 10,
            "is_initial": 5,
            "is_duplicate": 1,
            "outcome = 'rejected'": 4,
            "failed('not_enrolled')": 3,
            "is_correction": 2,
        },
        "encounters": {
            "true": 5,
            "status = 'live'": 3,
            "status = 'voided' and voided_on = '2016-08-11'": 1,
            "status = 'rejected' and accepted_on is null": 1,
            "paid_amount": 25 + 7,
            "claim_id = 'FIXED' and first_received_on = '2016-08-01' and times_sent = 3": 1,
            "days_between(first_received_on, accepted_on)": 20,
            "accepted_first_time": 3,
        },
        "errors": {
            "true": 2,
            "kind = 'rejection' and failed_on = '2016-08-01'": 2,
            "resent_on = '2016-08-11' and resolved_on = '2016-08-21' and times_failed = 2": 1,
            "days_open": 20 + 70,
        },
        "files": {"true": 3, "claims": 10, "rejected": 4, "professional_claims": 10},
    }
    world = world_counting(expected)
    world.enroll("M1")
    world.submit(
        visit(id="KEPT", served="2016-07-01"),
        visit(id="CHANGED", served="2016-07-02", paid_amount="10"),
        visit(id="VOIDED", served="2016-07-03", paid_amount="7"),
        visit("NOBODY", id="FIXED", served="2016-07-04"),
        visit("NOBODY", id="LEFT", served="2016-07-05"),
        received="2016-08-01",
    )
    world.submit(
        visit(id="TWICE", served="2016-07-01"),
        visit(id="CHANGED", served="2016-07-02", paid_amount="25", **replacing("CHANGED")),
        visit(id="VOIDED", served="2016-07-03", **voiding("VOIDED")),
        visit("NO ONE", id="FIXED", served="2016-07-04"),
        received="2016-08-11",
    )
    world.submit(visit(id="FIXED", served="2016-07-04"), received="2016-08-21")

    assert found_in(world.run("2016Q3", "2016-10-10"), expected) == expected
    earlier = found_in(world.run("2016Q3", "2016-08-05"), expected)
    assert earlier["encounters"]["status = 'rejected' and accepted_on is null"] == 2


def test_a_claims_fields_are_those_of_its_lines_its_member_and_its_providers():
    expected = {
        "encounters": {
            "paid_amount": Fraction("1050.35"),
            "allowed_amount": Fraction("60.5"),
            "hcpcs_code = '80053'": 1,
            "hcpcs_code <> '80053'": 1,
            "hcpcs_code is null": 3,
            "hcpcs_code = '99213' and hcpcs_modifier = '95'": 2,
            "any_line(hcpcs_code = '99213' and hcpcs_modifier = '95')": 1,
            "every_line(paid_amount > 10)": 2,
            "is_service('remote_visit')": 1,
            "in_set(diagnosis_code, 'diabetes')": 1,
            "in_set(diagnosis_code_1, 'diabetes')": 0,
            "diagnosis_code like 'e11.%'": 1,
            "diagnosis_count": 3,
            "in_set(drg_code, 'births')": 1,
            "claim_category = 'inpatient'": 2,
            "bill_type_code like '011%' and revenue_center_code = 120": 2,
            "population = 'ABD'": 1,
            "age = 25": 3,
            "billing_provider_entity_type = 'group'": 5,
            "rendering_npi is null": 4,
            "rendering_npi is not null and not rendering_provider_known": 1,
            "failed('provider_unknown')": 1,
            "is_valid(billing_npi)": 5,
            "days_supply > 30 and dispensing_provider_known": 1,
        },
        "lines": {
            "true": 6,
            "paid_amount": Fraction("1050.35"),
            "in_set(hcpcs_code, 'visits')": 2,
            "in_set(hcpcs_modifier, 'telehealth')": 2,
            "paid_amount < claim_paid_amount": 2,
            "any_line(hcpcs_code = '80053')": 2,
        },
    }
    world = world_counting(expected)
    world.enroll(
        span(born="1990-07-12"), span(start="2016-07-20", population="ABD", born="1990-07-12")
    )
    world.load("providers", [{"npi": NPI, "entity_type": "group"}])
    lab = {"hcpcs_code": "80053", "hcpcs_modifier_1": "95", "paid_amount": "10.25"}
    world.submit(
        visit(
            dx=["I10", "E11.9"],
            lines=[{"paid_amount": "40.10", "allowed_amount": "60.50"}, lab],
        ),
        # 250 is diabetes only in ICD-9, and 373 is a birth only as a CMS-DRG.
        visit(served="2016-07-11", dx=["250"], hcpcs_modifier_2="95", rendering_npi=OTHER_NPI),
        facility(served="2016-07-11", drg_code="373"),
        facility(served="2016-07-12", drg_code="775", paid_amount="1000"),
        prescription(served="2016-07-20", days_supply="90"),
        received="2016-08-01",
    )

    assert found_in(world.run("2016Q3"), expected) == expected


def test_pends_orders_and_deletions_are_errors_until_they_are_resolved(clock):
    expected = {
        "errors": {
            "kind = 'pend'": 3,
            "kind = 'ordered_correction' and failed_on = '2016-09-01' and resolved_on is null": 1,
            "claim_id = 'AGAIN' and clock_started_on = '2016-08-01' and resolved_on = '2016-08-09'": 1,
            "claim_id = 'DROPPED' and resolved_on = '2016-09-01'": 1,
            # August 2 to 9 has six weekdays, and the state made one of them a holiday.
            "case when claim_id = 'AGAIN' then business_days_between(failed_on, resolved_on) end": 5,
        },
        "encounters": {"status = 'pended'": 1, "status = 'deleted'": 1, "status = 'live'": 2},
    }
    world = world_counting(
        expected, intake={"failure": "pended", "correction_orders": CITED, **CITED}
    )
    HolidayEdit.unscoped.create(state=world.state, day=date(2016, 8, 3), day_off=True)
    world.enroll("M1")
    first = world.submit(
        visit(id="SOUND"),
        visit("NOBODY", id="DROPPED", served="2016-07-02"),
        visit("NOBODY", id="AGAIN", served="2016-07-03"),
        visit("NOBODY", id="OPEN", served="2016-07-04"),
        received="2016-08-01",
    )
    world.submit(visit("NO ONE", id="AGAIN", served="2016-07-03"), received="2016-08-04")
    world.submit(visit(id="AGAIN", served="2016-07-03"), received="2016-08-09")
    clock("2016-09-01")
    state, about = world.member("administrator"), {"plan": world.plan, "reason": "A test."}
    correction_orders.order_corrections(
        control_numbers=[first.control_number(1)], by=state, **about
    )
    asked = pend_deletions.request_deletion(
        control_number=first.control_number(2), by=world.member("submitter"), **about
    )
    clock("2016-09-08")
    pend_deletions.decide_deletion(deletion=asked, approve=True, reason="Agreed.", by=state)

    assert found_in(world.run("2016Q3"), expected) == expected


def test_a_claim_that_waited_for_enrollment_is_accepted_as_of_the_day_it_came():
    expected = {
        "encounters": {"was_judged_again and accepted_on = '2016-08-01'": 1},
        "claims": {"true": 1, "failed('not_enrolled')": 0, "failed('npi_invalid')": 1},
        "errors": {"true": 0},
        "files": {"true": 1, "accepted": 1, "rejected": 0},
    }
    world = world_counting(expected)
    world.enroll("M1")
    world.submit(visit("LATE", billing_npi="1234567890"), received="2016-08-01")
    world.enroll("M1", "LATE")
    world.finish()

    assert found_in(world.run("2016Q3"), expected) == expected


def test_a_file_is_dated_and_timed_on_the_states_clock():
    expected = {
        "files": {
            "received_weekday = 'Wednesday' and received_time <= '17:00'": 1,
            "received_hour": 17 + 23 + 12,
            "status = 'refused'": 1,
        }
    }
    world = world_counting(expected)
    world.enroll("M1")
    for day, at in ((1, datetime(2016, 8, 3, 17, 0)), (2, datetime(2016, 9, 30, 23, 30))):
        upload = Upload.of("claims.csv", files.table(visit(served=f"2016-07-0{day}")))
        when = at.replace(tzinfo=world.state.zone)
        actions.receive(plan=world.plan, upload=upload, by=None, received_at=when)
    world.upload(b"ISA*00*nothing", name="broken.837", received="2016-08-04")

    assert found_in(world.run("2016Q3"), expected) == expected


def test_every_field_can_be_read_and_listed():
    world = world_with({})
    world.enroll("M1")
    world.submit(visit(), visit("NOBODY"), received="2016-08-01")
    for name, rows in ROW_SETS.items():
        tests = [f"({field} is null or {field} is not null)" for field in rows.fields]
        measures = counts(name, [" and ".join(tests[n : n + 40]) for n in range(0, len(tests), 40)])
        rules = rules_with(measures)
        for key in measures:
            tried = preview(world.plan, rules, key, Period.parse("2016Q3"), date(2016, 12, 31))

            assert tried.results[0].numerator == tried.samples[0].count > 0, name
