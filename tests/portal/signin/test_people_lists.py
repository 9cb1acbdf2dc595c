import csv

from tests.portal.signin.steps import enrol, with_password


def exported(browser, url, *columns):
    text = browser.get(f"{url}&export=csv").getvalue().decode("utf-8-sig")
    return [tuple(row[name] for name in columns) for row in csv.DictReader(text.splitlines())]


def test_people_and_tokens_sort_filter_and_export_within_the_askers_reach(ohio):
    enrol(ohio.member("certifier"))
    with_password(ohio.member("compliance"))
    for plan in "AB":
        ohio.api("submitter", plan)
    state, plan = ohio.browser("administrator"), ohio.browser("compliance")

    assert exported(plan, "/people/?sort=-person", "Person", "Sign-in") == [
        ("submitter", "Invited"),
        ("compliance", "Password only"),
        ("certifier", "Two-step"),
    ]
    assert exported(state, "/people/?sign_in=Two-step", "Role") == [("Plan certifier",)]
    assert exported(state, f"/people/?works_at={ohio.plans['B'].pk}", "At") == [("Plan B of ohio",)]
    assert exported(plan, "/people/?works_as=plan_certifier", "Person") == [("certifier",)]
    assert "Reset two-step" in plan.get("/people/?search=CERTIFIER1@").text
    assert exported(plan, "/tokens/?access=write", "At") == [("Plan A of ohio",)]
    assert len(exported(state, "/tokens/?sort=held-by", "At")) == 2
    assert exported(state, "/tokens/?access=read", "At") == []
    assert ohio.browser("reviewer").get("/people/?export=csv").status_code == 403
