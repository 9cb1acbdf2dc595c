"""One plan's 2016, sent through the pipeline a month at a time, with a fault of each kind."""

from measures.data_quality import analysis
from measures.federal_checks import runs
from portal.periods import Period
from tests.support.claims import NPI, OTHER_NPI, dental, replacing, visit
from tests.support.cookbook import cookbook_world
from tests.support.set_ups import built_once
from tests.support.world import span

MONTHS = [Period.parse(f"2016-{number:02}") for number in range(2, 12)]
EYE_DOCTOR = "1003000126"
PAID = {"charge_amount": "80", "paid_amount": "50", "dx": ["R69"]}


def office_visits(month, **columns):
    """Two a day, for 28 days."""
    return [
        visit(f"M{n}", f"{month}-{n // 2 + 1:02}", id=f"V{month}-{n}", **PAID | columns)
        for n in range(56)
    ]


def eye_exams(month):
    """One a day, weekends too."""
    return [
        visit(f"M{day}", f"{month}-{day:02}", "92014", billing_npi=EYE_DOCTOR, **PAID)
        for day in range(1, month.days + 1)
    ]


def cleanings(month, prefix="D", **columns):
    return [
        dental(
            f"M{n}",
            f"{month}-{n + 1:02}",
            id=f"{prefix}{month}-{n}",
            billing_npi=OTHER_NPI,
            paid_amount="50",
            **columns,
        )
        for n in range(25)
    ]


def claims_of(month):
    number = month.start.month
    visits = office_visits(month, **({"dx": []} if number == 11 else {}))
    if number == 10:  # 30 are paid nothing
        visits[:30] = office_visits(month, paid_amount="0")[:30]
    if number == 6:  # a replacement is no repeat, and arrived when its original did
        visits.append(visit("M0", "2016-05-01", **PAID, **replacing("V2016-05-0")))
    copies = {
        7: cleanings(month.shifted(-1), "SAME"),
        8: cleanings(month.shifted(-1), "REPRICED", charge_amount="81"),
    }
    return [*visits, *cleanings(month), *copies.get(number, []), *eye_exams(month) * (number < 10)]


def analyze(world):
    analysis.count(world.plan.pk)
    analysis.judge(world.plan.pk)


@built_once
def analyzed_world(clock):
    clock("2016-12-15")
    world = cookbook_world(change=lambda rules: rules.update(include=["tmsis"]))
    world.enroll(*(f"M{n}" for n in range(56)), span("OTHER", plan="B"))
    world.files = {
        month.start.month: world.submit(
            *claims_of(month), name=f"{month}.csv", received=str(month.end)
        )
        for month in MONTHS
    }
    world.submit(
        *(
            visit("OTHER", f"2016-10-{day:02}", billing_npi=NPI, **PAID | {"paid_amount": "0"})
            for day in range(1, 11)
        ),
        plan="B",
        received="2016-10-31",
    )
    for plan in world.plans.values():
        runs.refresh(plan.pk)
    analyze(world)
    return world
