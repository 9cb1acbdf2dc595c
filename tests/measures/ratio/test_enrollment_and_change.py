"""Enrollment tests, lines as sent, totals as a numerator, and change from a mean. All by hand."""

from datetime import date

import pyarrow.parquet as pq
import pytest

from portal import storage
from portal.reference_data import snapshots
from portal.reference_data.models import Snapshot
from portal.warehouse import open_warehouse
from tests.measures.ratio.support import listed_sides, ratio, refusal, sides, world_with
from tests.support.claims import NPI, OTHER_NPI, visit
from tests.support.world import span

pytestmark = pytest.mark.usefixtures("db", "clock")
UNDATED, STRANGER = "1003000126", "1003000134"


def count(numerator, rows="claims", **keys):
    return ratio(rows, numerator=numerator, denominator="none", **keys)


def test_members_and_providers_are_enrolled_only_within_their_spans():
    world = world_with(
        {
            "billing": count("provider_enrolled(billing_npi, claim_start_date)"),
            "not_billing": count("not provider_enrolled(billing_npi, claim_start_date)"),
            "servicing": count("provider_enrolled(servicing_npi, claim_line_end_date)"),
            "ended": count("billing_provider_end_date = '2016-07-20'"),
            "here": count("member_enrolled(claim_start_date)"),
            "nowhere": count("not member_enrolled_anywhere(claim_start_date)"),
            "lines": ratio("claim_lines", numerator="outcome = 'rejected'"),
            "pairs": count("count_lines(hcpcs_code like '99%') = 2"),
            "members": count("members"),
            "few": count("members = 1 and rows < 10"),
        }
    )
    world.enroll("M1", span("M2", plan="B"))
    spans = [
        (NPI, "2016-07-05", "2016-07-10"),
        (NPI, "2016-07-15", "2016-07-20"),
        (OTHER_NPI, "2016-07-05", ""),
        (UNDATED, "", ""),
    ]
    columns = ("NPI", "Effective Date", "Termination Date")
    source = world.load("providers", [dict(zip(columns, row, strict=True)) for row in spans])
    world.submit(
        *(visit(served=f"2016-07-{day:02}") for day in (4, 5, 10, 11, 20, 21)),
        visit(billing_npi=OTHER_NPI, lines=[{}, {"rendering_npi": STRANGER}]),
        visit("M2", billing_npi=UNDATED),
        visit("NOBODY", billing_npi=STRANGER, lines=[{}, {"hcpcs_code": "J1100"}]),
        received="2016-08-01",
    )

    run = world.run("2016Q3")

    assert [(p["code"], p["where"][-28:]) for p in source.problems if "dated" in p["code"]] == [
        ("undated_provider", "row 5, enrollment_start_date")
    ]
    assert sides(run) == {
        "billing": (5, None),
        "not_billing": (4, None),
        "servicing": (4, None),
        "ended": (6, None),
        "here": (7, None),
        "nowhere": (1, None),
        "lines": (3, 11),
        "pairs": (1, None),
        "members": (1, None),
        "few": (1, None),
    }
    assert "no enrollment dates for 1 of its 3 providers" in run.results.get(measure="billing").note
    assert listed_sides(run.results.get(measure="lines")) == (3, 11)
    assert listed_sides(run.results.get(measure="nowhere"))[0] == 1


def test_a_result_is_its_change_from_the_mean_of_the_periods_before():
    limit = {"at_least": "-50", "at_most": "50"}
    keys = {"period": "month", "dated_by": "claim_start_date", "change_from_mean_of": "2"}
    world = world_with({"volume": ratio("claims", denominator="none", limit=limit, **keys)})
    world.enroll("M1")
    served = [(6, 1), (7, 3), (8, 3), (9, 1)]
    world.submit(
        *(visit(served=f"2016-0{month}-0{n + 1}") for month, many in served for n in range(many)),
        received="2016-10-01",
    )

    july, august, september = world.run("2016Q3").results.all()

    assert (july.numerator, july.status, july.value) == (3, "not_applicable", "")
    assert "nothing to count in May 2016" in july.reason
    assert (august.numerator, august.value, august.status) == (3, "50.00", "met")
    assert (september.value, september.status) == ("-66.67", "not_met")
    assert september.note == "It is 1 in this month, against a mean of 3 in the 2 months before."


@pytest.mark.parametrize(
    ("measure", "words"),
    [
        (count("provider_enrolled(member_id, paid_date)"), "takes one of: billing_npi"),
        (count("member_enrolled(claim_line_end_date)", "lines"), "a date of the claim"),
        (count("members + paid_amount"), 'There is no field "paid_amount" here'),
        (ratio(by=["claim_type"], change_from_mean_of="6"), "cannot go with strata"),
    ],
)
def test_a_rule_that_cannot_be_worked_out_is_refused(measure, words):
    assert words in refusal(measure)


def test_a_provider_file_of_the_first_format_opens_with_no_dates():
    world = world_with({})
    with open_warehouse() as warehouse:
        path = warehouse.scratch / "old.parquet"
        others = ("medicaid_id", "entity_type", "provider_type", "county", "zip_code", "taxonomy")
        blanks = ", ".join(f"NULL::VARCHAR AS {name}" for name in others)
        warehouse.save(f"SELECT '{NPI}' AS npi, {blanks}", path, format_version=1)
        file = storage.keep_file(world.state.pk, "providers", path).key
    Snapshot.unscoped.create(state=world.state, kind="providers", file=file, rows=1)

    world.load("providers", [{"npi": OTHER_NPI, "enrollment_start_date": "2016-07-05"}])

    stored = pq.read_table(storage.path_of(snapshots.latest("providers", world.state).file))
    starts = {row["npi"]: row["enrollment_start_date"] for row in stored.to_pylist()}
    assert starts == {NPI: None, OTHER_NPI: date(2016, 7, 5)}
