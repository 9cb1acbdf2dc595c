"""Three fictional dental plans under Oregon's rulebook. One lets its pends run past 63 days."""

from dataclasses import replace
from datetime import date, timedelta

from demo.stage import Sample, Stage
from demo.synthetic import files
from demo.synthetic.care import CARE, Generator, provider_rows
from demo.synthetic.claims import Claim
from demo.synthetic.details import detailed
from demo.synthetic.x12 import PLAN_ID
from portal.accounts.roles import Role
from portal.periods import Period
from portal.submissions.actions import correction_orders
from portal.submissions.models import Submission

RULEBOOK = "oregon"
PLANS = {
    "BASALT": "Basalt Dental Care",
    "FERNHILL": "Fernhill Dental Group",
    "OSPREY": "Osprey Family Dental",
}
MEMBERS = 300
CLAIMS_A_MONTH = 160
# Claims that pend early in the last finished quarter, and how many of them get corrected.
PENDS = {"BASALT": (130, 12), "FERNHILL": (8, 8), "OSPREY": (6, 6)}
# This plan's vendor held a batch back for more than 180 days.
SENDS_LATE = "FERNHILL"
# The state has ordered three of this plan's accepted encounters corrected.
ORDERED_TO_CORRECT = "OSPREY"
PRACTICE = {"county": "051", "zip_code": "97201", "taxonomy": "1223G0001X"}
FILLING = replace(CARE["dental"], codes=["D2140", "D2391"], charge=160)


class PlanStory:
    def __init__(self, stage: Stage, code: str, since: date) -> None:
        self.stage, self.code, self.since = stage, code, since
        self.make = Generator(f"oregon {code}", code[0])
        self.members = [self.make.enrollee(code, "", (3, 62), since) for _ in range(MEMBERS)]
        self.seen: set[tuple[str, date]] = set()

    def visits(self, count: int, first: date, last: date, *, fillings: bool = False) -> list[Claim]:
        claims: list[Claim] = []
        while len(claims) < count:
            member, day = self.make.random.choice(self.members), self.make.day(first, last)
            if (member.id, day) not in self.seen:
                self.seen.add((member.id, day))
                care = FILLING if fillings else CARE["dental"]
                claims.append(self.make.claim(care, member, day, last))
        return claims

    def send(self, claims: list[Claim], on: date) -> Submission:
        content = files.edi(detailed(claims), sent=on, number=on.toordinal() % 100_000)
        return self.stage.send(self.code, f"dental-{on}.837", content, on)

    def month(self, sent: date) -> list[Claim]:
        """Return the visits of the month in which a file is sent."""
        month = Period.containing(sent, "month")
        return self.visits(
            round(CLAIMS_A_MONTH * self.stage.share_elapsed(month)), month.start, sent
        )

    def order_corrections(self, submission: Submission) -> None:
        self.stage.take_files_in()
        submission.refresh_from_db()
        with self.stage.on(max(submission.received_on, self.stage.today - timedelta(days=12))):
            correction_orders.order_corrections(
                plan=submission.plan,
                control_numbers=[submission.control_number(n) for n in (1, 2, 3)],
                reason="The dental record shows another procedure than the one that was sent.",
                by=self.stage.member(Role.STATE_REVIEWER),
            )

    def tell(self, last: Period) -> None:
        today, (first, second, third) = self.stage.today, last.parts("month")
        pended, corrected = PENDS[self.code]
        pended_on = first.start + timedelta(days=9)
        # A filling with no tooth number lacks part of the minimum data set.
        pends = self.visits(pended, first.start, pended_on, fillings=True)
        recent = self.visits(5, today - timedelta(days=20), today, fillings=True)
        more = {
            second: [with_tooth(claim) for claim in pends[:corrected]],
            Period.containing(today, "month"): recent,
        }
        if self.code == SENDS_LATE:
            more[third] = self.visits(70, third.end - timedelta(240), third.end - timedelta(181))
        sent = {}
        for month in self.stage.months_since(self.since):
            if month == first:
                self.send(pends, pended_on)
            day = self.stage.last_day(month)
            sent[month] = self.send([*self.month(day), *more.get(month, [])], day)
        if self.code == ORDERED_TO_CORRECT:
            self.order_corrections(sent[third])

        corrections = [with_tooth(claim) for claim in (*pends[corrected:], *recent)]
        about = (
            "The plan's pended fillings, each with its tooth and surface. "
            "They reach the scorecard once the plan's certifier has certified the file."
        )
        content = files.edi(detailed(corrections), sent=today, number=1)
        self.stage.offer(self.code, Sample("corrections.837", about, content))


def with_tooth(claim: Claim) -> Claim:
    return replace(claim, lines=[replace(line, tooth="30", surface="O") for line in claim.lines])


def seed(stage: Stage) -> None:
    last = Period.containing(stage.today, "quarter").shifted(-1)
    since = date(stage.today.year - 1, 1, 1)
    stories = [PlanStory(stage, code, since) for code in PLANS]
    stage.load(
        "plans",
        (
            {
                "plan": code,
                "name": name,
                "line_of_business": "Dental",
                "start_date": since,
                "payer_ids": PLAN_ID,
            }
            for code, name in PLANS.items()
        ),
    )
    stage.hire()
    stage.load("enrollment", (member.row(since) for story in stories for member in story.members))
    stage.load("providers", (row | PRACTICE for row in provider_rows()))
    expected = {"period": last, "term": "expected_volume", "value": CLAIMS_A_MONTH}
    stage.load("terms", ({"plan": code} | expected for code in PLANS))
    for story in stories:
        story.tell(last)
    stage.settle()
