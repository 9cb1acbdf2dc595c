"""Claims that failed only because the state's enrollment came after them."""

from datetime import date

import pytest
from django.core import mail
from django.core.exceptions import PermissionDenied

from demo.synthetic import files
from portal import jobs, storage
from portal.problems import Conflict
from portal.submissions import actions, resendable, store
from portal.submissions.actions import sending_again
from portal.submissions.intake import folders, processing
from tests.support.claims import dental, replacing, visit, voiding
from tests.support.edi import body, group, interchange, office_visit, transaction_set
from tests.support.folders import write_folder
from tests.support.world import span


def work(world):
    jobs.finish(lanes=[processing.lane_of(world.plan.pk)])


def enroll(world, *members):
    world.enroll(*members)
    work(world)


def test_only_the_claims_that_enrollment_has_caught_up_with_are_judged_again(oregon):
    oregon.enroll("M1")
    first = oregon.submit(
        dental("M1", id="SOUND"),
        dental("LATE", id="WAITED"),
        dental("LATE", "2016-06-30", id="TOO_EARLY"),
        dental("LATE", "2016-07-11", id="ALSO_FAULTY", charge_amount=""),
        dental("LATE", "2016-07-12", id="VOIDED"),
        dental("LATE", "2016-07-12", id="V", **voiding("VOIDED")),
        dental("LATE", "2016-07-13", id="WRONG_MEMBER"),
        dental("LATE", "2016-07-14", id="TWICE"),
        dental("LATE", "2016-07-15", id="ACCOUNT"),
        dental("LATE", "2016-07-18", id="CHANGED"),
        received="2016-08-01",
    )
    oregon.submit(
        dental("M1", "2016-07-13", id="WRONG_MEMBER"),
        dental("LATE", "2016-07-14", id="TWICE"),
        dental("LATE", "2016-07-16", id="ACCOUNT"),
        dental("LATE", "2016-07-18", "D0120", id="R", **replacing("CHANGED")),
        received="2016-08-02",
    )
    stored = storage.path_of(first.claims_file).read_bytes()

    enroll(oregon, "M1", span("LATE", "2016-07-01"))

    assert oregon.standings() == [
        ("SOUND", "live"),
        ("WAITED", "live"),
        ("TOO_EARLY", "pended"),
        ("ALSO_FAULTY", "pended"),
        ("VOIDED", "pended"),
        ("V", "rejected"),
        ("WRONG_MEMBER", "sent_again"),
        ("TWICE", "replaced"),
        ("ACCOUNT", "live"),
        ("CHANGED", "replaced"),
        ("WRONG_MEMBER", "live"),
        ("TWICE", "live"),
        ("ACCOUNT", "live"),
        ("R", "live"),
    ]
    first.refresh_from_db()
    assert (first.accepted, first.pended, first.rejected) == (1, 8, 1)
    assert storage.path_of(first.claims_file).read_bytes() == stored

    enroll(oregon, "M1", span("LATE", "2016-06-01"))

    assert oregon.standings()[2] == ("TOO_EARLY", "live")
    assert [again.accepted for again in first.resendings.order_by("pk")] == [4, 1]


def test_the_wait_is_no_pend_and_no_lateness_once_the_member_is_enrolled(oregon, clock):
    clock("2016-08-01")
    oregon.enroll("M1")
    oregon.submit(dental("LATE", id="A"), dental("NEVER", id="B"))
    clock("2017-02-01")  # 206 days after the service, and 184 after the pend

    enroll(oregon, "M1", "LATE")

    assert oregon.result("pends_overdue", "2016Q4", as_of="2017-01-31").numerator == 2
    assert oregon.result("pends_overdue", "2016Q4").numerator == 1
    assert oregon.fraction("late", "2016Q3") == (0, 2)
    assert not oregon.stored("FROM received WHERE received_on <> DATE '2016-08-01'")
    assert store.received_by(oregon.plan, date(2016, 8, 1), date(2017, 2, 1)).count() == 2
    assert store.received_by(oregon.plan, date(2016, 7, 31), date(2017, 2, 1)).count() == 0


def test_an_uncertified_file_is_judged_again_once_it_is_certified(ohio):
    ohio.enroll("M1")
    first = ohio.submit(visit("LATE", id="C"), by=ohio.member("submitter"))
    enroll(ohio, "M1", "LATE")
    assert ohio.standings() == [("C", "rejected")]

    actions.certify(submission=first, sha256=first.sha256, title="CEO", by=ohio.member("certifier"))
    work(ohio)
    jobs.finish(lanes=[lane for lane in jobs.due_lanes() if lane.startswith("mail")])

    assert ohio.standings() == [("C", "live")]
    assert first.resendings.get().counts
    assert any("were judged again" in message.subject for message in mail.outbox)


def test_a_claim_that_the_plan_tried_to_void_stays_however_it_wrote_the_number(ohio):
    ohio.enroll("M1")
    first = ohio.submit(visit("LATE", id="C"), received="2016-08-01")
    void = visit("LATE", id="V", **voiding(first.control_number(1).lower()))
    ohio.submit(void, received="2016-08-02")

    enroll(ohio, "M1", "LATE")

    assert resendable.count_in(first) == 0
    assert not first.resendings.exists()
    with pytest.raises(Conflict, match="No claim of this file is ready"):
        sending_again.send_again(submission=first, by=ohio.member("submitter"))
    with pytest.raises(PermissionDenied):
        sending_again.send_again(submission=first, by=ohio.member("reviewer"))


def test_two_checks_at_once_do_not_double_a_claim(ohio):
    ohio.enroll("M1")
    first = ohio.submit(visit("LATE", id="C"), received="2016-08-01")
    enroll(ohio, "M1", "LATE")
    # A second check that counted the claim before the first had finished.
    second = first.resendings.get()
    second.pk, second.status, second.accepted = None, "queued", 0
    second.save()

    processing.process(submission_id=second.pk)

    second.refresh_from_db()
    assert (second.status, second.claims) == ("processed", 0)
    assert ohio.standings() == [("C", "live")]


def test_edi_claims_get_new_responses_under_their_first_control_numbers(ohio):
    ohio.enroll("M1")
    sets = [
        transaction_set(body(office_visit("SOUND")), "0001"),
        transaction_set(body(office_visit("WAITED"), member="LATE"), "0002"),
    ]
    first = ohio.upload(interchange(group(*sets)).encode(), received="2016-08-01")
    ohio.enroll("M1", "LATE")

    url, api = f"/submissions/{first.pk}/again/", ohio.api("submitter")
    assert "Send 1 claim again" in ohio.browser("submitter").get(url).text
    taken = ohio.browser("submitter").post(url)
    retried = api.post(f"/api/v1{url}")
    work(ohio)
    again, number = first.resendings.get(), first.control_number(2)

    assert taken.url == again.get_absolute_url()
    assert (retried.status_code, retried.json()["id"]) == (200, again.pk)
    assert api.post(f"/api/v1{url}").status_code == 409
    assert (again.claims, again.accepted, again.problems) == (1, 1, [])
    acknowledged = storage.path_of(again.responses.get(kind="277CA").file).read_text()
    assert f"REF*1K*{number}" in acknowledged and "SOUND" not in acknowledged
    shown = api.get(f"/api/v1/encounters/{number}/").json()
    assert (shown["standing"], shown["received_on"], shown["edits"]) == ("live", "2016-08-01", [])
    ohio.submit(visit("LATE", id="V", **voiding(number)))
    assert ohio.standings()[1:] == [("WAITED", "voided"), ("V", "void")]


def test_a_folder_with_dated_member_lists_is_judged_again_too(ohio, tmp_path):
    claims = {"A/2016-08-01/claims.csv": [visit("M1"), visit("LATE"), visit("NEVER")]}
    folder = write_folder(tmp_path, claims)
    for day, members in (("2016-07-01", ["M1"]), ("2016-11-01", ["M1", "LATE"])):
        (folder / "enrollment" / day).mkdir(parents=True)
        (folder / "enrollment" / day / "members.csv").write_bytes(files.table(map(span, members)))

    folders.load_folder(folder, ohio.state, date(2016, 12, 31))

    assert store.counted(ohio.plan, date(2016, 10, 31)).count() == 1
    assert [(row["received_on"], row["standing"]) for row in ohio.stored()] == [
        (date(2016, 8, 1), standing) for standing in ("live", "live", "rejected")
    ]
    assert ohio.fraction("rejected", "2016Q3", "professional") == (1, 3)
