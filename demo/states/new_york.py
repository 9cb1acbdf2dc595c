"""Three fictional plans under New York's rulebook, with last year and this year so far."""

from datetime import date

from demo.stage import Stage
from demo.synthetic import files
from demo.synthetic.care import CARE, Generator, provider_rows
from demo.synthetic.claims import Claim
from demo.synthetic.details import detailed
from portal.periods import Period

RULEBOOK = "new-york"
PLANS = {
    "HARBORLIGHT": ("Harborlight Health Plan", "MMC"),
    "LINDEN": ("Linden Community Health", "MMC"),
    "STONEBRIDGE": ("Stonebridge Long Term Care", "MLTC"),
}
MEMBERS = 120
# Claims in a month, for each plan.
VOLUMES = {
    "inpatient": 3,
    "emergency": 8,
    "primary_specialist": 30,
    "behavioral_health": 8,
    "dme": 4,
    "dental": 10,
    "pharmacy": 37,
}
# At the end of last year and again of late, one plan sent too little and another had rejections.
SHORTFALL = ("LINDEN", "dental", 0.6)
REJECTED = ("STONEBRIDGE", "pharmacy", 4)


class PlanStory:
    def __init__(self, stage: Stage, code: str, since: date) -> None:
        self.stage, self.code = stage, code
        self.make = Generator(f"new york {code}", code[0])
        ages = (65, 90) if PLANS[code][1] == "MLTC" else (0, 62)
        self.members = [self.make.enrollee(code, "", ages, since) for _ in range(MEMBERS)]

    def care(self, service: str, quarter: Period, *, troubled: bool) -> list[Claim]:
        begun = (month for month in quarter.parts("month") if month.start <= self.stage.today)
        return [claim for month in begun for claim in self._month_of(service, month, troubled)]

    def _month_of(self, service: str, month: Period, troubled: bool) -> list[Claim]:
        count = VOLUMES[service] * self.make.random.uniform(0.97, 1.03)
        count *= self.stage.share_elapsed(month)
        sent = self.stage.last_day(month)
        if troubled and (self.code, service) == SHORTFALL[:2]:
            count *= SHORTFALL[2]
        claims = [
            self.make.claim(CARE[service], member, self.make.day(month.start, sent), sent)
            for member in self.make.random.sample(self.members, round(count))
        ]
        if troubled and (self.code, service) == REJECTED[:2]:
            for claim in claims[: REJECTED[2]]:
                claim.member = "SYNUNKNOWN"
        return claims

    def send(self, quarter: Period, *, troubled: bool) -> None:
        """Send each month's claims at its end."""
        claims = [
            claim for service in VOLUMES for claim in self.care(service, quarter, troubled=troubled)
        ]
        for month in quarter.parts("month"):
            sent = self.stage.last_day(month)
            if of_month := [claim for claim in claims if month.start <= claim.served <= sent]:
                # New York monitors the number of codes on an encounter.
                content = files.bundle(detailed(of_month, with_codes=False), sent=sent)
                self.stage.send(self.code, f"encounters-{month}.zip", content, sent)


def seed(stage: Stage) -> None:
    this_year = Period.containing(stage.today, "year")
    last_year = this_year.shifted(-1)
    quarters = [
        quarter
        for quarter in (*last_year.parts("quarter"), *this_year.parts("quarter"))
        if quarter.start <= stage.today
    ]
    since = last_year.start
    stories = [PlanStory(stage, code, since) for code in PLANS]
    stage.load(
        "plans",
        (
            {"plan": code, "name": name, "line_of_business": line, "start_date": since}
            for code, (name, line) in PLANS.items()
        ),
    )
    stage.hire()
    stage.load("enrollment", (member.row(since) for story in stories for member in story.members))
    stage.load("providers", provider_rows())
    for story in stories:
        for quarter in quarters:
            story.send(quarter, troubled=quarter in (quarters[3], quarters[-2]))
    stage.settle()
