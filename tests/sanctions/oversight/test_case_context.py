from django.template.loader import render_to_string

from tests.sanctions.corrective_actions import steps as cases
from tests.sanctions.ledger import steps
from tests.sanctions.oversight.pages import words


def shown(world, role, about, **more):
    context = {"about": steps.now(about), "membership": world.member(role), **more}
    return render_to_string("corrective_actions/context.html", context)


def test_a_freeze_is_shown_with_the_cap_just_agreed_on_its_measure(ohio):
    freeze = {"kind": "restriction", "title": "Enrollment freeze", "source": "Appendix N"}
    freeze |= {"measures": ["volume.emergency"], "after_misses": 1, "imposes": "No new members."}
    steps.only(ohio, "volume.emergency", change=lambda rules: rules.update(money={"f": freeze}))
    steps.store(ohio, "2016Q2", *steps.emergency(1))
    steps.store(ohio, "2016Q3", *steps.emergency(0))
    earlier = steps.approve(ohio, steps.other(ohio, "1234"))
    cap = cases.active_cap(ohio, cases.raised("emergency", "2016Q2"))
    unrelated = cases.notice(ohio)
    cases.notice(ohio, cases.finding(ohio, "Another plan's matter", plan="B"))
    proposed = steps.propose(ohio, "f", "2016Q2")

    html = shown(ohio, "reviewer", proposed)
    page = words(html)

    assert f"{cap} on the same measure was agreed on Dec 31, 2016, and is in force." in page
    assert "(CFC), Q2 2016 Standard: at least 50. Final. Since then: 90.000 in Q3 2016 Met" in page
    assert html.count('<svg class="trend"') == 1
    assert page.index(f"{cap}:") < page.index(f"{unrelated}:")
    assert f"{earlier}: Late reports Assessed Dec 31, 2016 $1,234.00" in page
    assert "Another plan" not in page
    assert "<svg" not in shown(ohio, "reviewer", proposed, brief=True)

    assert "Enrollment freeze" in shown(ohio, "reviewer", cap)
    for url in ("/", f"/plans/{ohio.plan.pk}/"):
        assert proposed.get_absolute_url() not in ohio.browser("compliance").get(url).text
    assert "Enrollment freeze" not in shown(ohio, "compliance", cap)

    chosen = steps.other(ohio, None, restriction="No new members.")
    page = words(shown(ohio, "reviewer", chosen))
    assert "was agreed on Dec 31, 2016" in page
    assert "(CFC), Q2 2016 Standard: at least 50." in page
