"""Trying a draft that changes an edit judges the stored files again."""

import pytest

from portal import jobs, storage
from portal.activity.models import AuditEvent
from portal.periods import Period
from portal.submissions.models import Submission
from portal.submissions.what_if.replay import judges_differently
from sanctions.ledger import what_if
from sanctions.ledger.actions.what_ifs import start_what_if
from tests.support.claims import replacing, visit, voiding
from tests.support.cookbook import cookbook_rules, cookbook_text, cookbook_world
from tests.support.edi import body, group, interchange, office_visit, transaction_set
from tests.support.world import span

EARLY = {
    "severity": "critical",
    "source": "Invented",
    "fails_when": "paid_date < claim_start_date",
    "message": "Paid before the service.",
}
SWITCHED_OFF = {"severity": "off", "source": "Invented"}


def with_edits(**edits):
    def change(document):
        document["edits"] = edits
        document["code_sets"] = {
            "set": {"title": "Set", "source": "1", "codes": {"hcpcs": ["J1100"]}}
        }
        document["measures"] = {
            "accepted": {
                "title": "Encounters accepted",
                "kind": "share_accepted",
                "source": "Invented",
                "definition": "The share accepted.",
                "standard": {"2015-01-01": {"at_least": "75"}},
            }
        }
        fine = {"title": "Fine", "kind": "fine", "source": "Invented", "amounts": ["500"]}
        document["money"] = {"fine": fine | {"measures": ["accepted"]}}

    return change


@pytest.fixture
def world(db, clock):
    world = cookbook_world(change=with_edits())
    world.enroll("M1", "M2", "M3", "M4")
    return world


def tried(world, **edits):
    world.run("2016Q3")
    text = cookbook_text(change=with_edits(**edits))
    trial = start_what_if(text=text, period=Period.parse("2016Q3"), by=world.member("reviewer"))
    jobs.finish(lanes=[f"trials:{world.state.pk}"])
    trial.refresh_from_db()
    return trial, what_if.Report.model_validate(trial.report).plans[0]


def changed(report):
    return [(claim.claim_id, claim.before, claim.after) for claim in report.claims.claims]


def send_four_with_two_paid_early(world):
    world.submit(
        visit("M1", id="early 1", paid_date="2016-07-09"),
        visit("M2", id="early 2", paid_date="2016-07-09"),
        visit("M3", paid_date="2016-07-10"),
        visit("M4"),
        received="2016-08-01",
    )


def test_a_new_edit_moves_claims_results_and_money_and_changes_nothing_real(world):
    send_four_with_two_paid_early(world)
    world.run("2016Q3")
    real = list(Submission.unscoped.values()), set(storage.current().listing()), world.stored()

    trial, report = tried(world, early=EARLY)

    assert changed(report) == [
        ("early 1", "accepted", "rejected"),
        ("early 2", "accepted", "rejected"),
    ]
    assert "100.00%" in report.results[0].before and "50.00%" in report.results[0].after
    assert (report.before, report.after) == (0, -500)
    assert real == (
        list(Submission.unscoped.values()),
        set(storage.current().listing()),
        world.stored(),
    )
    assert storage.throwaway.PATHS == {}
    page = world.browser("reviewer").get(trial.get_absolute_url()).text
    assert "the paid date is before the first date of service" in page and "early 1" in page
    assert "fails_when" not in page and "Fails when" not in page
    listed = world.api("auditor").get(f"/api/v1/trials/{trial.pk}/").json()["report"]["plans"][0]
    assert listed["claims"]["moves"][0]["claims"] == 2
    assert AuditEvent.unscoped.filter(verb="trial.claims_viewed").count() == 2


def test_later_files_are_judged_against_the_drafts_verdicts_and_earlier_ones_stay(world):
    world.submit(
        visit("M4", "2016-06-10", id="June", paid_date="2016-06-01"), received="2016-06-30"
    )
    world.submit(
        visit("M1", id="A", paid_date="2016-07-01"), visit("M2", id="B"), received="2016-07-15"
    )
    world.submit(
        visit("M1", id="void of A", **voiding("A")),
        visit("M2", id="new B", paid_date="2016-07-20", **replacing("B")),
        received="2016-08-01",
    )

    _, report = tried(world, early=EARLY)

    assert changed(report) == [("A", "accepted", "rejected"), ("void of A", "accepted", "rejected")]
    assert (report.claims.files, report.claims.judged) == (2, 4)


def test_only_the_rules_differ_although_enrollment_has_since_changed(world):
    world.submit(
        visit("M1", id="since disenrolled"),
        visit("LATE1", id="since enrolled"),
        visit("LATE2", id="since enrolled, paid early", paid_date="2016-07-01"),
        received="2016-08-01",
    )
    world.load("enrollment", [span("LATE1"), span("LATE2")], replaces_all=True)
    world.finish()

    _, report = tried(world, early=EARLY)

    assert changed(report) == [("since enrolled, paid early", "accepted", "rejected")]


def test_an_edit_that_is_turned_off_lets_claims_in_but_not_a_refused_set(world):
    sets = [
        transaction_set(body(office_visit("stranger"), member="X1"), "0001"),
        transaction_set(body(office_visit("refused")), "0002").replace("SE*21", "SE*20"),
    ]
    assert world.upload(interchange(group(*sets)).encode(), received="2016-08-01").refused == 1

    _, report = tried(world, not_enrolled=SWITCHED_OFF)

    assert changed(report) == [("stranger", "rejected", "accepted")]
    assert report.claims.moves[0].causes == "Member not enrolled on the date of service"
    assert (report.before, report.after) == (-500, 0)


@pytest.mark.parametrize(
    ("edit", "differs"),
    [
        ({"message": "Other words.", "fix": "Others.", "source": "Amendment 2"}, False),
        ({"severity": "informational"}, True),
        ({"fails_when": "paid_date <= claim_start_date"}, True),
        ({"starts": "2016-01-01"}, True),
    ],
)
def test_files_are_judged_again_only_if_a_verdict_could_change(edit, differs):
    before, after = (cookbook_rules(change=with_edits(early=EARLY | each)) for each in ({}, edit))

    assert judges_differently(before, after) is differs


def test_a_code_set_that_an_edit_names_is_part_of_the_edit():
    def recoded(document):
        change(document)
        document["code_sets"]["set"]["codes"]["hcpcs"] = ["J1885"]

    change = with_edits(coded=EARLY | {"fails_when": "in_set(hcpcs_code, 'set')"})

    assert judges_differently(cookbook_rules(change=change), cookbook_rules(change=recoded))
