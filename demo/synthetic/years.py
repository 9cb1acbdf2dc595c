"""A made-up plan's members and their care over whole years, for the yearly measures."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, timedelta
from typing import Any, TypeVar

from demo.stage import Stage
from demo.synthetic import files
from demo.synthetic.care import Care, Enrollee, Generator
from demo.synthetic.claims import Claim
from demo.synthetic.details import detailed
from portal.periods import Period

Item = TypeVar("Item")
LEAD_TEST = Care("professional", "physician", ["83655"], ["Z1388"], 25)


class PlanYears:
    def __init__(self, stage: Stage, code: str, since: date) -> None:
        self.stage, self.code, self.since = stage, code, since
        self.make = Generator(f"{stage.state.slug} {code}", code[:2])
        self.groups: dict[str, list[Enrollee]] = {}
        # Those enrolled from the start, whom any year's care may go to.
        self.everyone: list[Enrollee] = []
        self.spans: list[dict[str, Any]] = []
        self._members: dict[str, Enrollee] = {}
        self._claims: list[Claim] = []

    def enroll(
        self, group: str, count: int, population: str, ages: tuple[int, int], year: Period
    ) -> None:
        members = [
            self.make.enrollee(self.code, population, ages, year.start) for _ in range(count)
        ]
        self.everyone += members
        self._add(group, members, self.since)

    def enroll_born(
        self, group: str, count: int, population: str, born: tuple[date, date], joining: date
    ) -> None:
        members = [self.make.enrollee(self.code, population, (0, 0), joining) for _ in range(count)]
        self._add(group, [replace(m, birth_date=self.make.day(*born)) for m in members], joining)

    def _add(self, group: str, members: list[Enrollee], joining: date) -> None:
        self.groups[group] = members
        self._members |= {member.id: member for member in members}
        self.spans += [member.row(joining) for member in members]

    def some(self, items: Sequence[Item], share: float) -> list[Item]:
        return self.make.random.sample(items, round(len(items) * share))

    def give(self, care: Care, members: Sequence[Enrollee], year: Period) -> list[Claim]:
        """One claim each, on a day of the year. Those that fall after today have not happened."""
        days = [(member, self.make.day(year.start, year.end)) for member in members]
        return [self._claim(care, member, day) for member, day in days if day <= self.stage.today]

    def follow(self, claim: Claim, care: Care, days: int) -> None:
        """More care for the same member, so many days after the claim's last."""
        day = (claim.until or claim.served) + timedelta(days=days)
        if day <= self.stage.today:
            self._claim(care, self._members[claim.member], day)

    def _claim(self, care: Care, member: Enrollee, day: date) -> Claim:
        self._claims.append(self.make.claim(care, member, day, self.stage.today))
        return self._claims[-1]

    def send(self) -> None:
        """One file for each year, sent soon after its end or else today."""
        for year in sorted({claim.served.year for claim in self._claims}):
            sent = min(date(year + 1, 2, 15), self.stage.today)
            claims = detailed([claim for claim in self._claims if claim.served.year == year])
            self.stage.send(
                self.code, f"encounters-{year}.zip", files.bundle(claims, sent=sent), sent
            )
        self.stage.take_files_in()
