"""Which files get in, and when they count."""

import pytest
from django.core import mail
from django.core.exceptions import PermissionDenied

from demo.synthetic import files
from portal import storage
from portal.activity.notifications import todos
from portal.problems import BadInput, Conflict
from portal.rulebooks import corrections, loading
from portal.submissions import actions
from portal.submissions.models import Submission
from portal.wording import day
from tests.support.claims import replacing, visit
from tests.support.edi import (
    batch,
    body,
    group,
    interchange,
    member_loop,
    office_visit,
    transaction_set,
    transmission,
    x834,
    x837,
)

VISITS = ("volume.primary_specialist", "2016Q3", "CFC")


def visits(count, first=1):
    return [office_visit(f"C{n}", f"201607{n:02}") for n in range(first, first + count)]


def codes(submission):
    return [problem["code"] for problem in submission.problems if problem["fatal"]]


def test_an_unreadable_file_stores_nothing_and_is_kept(ohio):
    content = x837().encode()[:-40]

    submission = ohio.upload(content, name="july.837")

    assert (submission.status, submission.claims, submission.refused) == ("refused", 1, 1)
    assert submission.problems[0]["where"] == "july.837, interchange 000000001, IEA"
    assert ohio.stored() == []
    assert storage.path_of(submission.file).read_bytes() == content


def test_a_refused_set_does_not_stop_the_others(ohio):
    ohio.enroll("M1")
    bad = transaction_set(body(*visits(2)), "0001").replace("SE*26", "SE*27")

    submission = ohio.upload(
        interchange(group(bad, transaction_set(body(*visits(1, 3)), "0002"))).encode()
    )

    assert (submission.status, submission.accepted, submission.refused) == ("processed", 1, 2)
    assert ohio.standings() == [("C3", "live")]


@pytest.mark.parametrize(
    "content", [x834(member_loop("M1", start="20160101")), "npi,entity_type\n1,group"]
)
def test_a_plan_cannot_load_reference_data(ohio, content):
    assert codes(ohio.upload(content.encode())) == ["wrong_file"]


def test_the_same_bytes_count_once_but_a_refused_file_can_come_again(ohio):
    ohio.enroll("M1")
    submitter, content = ohio.member("submitter"), x837().encode()
    actions.set_production(
        plan=ohio.plan, approved=False, reason="New vendor", by=ohio.member("reviewer")
    )
    refused = ohio.upload(content, by=submitter)
    actions.set_production(
        plan=ohio.plan, approved=True, reason="Passed", by=ohio.member("reviewer")
    )

    first, again = (
        ohio.upload(content, by=submitter),
        ohio.upload(content, name="other.txt", by=submitter),
    )

    assert codes(refused) == ["not_in_production"]
    assert (first.accepted, again.pk, len(ohio.stored())) == (1, first.pk, 1)


def test_test_files_have_their_own_store_and_never_reach_the_measures(ohio):
    ohio.enroll("M1")
    ohio.plan.in_production = False
    ohio.plan.save()
    by = ohio.member("submitter")

    original = ohio.upload(x837(usage="T").encode(), by=by)
    replaced = ohio.submit(visit(id="C2", **replacing("C1")), by=by, test=True)
    mixed = ohio.upload(
        (
            x837(office_visit("C8", "20160801"), usage="T")
            + x837(office_visit("C9", "20160802"), number=2)
        ).encode()
    )

    assert [(s.test, s.accepted, s.counts) for s in (original, replaced)] == [(True, 1, False)] * 2
    assert (codes(mixed), mixed.accepted) == (["test_in_production"], 1)
    assert ohio.fraction(*VISITS) == (1, 3)


def test_a_dry_run_gives_the_same_errors_and_stores_no_encounters(ohio):
    ohio.enroll("M1")
    ohio.submit(visit())
    content, by = (
        files.table(visit() + visit("STRANGER") + visit(code="99214")),
        ohio.member("submitter"),
    )

    check = ohio.upload(content, by=by, dry_run=True)
    stored_after_check = len(ohio.stored())
    real = ohio.upload(content, by=by)

    assert (stored_after_check, check.claims_file, check.counts) == (1, "", False)
    assert (check.accepted, check.rejected) == (real.accepted, real.rejected) == (1, 2)
    assert check.causes == real.causes


def test_designated_days_go_by_the_states_clock(ohio, clock):
    by, reviewer = ohio.member("submitter"), ohio.member("reviewer")
    actions.set_submission_days(plan=ohio.plan, weekdays=[0], by=reviewer)

    def refusals(when, **options):
        clock(when)
        return codes(ohio.submit(visit(), by=by, **options))

    assert refusals("2016-10-04T03:59:00+00:00") == []  # still Monday in Columbus
    assert refusals("2016-10-04T04:00:30+00:00") == ["not_a_designated_day"]
    assert refusals("2016-10-04", dry_run=True) == []
    actions.allow_extra_day(plan=ohio.plan, day=ohio.state.today(), reason="Holiday", by=reviewer)
    assert refusals("2016-10-04") == []


def test_a_set_may_have_5000_claims_and_no_more(ohio):
    full, over = (
        transaction_set(body(*(office_visit(f"C{n}") for n in range(count))), f"{count}")
        for count in (5000, 5001)
    )

    submission = ohio.upload(
        interchange(group(full, over)).encode(), dry_run=True, by=ohio.member("submitter")
    )

    assert (codes(submission), submission.refused) == (["set_too_large"], 5001)


def test_daily_limits_add_up_a_days_files(ohio):
    assert ohio.state.rulebooks.get().rules.intake.limits.model_dump(
        include={"x12_claims_a_day", "edi_claims_a_day"}
    ) == {
        "x12_claims_a_day": 700_000,
        "edi_claims_a_day": 999_999,
    }
    ohio.amend(lambda book: book["intake"]["limits"].update(x12_claims_a_day=3, edi_claims_a_day=4))

    def refusals(content, day="2016-10-03"):
        return codes(ohio.upload(content.encode(), received=day))

    assert refusals(x837(*visits(3))) == []
    assert refusals(x837(*visits(1, 4))) == ["daily_limit"]
    assert refusals(batch(transmission(), transmission(rx="2"))) == ["daily_limit"]
    assert refusals(batch(transmission())) == []
    assert refusals(x837(*visits(1, 4)), "2016-10-04") == []


@pytest.mark.parametrize(("rule", "status"), [("note", "processed"), ("refuse", "refused")])
def test_a_reused_interchange_number_is_detected(ohio, rule, status):
    ohio.amend(lambda book: book["intake"].update(reused_control_number=rule))
    first = ohio.upload(x837(*visits(1)).encode())

    second = ohio.upload(x837(*visits(1, 2)).encode())

    assert second.status == status
    assert (
        second.problems[0]["message"]
        == f"Control number 000000001 was already used, in submission {first.pk}."
    )


def test_a_file_counts_only_once_its_exact_bytes_are_certified(ohio):
    ohio.enroll("M1")
    certifier = ohio.member("certifier")
    submission = ohio.submit(visit(), by=ohio.member("submitter"), name="JO DOE.csv")
    attest = {"submission": submission, "title": "CFO", "sha256": submission.sha256}

    assert ohio.fraction(*VISITS) == (0, 3)
    assert [todo.title for todo in todos.due_from(certifier)] == [
        f"Certify submission {submission.pk}: 1 claim, received {day(submission.received_on)}"
    ]
    with pytest.raises(PermissionDenied):
        actions.certify(**attest, by=ohio.member("compliance"))
    with pytest.raises(BadInput):
        actions.certify(**attest | {"sha256": "0" * 64}, by=certifier)
    actions.certify(**attest, by=certifier)
    with pytest.raises(Conflict):
        actions.certify(**attest, by=certifier)
    ohio.finish()

    result = ohio.plan.scorecard_set.get(period="2016Q3").run.results.get(
        measure=VISITS[0], stratum="CFC"
    )
    assert (result.numerator, list(todos.due_from(certifier))) == (1, [])
    assert mail.outbox
    assert not any("DOE" in message.body + message.subject for message in mail.outbox)


def test_an_uncertified_link_in_a_chain_does_not_double_a_visit(ohio):
    ohio.enroll("M1")
    ohio.submit(visit(id="A"))
    ohio.submit(visit(served="2016-07-11", id="B", **replacing("A")), by=ohio.member("submitter"))
    ohio.submit(visit(served="2016-07-12", id="C", **replacing("B")))

    assert ohio.fraction(*VISITS) == (1, 3)


def test_a_withdrawn_file_frees_its_claims_unless_a_later_file_rests_on_it(ohio):
    ohio.enroll("M1")
    by = ohio.member("submitter")
    first, second = (
        ohio.submit(visit(id="A"), by=by),
        ohio.submit(visit(id="B", **replacing("A")), by=by),
    )

    with pytest.raises(Conflict, match=f"Submission {second.pk} replaces"):
        actions.withdraw(submission=first, by=by)
    actions.withdraw(submission=second, by=ohio.member("certifier"))
    actions.withdraw(submission=first, by=by)

    assert ohio.submit(visit(id="A"), by=by).accepted == 1
    assert Submission.unscoped.filter(status="withdrawn").count() == 2


def test_a_state_can_refuse_flat_files_and_still_take_837s(oregon):
    assert oregon.submit(visit()).status == "processed"
    oregon.amend(lambda rules: rules["intake"].update(refuse_flat_files=True))

    table, edi = oregon.submit(visit()), oregon.upload(x837().encode())

    assert (table.status, table.refused, table.problems[0]["code"]) == ("refused", 1, "flat_file")
    assert edi.status == "processed"


@pytest.mark.parametrize("name", ["ohio", "oregon", "new-york", "minnesota", "maryland"])
def test_every_shipped_rulebook_requires_certification_and_offers_it_to_earlier_ones(name):
    document = loading.document_of(loading.read_text(name))
    assert document["intake"].pop("certification")["statement"]

    corrections.open_in(loading.text_of(document))["certify_every_file"].settle(document, take=True)

    assert "accurate, complete and truthful" in document["intake"]["certification"]["statement"]
