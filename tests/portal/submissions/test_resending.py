"""Claims that failed only because the state's enrollment came after them."""

import pytest
from django.core.exceptions import PermissionDenied

from demo.synthetic import files
from portal import storage
from portal.activity import jobs
from portal.problems import Conflict
from portal.submissions import intake, resendable, resending
from tests.support.claims import dental, visit, voiding
from tests.support.edi import body, group, interchange, office_visit, transaction_set
from tests.support.world import span


def send_again(world, submission):
    return resending.send_again(submission=submission, by=world.member("submitter"))


def judge(world, submission):
    jobs.finish(lanes=[intake.lane_of(world.plan.pk)])
    submission.refresh_from_db()
    return submission


def test_only_the_claims_that_enrollment_has_caught_up_with_go_again(oregon):
    oregon.enroll("M1")
    claims = [
        dental("M1", id="SOUND"),
        dental("LATE", id="WAITED"),
        dental("LATE", "2016-06-30", id="TOO_EARLY"),
        dental("LATE", "2016-07-11", id="ALSO_FAULTY", charge_amount=""),
        dental("LATE", "2016-07-12", id="VOIDED"),
        dental("LATE", "2016-07-12", id="V", **voiding("VOIDED")),
    ]
    content = files.table(row for rows in claims for row in rows)
    first = oregon.upload(content, received="2016-08-01")
    with pytest.raises(Conflict, match="No claim of this file is ready"):
        send_again(oregon, first)

    oregon.enroll("M1", span("LATE", "2016-07-01"))
    assert oregon.upload(content) == first  # a retry of the upload still does nothing
    with pytest.raises(PermissionDenied):
        resending.send_again(submission=first, by=oregon.member("reviewer"))
    again, new = send_again(oregon, first)
    assert new and send_again(oregon, first) == (again, False)

    assert (judge(oregon, again).claims, again.accepted) == (1, 1)
    assert oregon.standings() == [
        ("SOUND", "live"),
        ("WAITED", "sent_again"),
        ("TOO_EARLY", "pended"),
        ("ALSO_FAULTY", "pended"),
        ("VOIDED", "pended"),
        ("V", "rejected"),
        ("WAITED", "live"),
    ]
    assert again.control_number(2) != first.control_number(2)
    assert resendable.count_in(first) == 0


def test_a_claim_that_the_plan_tried_to_void_stays_however_it_wrote_the_number(ohio):
    ohio.enroll("M1")
    first = ohio.submit(visit("LATE", id="C"), received="2016-08-01")
    ohio.enroll("M1", "LATE")
    assert resendable.count_in(first) == 1

    void = visit("LATE", id="V", **voiding(first.control_number(1).lower()))
    ohio.submit(void, received="2016-08-02")

    assert resendable.count_in(first) == 0


def test_two_requests_at_once_do_not_double_a_claim(ohio):
    ohio.enroll("M1")
    first = ohio.submit(visit("LATE", id="C"), received="2016-08-01")
    ohio.enroll("M1", "LATE")
    again, _ = send_again(ohio, first)
    judge(ohio, again)
    # A second request that was counted before the first had finished.
    second = first.resendings.create(
        **{
            n: getattr(again, n)
            for n in ("plan", "by", "name", "file", "sha256", "size", "received_on")
        }
    )
    intake.process(submission_id=second.pk)

    assert (judge(ohio, second).status, second.claims) == ("processed", 0)
    assert ohio.standings() == [("C", "sent_again"), ("C", "live")]
    assert again.awaits_certification


def test_edi_claims_go_again_with_their_own_responses_and_control_numbers(ohio):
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
    again = judge(ohio, first.resendings.get())

    assert taken.url == again.get_absolute_url()
    assert (retried.status_code, retried.json()["id"]) == (200, again.pk)
    assert api.post(f"/api/v1{url}").status_code == 409
    assert (again.claims, again.accepted, again.problems) == (1, 1, [])
    acknowledged = storage.path_of(again.responses.get(kind="277CA").file).read_text()
    assert f"REF*1K*{again.control_number(2)}" in acknowledged and "SOUND" not in acknowledged
    ohio.submit(visit("LATE", id="V", **voiding(again.control_number(2))))
    assert ohio.standings()[2:] == [("WAITED", "voided"), ("V", "void")]
