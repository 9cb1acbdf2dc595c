"""Each state numbers its own notices, CAPs and sanctions."""

from concurrent.futures import ThreadPoolExecutor
from importlib import import_module
from threading import Barrier
from types import SimpleNamespace

import pytest
from django.apps import apps
from django.db import connection

from portal.problems import BadInput
from sanctions.corrective_actions.actions.notices import send_notice
from sanctions.corrective_actions.models import Cap, Notice, NumberSeries
from sanctions.ledger.models import Sanction
from tests.sanctions.corrective_actions import steps as cases
from tests.sanctions.ledger import steps
from tests.support import needs
from tests.support.world import World


def test_a_state_counts_from_1_across_its_plans_whatever_other_states_do(ohio):
    elsewhere = World("ohio", slug="elsewhere")
    cases.requested_cap(elsewhere)
    steps.other(elsewhere)

    cap, second = cases.requested_cap(ohio), cases.notice(ohio, cases.finding(ohio, plan="B"))
    sanction = steps.other(ohio)

    named = [str(each) for each in (cap.case.notice, second, cap, sanction)]
    assert named == ["Notice 1", "Notice 2", "CAP 1", "Sanction 1"]
    listed = ohio.api("reviewer").get(f"/api/v1/sanctions/{sanction.pk}/").json()
    assert (listed["id"], listed["number"]) == (sanction.pk, 1) and sanction.pk != 1
    assert "CAP 1: Encounter data" in ohio.browser("reviewer").get(f"/caps/{cap.pk}/").text


def test_a_notice_that_fails_after_it_is_saved_leaves_no_gap(ohio):
    found = cases.finding(ohio)
    notice = {"area": "Files", "severity": "low", "recommended_solution": "Send them."}

    with pytest.raises(BadInput):
        documents = [cases.document("virus.exe")]
        send_notice(findings=[found], documents=documents, by=ohio.member("reviewer"), **notice)

    assert cases.notice(ohio, found).number == 1


def test_an_upgrade_keeps_issued_numbers_and_goes_on_from_the_highest(ohio):
    elsewhere = World("ohio", slug="elsewhere")
    cases.requested_cap(elsewhere)
    steps.other(elsewhere)
    cap, fine, reward = cases.requested_cap(ohio), steps.other(ohio), steps.other(ohio)
    reward.assessments.update(stored={"lines": [{"kind": "incentive", "label": "", "amount": "5"}]})
    NumberSeries.unscoped.all().delete()
    for model in (Notice, Cap, Sanction):
        model.unscoped.update(number=0)

    for app, name in (("corrective_actions", "0005"), ("ledger", "0004")):
        migration = import_module(f"sanctions.{app}.migrations.{name}_numbers_within_each_state")
        migration.keep_issued_numbers(apps, SimpleNamespace(connection=connection))

    notice = cases.now(cap.case.notice)
    assert [str(cases.now(each)) for each in (notice, cap, fine, reward)] == [
        f"Notice {notice.pk}",
        f"CAP {cap.pk}",
        f"Sanction {fine.pk}",
        f"Incentive {reward.pk}",
    ]
    assert (cases.notice(ohio).number, steps.other(ohio).number) == (notice.pk + 1, reward.pk + 1)


@pytest.mark.postgresql
@pytest.mark.django_db(transaction=True)
def test_two_notices_sent_at_once_to_two_plans_get_two_numbers(clock):
    needs.postgresql()
    ohio = World("ohio")
    findings, together = [cases.finding(ohio, plan=code) for code in "AB"], Barrier(2)

    def send(finding):
        together.wait()
        try:
            return cases.notice(ohio, finding).number
        finally:
            connection.close()

    with ThreadPoolExecutor(2) as pool:
        assert sorted(pool.map(send, findings)) == [1, 2]
