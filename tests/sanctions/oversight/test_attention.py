from datetime import date, timedelta
from decimal import Decimal

from measures.models import Scorecard
from portal import jobs
from portal.submissions.models import Submission
from sanctions.ledger.refresh import refresh
from sanctions.oversight.attention.ranking import Concern, above_the_fold, ranked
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
