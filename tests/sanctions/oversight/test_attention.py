from datetime import date, timedelta
from decimal import Decimal

from django.db import connection
from django.test.utils import CaptureQueriesContext

from measures.data_quality.models import DriftAlert
from measures.models import Scorecard
from portal import jobs
from portal.accounts.roles import Permission
from portal.activity.notifications import todos
from portal.submissions.models import Submission
from sanctions.ledger.models import Estimate
from sanctions.ledger.refresh import refresh
from sanctions.ledger.reports.exposure import Exposure, Totals
from sanctions.ledger.reports.stages import Item, Stage
from sanctions.oversight.attention import Attention
from sanctions.oversight.attention.ranking import Concern, above_the_fold, ranked
from tests.measures.stored import store
from tests.sanctions.ledger import steps
from tests.sanctions.oversight.pages import needing_attention, words
from tests.support.claims import visit

TODAY = date(2016, 12, 31)


def concern(title, days=None, amount=None, kind="todo"):
    due = None if days is None else TODAY + timedelta(days)
    return Concern(kind, title, "/", None, due=due, amount=amount and Decimal(amount))


def titles(concerns):
    return [each.title for each in concerns]


def test_what_is_urgent_comes_first_then_what_is_large_then_the_rest_by_deadline():
    expected = [
        concern("large, due in 7 days", 7, 10_000),
        concern("overdue", -3),
        concern("small, due in 7 days", 7, 50),
        concern("largest, with no deadline", None, 638_400),
        concern("large, due in 8 days", 8, 10_000),
        concern("just short of large, due in 8 days", 8, "9999.99"),
        concern("due in a month", 30),
        concern("small, with no deadline", None, 5),
        concern("neither"),
    ]

    assert titles(ranked(reversed(expected), TODAY)) == titles(expected)


def test_nothing_large_and_no_whole_kind_is_below_the_fold():
    late = [concern(f"late {n}", -n) for n in range(1, 41)]
    large = [concern(f"large {n}", None, 10_000 + n) for n in range(12)]
    refused = concern("refused", kind="refused_file")

    shown = titles(above_the_fold(ranked([refused, *large, *late], TODAY)))

    assert shown == [*titles(late[:-7:-1]), *titles(large[::-1]), "refused"]


def test_a_distant_deadline_is_not_crowded_out_by_large_amounts():
    large = [concern(f"large {n}", None, 20_000) for n in range(9)]

    shown = above_the_fold(ranked([concern("notice", 16), concern("undated"), *large], TODAY))

    assert titles(shown) == [*titles(large), "notice"]


def home(world, role):
    html = world.browser(role).get("/").text
    return [row[0] for row in needing_attention(html)] if "Needs attention (" in html else []


def test_files_need_attention_until_they_are_put_right(ohio):
    ohio.enroll("M1")
    officer = ohio.member("compliance")
    assert "Nothing needs your attention" in ohio.browser("compliance").get("/").text
    ohio.upload(b"ISA*00*cut off", name="july.837", by=officer)
    ohio.upload(b"ISA*00*only a check", name="trial.837", by=officer, dry_run=True)
    strangers = (visit("NOBODY", f"2016-03-0{n}", id=f"C{n}") for n in (1, 2, 3))
    ohio.submit(visit(), *strangers, name="march.csv", by=officer)

    for role in ("compliance", "submitter", "certifier"):
        refused, uncertified, rejected = home(ohio, role)
        assert refused.startswith("july.837 was refused")
        assert rejected.startswith("Correct 3 rejected claims")
        whose = "Certify march.csv" if role == "certifier" else "march.csv is not certified"
        assert uncertified.startswith(f"{whose}: 4 claims")
    assert len(home(ohio, "reviewer")) == 3
    assert "july.837" not in ohio.browser("compliance", "B").get("/").text

    ohio.submit(visit("M1", "2016-03-01", id="C1"), name="july.837")
    Submission.unscoped.update(needs_certification=False)
    jobs.finish(lanes=[f"rejections:{ohio.plan.pk}"])
    (left,) = home(ohio, "compliance")
    assert left.startswith("Correct 2 rejected claims")


def test_a_plan_is_told_of_its_freeze_and_its_misses_and_the_state_is_prompted(ohio):
    steps.own_fine(ohio, amounts=[20_000])
    steps.store(ohio, "2016Q3", *steps.emergency(2), final=False)
    steps.store(ohio, "2016Q4", *steps.emergency(0, settled=False), final=False)
    freeze = steps.other(ohio, None, restriction="No new members are enrolled.")
    assert "is in force" not in ohio.browser("compliance").get("/").text
    steps.approve(ohio, freeze)
    refresh(ohio.plan.pk)

    for role in ("compliance", "submitter", "certifier"):
        page = words(ohio.browser(role).get("/").text)
        assert "Late reports is in force. No new members are enrolled." in page.replace(" .", ".")
        assert "You missed 2 standards" in page
    listed = ohio.api("reviewer").get("/api/v1/attention/").json()["results"]
    assert listed[0]["kind"] == "restriction"
    (prompt,) = (each for each in listed if each["kind"] == "finalize")
    assert [each for each in listed if each["amount"]] == [prompt]
    card = Scorecard.unscoped.get(period="2016Q3")
    assert [prompt[key] for key in ("title", "amount", "url")] == [
        "Finalize the results for Q3 2016",
        "40000.00",
        card.get_absolute_url(),
    ]

    steps.store(ohio, "2016Q3", *steps.emergency(2))
    refresh(ohio.plan.pk)
    rows = needing_attention(ohio.browser("reviewer").get("/").text)
    assert ["Ready to assess: Fine, Q3 2016", ohio.plan.name, "$40,000.00", ""] in rows
    assert not any("Finalize" in row[0] for row in rows)


def amounts_shown(membership, *items):
    exposure = Exposure(membership)
    exposure.totals = Totals(items)
    return [(each.kind, each.amount) for each in Attention(exposure).ranked if each.amount]


def test_a_to_do_about_an_increase_does_not_hide_the_balance_that_is_owed(ohio):
    owed = Item(Stage.OWED, ohio.plan, "Fine", "2016Q3", Decimal(-600_000), sanction_id=7)
    more = Item(Stage.PENDING_ASSESSMENT, ohio.plan, "Fine", "2016Q3", Decimal(-100), sanction_id=7)
    to = Permission.ANSWER_NOTICES
    todos.assign("sanction:7:respond", plan=ohio.plan, to=to, title="Respond", url="/")

    shown = amounts_shown(ohio.member("compliance"), owed, more)

    assert shown == [("owed", 600_000), ("todo", 100)]


def test_an_amount_for_a_year_is_shown_beside_only_one_of_its_quarters(ohio):
    for quarter in ("2016Q1", "2016Q2"):
        steps.store(ohio, quarter, *steps.emergency(2), final=False)
    year = Item(Stage.PENDING_ASSESSMENT, ohio.plan, "Fine", "2016", Decimal(-500), estimate_id=7)

    assert amounts_shown(ohio.member("reviewer"), year) == [("finalize", 500)]


def test_many_alike_are_summed_up_and_cost_no_more_queries(ohio):
    reviewer, queries = ohio.browser("reviewer"), []
    reviewer.get("/")
    for codes in ("C", "DEFG"):
        for code in codes:
            store(ohio, code, "2016Q3", {("volume.dental", "CFC"): (90, 1000)})
            add_trouble(ohio, ohio.plans[code])
        with CaptureQueriesContext(connection) as made:
            rows = needing_attention(reviewer.get("/").text)
        queries.append(len(made))

    assert queries[0] == queries[1]
    expected = [
        "5 amounts are ready to assess",
        "5 plans have claims to correct",
        "Finalize the results for Q3 2016: 5 plans",
        "5 files were refused",
        "5 files are not certified: 250 claims",
        "190 rejected claims not yet corrected",
        "5 data quality alerts are open",
    ]
    assert [row[0][: len(title)] for row, title in zip(rows, expected, strict=True)] == expected
    assert rows[0][1:3] == ["Several plans", "$15,000.00"]


def add_trouble(world, plan):
    file = {"plan": plan, "size": 1, "received_on": TODAY}
    Submission.unscoped.create(**file, name="a.837", sha256="a", status="refused")
    sent = {"status": "processed", "claims": 50, "rejected": 38, "needs_certification": True}
    Submission.unscoped.create(**file, **sent, name="b.837", sha256="b")
    fine = {"plan": plan, "rule": "fine", "period": "2016Q2", "amount": -3000, "stored": {}}
    flags = {"running": False, "ready": True, "notable": True, "as_of": TODAY}
    Estimate.unscoped.create(**fine, **flags, rulebook=world.state.rulebooks.first())
    pends = {"plan": plan, "title": "Correct 2 pended claims", "url": "/", "due": date(2017, 2, 1)}
    todos.assign(f"pends:{plan.pk}", to=Permission.UPLOAD, **pends)
    months = {"first_month": "2016-07", "last_month": "2016-07", "raised_on": TODAY}
    DriftAlert.unscoped.create(plan=plan, kind="shortfall", encounters=90, detail={}, **months)
