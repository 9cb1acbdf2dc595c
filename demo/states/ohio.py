"""Three fictional plans under Ohio's rulebook, with three finished quarters and the current one."""

from dataclasses import replace
from datetime import date, timedelta
from math import ceil

from demo.stage import Sample, Stage
from demo.synthetic import files
from demo.synthetic.care import CARE, Enrollee, Generator, provider_rows
from demo.synthetic.claims import Claim
from demo.synthetic.code_lists import code_list_rows, plant_unlikely_values
from demo.synthetic.details import detailed
from demo.synthetic.rides import Rides, company_rows
from measures.actions import finalizing
from measures.engine import runs
from portal.accounts.roles import Role
from portal.periods import Period
from portal.rulebooks.models import rules_of

RULEBOOK = "ohio"
PLANS = {
    "ALDERBROOK": "Alderbrook Health Plan",
    "KESTREL": "Kestrel Community Care",
    "TAMARACK": "Tamarack Family Health",
}
# Members, and their ages, in each plan.
POPULATIONS = {
    "CFC": (70, (0, 44)),
    "ABD_20_UNDER": (15, (1, 18)),
    "ABD_21_OVER": (15, (21, 62)),
    "EXTENSION": (35, (19, 62)),
}
# Care that a plan has sent too little of for the last settled quarter, as a share of the standard.
SHORTFALLS = {
    ("ALDERBROOK", "dental", "CFC"): 0.55,
    ("KESTREL", "behavioral_health", "EXTENSION"): 0.8,
    ("KESTREL", "behavioral_health", "ABD_21_OVER"): 0.7,
    ("TAMARACK", "vision", "CFC"): 0.6,
}
# These plans fell short in the quarter before too, which is what their cases are about.
SHORT_TWICE = ("KESTREL", "TAMARACK")
DELIVERIES_PER_THOUSAND = 3
# This plan's quarter before that is final, and a later file brings visits that would restate it.
RESTATED = "TAMARACK"
# A few of this plan's claims for the last settled quarter have values that are unlikely to be true.
UNLIKELY = "KESTREL"
# It was made final just after its run-out.
FINALIZED_AFTER = timedelta(days=95)
# Encounters that each plan must send in a month.
MINIMUMS = {"institutional_professional": 55, "pharmacy": 140, "dental": 2}

# What goes wrong with each plan's transportation subcontractor, and the share of its rides that are
# from a company that has left Medicaid.
RIDES = {
    "ALDERBROOK": (Rides.drop_diagnoses, 0.15),
    "KESTREL": (Rides.double, 0.7),
    "TAMARACK": (Rides.stop, 0),
}


class PlanStory:
    def __init__(self, stage: Stage, code: str, since: date) -> None:
        self.stage, self.code = stage, code
        self.rules = rules_of(stage.state)
        self.make = Generator(f"ohio {code}", code[0])
        self.members = {
            population: [self.make.enrollee(code, population, ages, since) for _ in range(count)]
            for population, (count, ages) in POPULATIONS.items()
        }
        self.seen: set[tuple[str, str, date]] = set()
        plant_fault, lapsed = RIDES[code]
        self.rides = Rides(code, self.everyone, stage.months_since(since), stage.today, lapsed)
        plant_fault(self.rides)

    @property
    def everyone(self) -> list[Enrollee]:
        return [member for memberships in self.members.values() for member in memberships]

    def care(
        self, service: str, population: str, quarter: Period, share: float, sent: date
    ) -> list[Claim]:
        """Return that share of the standard's volume, spread over the quarter up to `sent`."""
        standard = self.rules.measures[f"volume.{service}"].standard_on(date.max)
        rate = standard.bounds(population)["at_least"] if standard else DELIVERIES_PER_THOUSAND
        members, last = self.members[population], min(quarter.end, sent)
        days = (last - quarter.start).days + 1
        months = 3 * days / ((quarter.end - quarter.start).days + 1)
        if service == "deliveries":
            members = [
                m for m in members if m.gender == "F" and (last - m.birth_date).days > 19 * 365
            ]
        claims, count = [], ceil(float(rate) * share * len(members) * months / 1000)
        for number in range(count):
            member = self.make.random.choice(members)
            day = quarter.start + timedelta(
                int(days * (number + self.make.random.random()) / count)
            )
            if service == "pharmacy" or (service, member.id, day) not in self.seen:
                self.seen.add((service, member.id, day))
                paid_by = min(Period.containing(day, "month").end, sent)
                claims.append(self.make.claim(CARE[service], member, day, paid_by))
        return claims

    def quarter_of_care(self, quarter: Period, *, short: bool) -> list[Claim]:
        claims = []
        for service in CARE:
            for population in POPULATIONS:
                share = self.make.random.uniform(1.15, 1.4)
                if short:
                    share = SHORTFALLS.get((self.code, service, population), share)
                claims += self.care(service, population, quarter, share, self.stage.today)
        for claim in claims[::150]:
            claim.member = "SYNUNKNOWN"
        return claims

    def send_quarter(self, quarter: Period, last: Period) -> None:
        """Send each month's claims at its end. `last` is the last settled quarter."""
        before = last.shifted(-1)
        short = quarter == last or (quarter == before and self.code in SHORT_TWICE)
        claims = self.quarter_of_care(quarter, short=short)
        if (self.code, quarter) == (UNLIKELY, last):
            plant_unlikely_values(claims)
        for month in quarter.parts("month"):
            sent = self.stage.last_day(month)
            of_month = [claim for claim in claims if month.start <= claim.served <= month.end]
            of_month += self.rides.by_month.get(month, [])
            if self.code == RESTATED and month.start <= before.end + FINALIZED_AFTER <= month.end:
                self.finalize(before)
                late = self.care("emergency", "CFC", before, 0.2, sent)
                of_month += [replace(claim, paid_on=sent) for claim in late]
            if of_month:
                content = files.bundle(detailed(of_month), sent=sent)
                self.stage.send(self.code, f"encounters-{month}.zip", content, sent)

    def finalize(self, quarter: Period) -> None:
        plan, day = self.stage.plan(self.code), quarter.end + FINALIZED_AFTER
        self.stage.take_files_in()
        # Only this quarter is run now. The others wait for the files that are still to come.
        runs.pending([plan]).filter(arguments__period=str(quarter)).delete()
        with self.stage.on(day):
            card = runs.run_scorecard(plan, quarter, day).scorecard
            finalizing.finalize(scorecard=card, by=self.stage.member(Role.STATE_REVIEWER))

    def samples(self, quarter: Period) -> list[Sample]:
        today = self.stage.today
        missing = [
            claim
            for (code, service, population), share in SHORTFALLS.items()
            if code == self.code
            for claim in self.care(service, population, quarter, 1.25 - share, today)
        ]
        visits, stays, drugs, table = (
            detailed(self.care(service, "CFC", quarter, share, today))
            for service, share in (
                ("primary_specialist", 0.2),
                ("emergency", 0.2),
                ("pharmacy", 0.05),
                ("vision", 0.4),
            )
        )
        visits[1].member = "SYNUNKNOWN"
        visits[2].served = visits[2].until = today + timedelta(days=400)
        visits[3].frequency, visits[3].original = "7", "NEVERSENT"
        visits[4].billing = "1234567890"
        faulty = files.edi([*visits, visits[0]], sent=today, number=2)
        return [
            Sample(
                "missing-visits.837",
                f"The visits that the plan left out of {quarter.label}. "
                "Once it is certified, the missed standard is met.",
                files.edi(detailed(missing), sent=today, number=1),
            ),
            Sample(
                "with-errors.837",
                "An 837P in which four claims fail, each for its own reason.",
                faulty,
            ),
            Sample(
                "emergency.837",
                "An 837I with nothing wrong.",
                files.edi(stays, sent=today, number=3),
            ),
            Sample("pharmacy.ncpdp", "An NCPDP batch.", files.edi(drugs, sent=today, number=4)),
            Sample("vision.csv", "Claims as a flat table.", files.flat(table)),
            Sample(
                "cut-short.837",
                "A file that is refused whole, with the place and the cause.",
                faulty[:2000],
            ),
        ]


def seed(stage: Stage) -> None:
    current = Period.containing(stage.today, "quarter")
    quarters = [current.shifted(-back) for back in (3, 2, 1, 0)]
    # The quarter that ended last is usually still in its run-out, so the story is of the one before.
    last, since = current.shifted(-2), quarters[0].start
    stories = [PlanStory(stage, code, since) for code in PLANS]
    stage.load(
        "plans",
        (
            {"plan": code, "name": name, "start_date": date(2013, 7, 1)}
            for code, name in PLANS.items()
        ),
    )
    stage.hire()
    stage.load("enrollment", (member.row(since) for story in stories for member in story.everyone))
    enrolled = {"enrollment_start_date": date(2010, 1, 1)}
    stage.load("providers", (row | enrolled for row in provider_rows() + company_rows(stage.today)))
    stage.load("code_lists", code_list_rows())
    stage.load(
        "terms",
        (
            {"plan": code, "period": month, "term": f"minimum_volume_{types}", "value": count}
            for code in PLANS
            for month in stage.months_since(since)
            for types, count in MINIMUMS.items()
        ),
    )
    for story in stories:
        for quarter in quarters:
            story.send_quarter(quarter, last)
        stage.offer(story.code, *story.samples(last))
    joining = [stories[0].make.enrollee(stories[0].code, "CFC", (0, 44), since) for _ in range(10)]
    enrollment = files.table(member.row(current.start) for member in joining)
    stage.offer(None, Sample("new-members.csv", "Enrollment for ten new members.", enrollment))
    stage.settle()
