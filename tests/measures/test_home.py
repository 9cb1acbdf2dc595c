"""The home pages. Ohio's CFC standards are 65.462 emergency visits and 45.236 dental visits."""

from datetime import date

from django.db import connection
from django.test.utils import CaptureQueriesContext

from sanctions.corrective_actions.models import Case, Notice
from sanctions.corrective_actions.templatetags.open_cases import open_cases
from tests.measures.stored import cells_in, store, text_in

GRID = "Plans by measures"
EMERGENCY, DENTAL = "volume.emergency", "volume.dental"


def counts(emergency, dental=900):
    return {
        (EMERGENCY, "CFC"): (emergency, 1000),
        (EMERGENCY, "EXTENSION"): (900, 1000),
        (DENTAL, "CFC"): (dental, 1000),
        (DENTAL, "EXTENSION"): (900, 1000),
        "billing_npi_unknown": (0, 0),
    }


def test_the_grid_sums_up_each_measure_and_leads_to_its_results(ohio):
    store(ohio, "A", "2016Q2", counts(70))
    a, b = store(ohio, "A", "2016Q3", counts(66)), store(ohio, "B", "2016Q3", counts(65))
    store(ohio, "A", "2016Q4", counts(20))
    reviewer = ohio.browser("reviewer")

    home = reviewer.get("/").text

    assert "1 of 2 plans missed a standard in Q3 2016" in home
    assert "Not applicable to any plan: Billing NPI unknown" in home
    heads, emergency, dental = cells_in(home, GRID)
    assert heads[1:] == [
        ("Plan A of ohio None missed", a.get_absolute_url()),
        ("Plan B of ohio 1 missed", b.get_absolute_url()),
    ]
    missed = b.run.results.get(measure=EMERGENCY, stratum="CFC")
    assert emergency[2] == ("1 of 2 missed CFC", missed.get_absolute_url())
    assert [cell[0] for cell in dental[1:]] == ["2 of 2 met", "2 of 2 met"]

    of_measure = text_in(reviewer.get(f"/?show=measure:{EMERGENCY}").text, GRID)
    of_stratum = text_in(reviewer.get("/?show=stratum:CFC").text, GRID)
    assert of_measure[1][1:] == of_stratum[1][1:] == ["66.000 Met", "65.000 Not met", "65.500"]
    assert (len(of_measure), len(of_stratum)) == (3, 3)

    running = reviewer.get("/?period=2016Q4").text
    assert "It is too early to tell for Q4 2016" in running
    assert text_in(running, GRID)[1][1] == "Too early to tell"
    assert "No scorecard for Q4 2016: Plan B of ohio" in running
    assert text_in(reviewer.get("/?period=x&show=measure:y").text, GRID) == text_in(home, GRID)

    store(ohio, "B", "2016Q3", counts(66))
    assert "No plan missed a standard in Q3 2016" in reviewer.get("/").text


def test_many_plans_are_rows_with_the_most_missed_first_and_cost_no_more_queries(ohio):
    reviewer, queries = ohio.browser("reviewer"), []
    reviewer.get("/")
    for codes in ("AB", "CDEFGH"):
        for code in codes:
            store(ohio, code, "2016Q3", counts(1 if code in "DG" else 70, 1 if code == "G" else 70))
        ohio.plans["B"].name = "Plan B <i>"
        ohio.plans["B"].save()
        with CaptureQueriesContext(connection) as made:
            home = reviewer.get("/").text
        queries.append(len(made))

    rows = text_in(home, GRID)
    assert rows[0] == ["Plan", "Emergency department", "Dental"]
    assert rows[1:3] == [
        ["Plan G 2 missed", "1 of 2 missed CFC", "1 of 2 missed CFC"],
        ["Plan D 1 missed", "1 of 2 missed CFC", "2 of 2 met"],
    ]
    by_name = text_in(reviewer.get("/?order=name&show=stratum:CFC").text, GRID)
    # Six plans at 70 and two at 1; seven at 70 and one at 1.
    assert by_name[1] == ["State average", "52.750", "61.375"]
    assert by_name[3] == ["Plan B <i> None missed", "70.000 Met", "70.000 Met"]
    assert queries[0] == queries[1]


def test_each_role_sees_what_suits_it_and_a_plan_sees_only_itself(ohio):
    store(ohio, "A", "2016Q2", counts(1))
    store(ohio, "A", "2016Q3", counts(65))
    store(ohio, "B", "2016Q3", counts(12))
    everyone = ["Needs attention"]
    parts = [*everyone, "Results by plan", "Your results", "Open cases"]
    parts += ["Studies under way", "Your latest files"]
    homes = {
        role: ohio.browser(role).get("/").text
        for role in ("reviewer", "auditor", "compliance", "certifier", "submitter")
    }

    shown = {role: [p for p in parts if f">{p}</h2>" in home] for role, home in homes.items()}

    state, plan = ([*everyone, own, "Open cases"] for own in ("Results by plan", "Your results"))
    assert shown == {
        "reviewer": state,
        "auditor": [*state, "Studies under way"],
        "compliance": plan,
        "certifier": plan,
        "submitter": [*everyone, "Your results", "Your latest files"],
    }
    (miss,) = text_in(homes["compliance"], "Standards missed")[1:]
    assert miss[0].startswith("Emergency department, Covered Families and Children (CFC), Q3 2016")
    assert miss[1:3] == ["65.000", "At least 65.462"]
    assert "Plan B" not in homes["compliance"]
    headings = text_in(homes["compliance"], "Scorecards")[0]
    assert headings[:4] == ["Scorecard", "Met", "Missed", "Too early to tell"]


def test_open_cases_are_counted_by_whose_move_it_is(ohio):
    for plan, status, due in [("A", "sent", 30), ("A", "answered", 31), ("B", "sent", 31)]:
        case = Case.unscoped.create(plan=ohio.plans[plan], title=f"Late {plan}")
        sent = {"status": status, "due": date(2016, 12, due), "sent_by": ohio.member("reviewer")}
        Notice.unscoped.create(plan=case.plan, case=case, **sent)

    counted = open_cases(ohio.member("reviewer"))["counts"]

    assert counted == {"all": 3, "with_plan": 2, "with_state": 1, "overdue": 1}
    own = text_in(ohio.browser("compliance").get("/").text, "Open cases")[1:]
    assert [row[1:] for row in own] == [
        ["Waiting for the plan", "Dec 30, 2016 1 day overdue"],
        ["Waiting for the state", "Dec 31, 2016 Due today"],
    ]
