from datetime import date

import pytest
from django.core import mail
from django.core.exceptions import PermissionDenied

from portal import storage
from portal.activity.notifications import todos
from portal.problems import Conflict
from portal.submissions import pends, store
from portal.submissions.actions import pend_deletions
from tests.support.claims import dental


def test_the_work_list_runs_by_days_left_and_day_63_is_on_time(oregon, clock):
    oregon.submit(dental(id="newer"), received="2016-08-02")
    oregon.submit(dental(id="older", code="D0120"), received="2016-08-01")
    clock("2016-10-04")  # day 64 for the older, day 63 for the newer

    with store.open_store(oregon.plan) as encounters:
        work = pends.WorkList(encounters, oregon.plan)
        rows = [(row["claim_id"], row["due"]) for row in work]

    assert rows == [("older", date(2016, 10, 3)), ("newer", date(2016, 10, 4))]
    assert work.overdue == 1


def test_a_notice_goes_out_each_week_while_claims_are_pended(oregon, clock):
    submitter = oregon.member("submitter")
    clock("2016-08-01")
    oregon.submit(dental("SECRET-ID", id="A"))
    for day in ("2016-08-01", "2016-08-07", "2016-08-08", "2016-08-08"):
        clock(day)
        oregon.new_day()

    notices = oregon.plan.pendnotice_set.order_by("pk")
    assert [notice.sent_on.day for notice in notices] == [1, 8]
    assert (
        "A,SECRET-ID,2016-07-10,2016-08-01,2016-10-03,56,"
        in storage.path_of(notices[1].file).read_text()
    )
    assert sum("Weekly pend notice" in message.subject for message in mail.outbox) == 2
    assert not any("SECRET" in message.body for message in mail.outbox)
    assert [(todo.title, todo.due) for todo in todos.due_from(submitter)] == [
        ("Correct 1 pended claim", date(2016, 10, 3))
    ]


def test_a_pend_is_deleted_only_with_the_states_consent(oregon):
    number = oregon.submit(dental(id="A")).control_number(1)
    submitter, reviewer = oregon.member("submitter"), oregon.member("reviewer")

    def ask():
        return pend_deletions.request_deletion(
            plan=oregon.plan, control_number=number, reason="Not ours", by=submitter
        )

    pend_deletions.decide_deletion(deletion=ask(), approve=False, reason="Correct it", by=reviewer)
    second = ask()
    with pytest.raises(Conflict, match="already been asked"):
        ask()
    with pytest.raises(PermissionDenied):
        pend_deletions.decide_deletion(
            deletion=second, approve=True, reason="", by=oregon.member("compliance")
        )
    assert oregon.standings() == [("A", "pended")]
    pend_deletions.decide_deletion(deletion=second, approve=True, reason="Agreed", by=reviewer)

    assert oregon.standings() == [("A", "deleted")]
    with pytest.raises(Conflict, match="not pended now"):
        ask()
