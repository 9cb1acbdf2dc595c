"""A transportation subcontractor's claims, which carry the faults that the Data quality pages find."""

from dataclasses import replace
from datetime import date, timedelta
from typing import Any

from demo.synthetic.care import Care, Enrollee, Generator, npi
from demo.synthetic.claims import Claim
from portal.periods import Period

RIDE = Care("professional", "physician", ["A0120", "A0130"], ["Z7489"], 40, "41")
RIDES_A_MONTH = 75
# The last of these left Medicaid over two months ago, and is still being paid.
COMPANIES = [npi(9000 + number) for number in range(4)]


def company_rows(today: date) -> list[dict[str, Any]]:
    left = Period.containing(today, "month").shifted(-3).end
    return [
        {
            "npi": number,
            "medicaid_id": f"P{number[-6:]}",
            "entity_type": "individual",
            "provider_type": "transportation",
            "enrollment_end_date": left if number == COMPANIES[-1] else None,
        }
        for number in COMPANIES
    ]


class Rides:
    """One plan's rides, by the month in which they were paid and so are sent."""

    def __init__(
        self, plan: str, members: list[Enrollee], months: list[Period], today: date, lapsed: float
    ) -> None:
        """`lapsed` is the share of the rides that the company which left Medicaid gives."""
        self.months, self.make = months, Generator(f"rides {plan}", f"R{plan[0]}")
        self.by_month: dict[Period, list[Claim]] = {month: [] for month in months}
        draw, weights = self.make.random, [*[(1 - lapsed) / 3] * 3, lapsed]
        for month in months:
            for member in draw.sample(members, round(RIDES_A_MONTH * draw.uniform(0.96, 1.04))):
                served = self.make.day(month.start, month.end)
                paid_on = served + timedelta(days=round(draw.triangular(2, 50, 8)))
                if paid_on <= today:
                    claim = self.make.claim(RIDE, member, served, paid_on)
                    claim.paid_on, (claim.billing,) = paid_on, draw.choices(COMPANIES, weights)
                    self.by_month[Period.containing(paid_on, "month")].append(claim)

    def stop(self) -> None:
        """The feed stopped three files ago."""
        self.by_month |= {month: [] for month in self.months[-3:]}

    def double(self) -> None:
        """Last month's file also has the month before's rides, repriced and under new ids."""
        before, last = self.months[-3:-1]
        self.by_month[last] += [
            replace(
                claim,
                id=f"{claim.id}R",
                paid_on=last.end,
                lines=[replace(line, charge=line.charge + 1) for line in claim.lines],
            )
            for claim in self.by_month[before]
        ]

    def drop_diagnoses(self) -> None:
        """The diagnosis has been left out since last month's file."""
        for month in self.months[-2:]:
            for claim in self.by_month[month]:
                claim.diagnoses = []
