"""A run that builds on the last one's partial sums, against one that reads every claim."""

from datetime import date
from types import SimpleNamespace

import pytest

from measures.actions.exclusions import declare_outage
from measures.engine import first_pages, first_rows, inputs, partial_sums, recent, scoring
from measures.engine.first_rows import Order
from measures.engine.inputs import Inputs
from portal import storage
from tests.measures.scored import by_key, keep_only
from tests.support.claims import facility, prescription, replacing, visit, voiding
from tests.support.world import span

MEASURES = ("volume.inpatient", "volume.primary", "volume.pharmacy", "timeliness", "rejected")
PAID = {"paid_date": "2016-07-30"}


@pytest.fixture
def large(ohio, monkeypatch):
    """A few claims are taken for many, and a page has two rows."""
    monkeypatch.setattr(inputs, "FEW_ROWS", 0)
    monkeypatch.setattr(inputs, "FEW_CLAIMS", 0)
    monkeypatch.setattr(partial_sums, "MOST_NEW_SHARE", 1)
    monkeypatch.setattr(first_pages, "PAGE_ROWS", 2)
    monkeypatch.setattr(first_rows, "KEPT_ROWS", 6)
    ohio.enroll(*(f"M{number}" for number in range(1, 10)))
    return ohio


@pytest.fixture
def whole_passes(monkeypatch):
    """Lists the steps that are made from all of a plan's claims or members."""
    made, add_step = [], inputs.PlanData.add_step

    def noting(data, name, make):
        def noted(source, table):
            if type(source) is inputs.PlanData:
                made.append(table)
            make(source, table)

        add_step(data, name, noted)

    monkeypatch.setattr(inputs.PlanData, "add_step", noting)
    return made


def summary(results, run):
    found = {}
    for result in results:
        shown = SimpleNamespace(**vars(result), run=run, rule=run.rules.measures[result.measure])
        found[result.key] = (
            result.numerator, result.denominator, result.status, result.note, result.warnings,
            result.extra, first_pages.of_result(shown),
        )  # fmt: skip
    return found


def assert_same_as_from_nothing(run):
    rules, plan = run.rulebook.rules, run.scorecard.plan
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(recent, "FEWEST_OLDER", 10**9)
        results, pages = scoring.compute_run(
            run.scorecard.span, Inputs.model_validate(run.inputs), rules, plan.state_id
        )
    ours = summary(run.results.all(), SimpleNamespace(first_pages=run.first_pages, rules=rules))
    assert ours == summary(results, SimpleNamespace(first_pages=pages, rules=rules))


def count(run, measure, stratum="CFC", period="2016Q3"):
    return by_key(run)[measure, period, stratum].numerator


def test_new_files_are_counted_from_their_own_members_claims_alone(large, whole_passes):
    keep_only(large, *MEASURES)
    visits = [visit(f"M{n}", f"2016-07-0{n}", id=f"V{n}", **PAID) for n in range(1, 10)]
    mistaken = visit("STRANGER", "2016-07-20", id="MOVED", **PAID)
    first_bill = facility(
        "M4", "2016-07-01", "112", claim_end_date="2016-07-31", discharge_disposition_code="30"
    )
    drugs = [prescription("M5", rx="1"), prescription("M6", rx="2")]
    replaced = visit("M9", "2016-07-09", "99214", **replacing("V9"))
    large.submit(*visits, replaced, mistaken, first_bill, *drugs, received="2016-08-05")
    before = large.run("2016Q3", "2016-08-05")
    sent = large.submit(
        visit("M1", "2016-07-01", **voiding("V1")),
        visit("M2", "2016-08-02", **replacing("V2")),
        visit("M3", "2016-07-03", "99214", **PAID),  # the same visit
        visit("M3", "2016-07-01", "99381", **PAID),  # a code that is new to the store
        visit("M7", "2016-07-20", id="MOVED", **PAID),
        visit("", "2016-07-21"),
        facility(
            "M4", "2016-08-01", "114", claim_end_date="2016-08-03", admission_date="2016-07-01"
        ),
        prescription("M5", rx="1", paid_amount="5"),
        prescription("M5", rx="3"),
        received="2016-08-06",
    )
    whole_passes.clear()

    run = large.run("2016Q3", "2016-08-06")

    assert not whole_passes
    assert (sent.accepted, sent.rejected) == (8, 1)
    volumes = ("volume.primary_specialist", "volume.inpatient", "volume.pharmacy")
    assert [count(before, each) for each in volumes] == [9, 0, 2]
    assert [count(run, each) for each in volumes] == [10, 1, 3]
    assert_same_as_from_nothing(run)
    # The stranger's rejected claim is part of M7's encounter, so a void of that reaches it too.
    large.submit(visit("M7", "2016-07-20", **voiding("MOVED")), received="2016-08-07")
    later = large.run("2016Q3", "2016-12-31")
    assert count(later, "volume.primary_specialist") == 9
    assert_same_as_from_nothing(later)


def test_older_files_are_read_only_for_what_the_quarter_rests_on(large, monkeypatch, whole_passes):
    monkeypatch.setattr(recent, "FEWEST_OLDER", 0)
    keep_only(large, *MEASURES, "volume.behavioral", "acceptance")
    in_hospital = {"dx": ["F329"], "admission_date": "2016-01-05"}
    large.submit(
        *(visit("M9", f"2016-02-{day:02}") for day in range(1, 25)),
        facility("M1", "2016-01-05", "112", claim_end_date="2016-06-25", **in_hospital),
        visit("M2", "2016-03-01", id="VOIDED"),
        visit("M2", "2016-03-01", **voiding("VOIDED")),
        visit("M3", "2016-03-02", id="UNCHANGED"),
        visit("M4", "2016-03-03", id="REDATED"),
        visit("M5", "2016-07-05", id="AHEAD", **PAID),  # rejected, for a day still to come
        received="2016-06-28",
    )
    large.submit(
        facility("M1", "2016-07-01", "114", claim_end_date="2016-07-09", **in_hospital),
        visit("M2", "2016-03-01", id="AGAIN"),
        visit("M3", "2016-03-02", **replacing("UNCHANGED")),
        visit("M4", "2016-07-03", **replacing("REDATED")),
        visit("M6", "2016-07-06", **PAID),
        received="2016-08-05",
    )

    run = large.run("2016Q3", "2016-08-05")

    # Only the pace, which looks at the quarter before, has needed all sendings and their histories.
    assert len(whole_passes) == 2
    assert [
        count(run, "volume.behavioral_health"),  # the stay began in January
        count(run, "volume.primary_specialist"),  # M4 and M6
        count(run, "acceptance_rate", "professional"),  # only M6's is a new encounter
        by_key(run)["rejected", "2016Q3", "professional"].denominator,  # all but M3's
        by_key(run)["timeliness", "2016-07", ""].denominator,  # M5 and M6
    ] == [0, 2, 1, 3, 2]
    assert_same_as_from_nothing(run)
    large.submit(visit("M4", "2016-07-03", **voiding("REDATED")), received="2016-08-06")
    later = large.run("2016Q3", "2016-08-06")
    assert count(later, "volume.primary_specialist") == 1
    assert_same_as_from_nothing(later)


def test_a_claim_that_moves_to_another_member_leaves_the_first(large):
    keep_only(large, "volume.primary")
    large.submit(visit("M1", id="A"), visit("M2", code="99214"), received="2016-08-01")
    large.run("2016Q3", "2016-08-01")
    moved = visit("M2", **replacing("A"))
    assert large.submit(moved, received="2016-08-02").accepted == 1

    run = large.run("2016Q3", "2016-08-02")

    assert count(run, "volume.primary_specialist") == 1
    assert_same_as_from_nothing(run)


def test_whatever_else_changes_the_results_follow(large, subtests):
    keep_only(large, "volume.primary", "rejected")
    large.submit(visit("M1"), visit("M2"), visit("STRANGER"), received="2016-08-01")
    first = large.run("2016Q3", "2016-08-01")
    assert (
        count(first, "volume.primary_specialist"),
        count(first, "rejected", "professional"),
    ) == (2, 1)

    with subtests.test("an outage"):
        day = date(2016, 8, 1)
        declare_outage(by=large.member("reviewer"), reason="Down", first_day=day, last_day=day)
        assert count(large.run("2016Q3", "2016-08-02"), "rejected", "professional") == 0
    with subtests.test("a new enrollment file"):
        large.enroll(span("M1", population="EXTENSION"), "M2")
        run = large.run("2016Q3", "2016-08-03")
        assert count(run, "volume.primary_specialist", "EXTENSION") == 1
    with subtests.test("the partial sums are lost"):
        path = storage.path_of(run.first_pages)
        path.chmod(0o600)
        path.write_bytes(b"damaged")
        large.submit(visit("M2", "2016-07-11"), received="2016-08-04")
        assert count(large.run("2016Q3", "2016-08-04"), "volume.primary_specialist") == 2
    with subtests.test("a new rulebook version"):
        large.amend(
            lambda book: book["code_sets"]["primary_specialist"].update(codes={"hcpcs": ["99215"]})
        )
        assert count(large.run("2016Q3", "2016-08-04"), "volume.primary_specialist") == 0


def page(*numbers, until=None):
    return {"": {"rows": [{"n": n} for n in numbers], "until": until and {"n": until}}}


@pytest.mark.parametrize(
    ("kept", "before", "after", "expected"),
    [
        pytest.param(page(1, 2, 3), page(2), page(9), page(1, 3, 9), id="all rows are known"),
        pytest.param(page(1, 2, until=5), page(2, 7), page(4, 5), page(1, 4, until=5), id="some are not"),
        pytest.param(page(1, 1), page(1), page(), page(1), id="one of two alike"),
        pytest.param(page(1, 6), page(), page(2, until=3), page(1, 2, until=3), id="many new rows"),
        pytest.param(page(1, 2, 3), page(), page(4, 5), page(1, 2, 3, until=4), id="too many"),
        pytest.param({}, {}, page(None, 2), page(2, None), id="a new stratum"),
    ],
)  # fmt: skip
def test_first_rows_are_kept_only_as_far_as_they_are_known(
    monkeypatch, kept, before, after, expected
):
    monkeypatch.setattr(first_rows, "KEPT_ROWS", 4)

    assert first_rows.updated(kept, before, after, Order.of("n")) == expected


def test_a_first_page_has_no_row_made_of_the_outline_of_an_older_bill(large, monkeypatch):
    monkeypatch.setattr(recent, "FEWEST_OLDER", 0)
    on_file = {
        "title": "Claims on file", "kind": "ratio", "source": "A test", "period": "quarter",
        "definition": "All claims.", "rows": "claims", "dated_by": "period_end",
        "numerator": "claim_type = 'institutional'", "better": "lower",
    }  # fmt: skip
    keep_only(large, "volume.primary", change=lambda book: book["measures"].update(all=on_file))
    older = (visit("M9", f"2016-02-0{day}") for day in range(1, 5))
    large.submit(facility("M1", "2016-01-05", "111"), *older, received="2016-03-01")
    large.submit(facility("M1", "2016-07-01", "111"), received="2016-08-05")
    large.run("2016Q3", "2016-08-05")
    large.submit(visit("M1", "2016-07-20"), received="2016-08-06")

    run = large.run("2016Q3", "2016-08-06")

    assert count(run, "all", "") == 2
    assert_same_as_from_nothing(run)
