"""What a plan has to correct, and by when."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import Self

from django.db.models import Q

from portal.accounts.models import Plan
from portal.formats.tables.writer import csv_chunks
from portal.rulebooks.deadlines import days_off, time_to_correct
from portal.rulebooks.models import rules_of
from portal.submissions import store
from portal.submissions.adjudication.edits import EDITS, words_of
from portal.submissions.models import Submission
from portal.submissions.store.rows import StoreRows
from portal.warehouse import Row

ORDERED = "Correction ordered by the state"
_ITEMS = (store.SQL / "work_list.sql").read_text(encoding="utf-8")
_WITH_DEADLINES = """
    FROM work_items LEFT JOIN (SELECT unnest($starts::DATE[]) AS clock_started_on,
                                      unnest($of_rejections::BOOLEAN[]) AS rejected,
                                      unnest($deadlines::DATE[]) AS due)
    USING (clock_started_on, rejected)"""


class WorkList(StoreRows):
    """The plan's open pends and ordered corrections, those with the fewest days left first.

    It has the rejected claims too, if the rulebook sets a time to correct them.
    """

    def __init__(self, encounters: store.Store, plan: Plan) -> None:
        rules, holidays = rules_of(plan.state), days_off(plan.state)
        self.today = plan.state.today()
        # A page counts, groups and lists them, and finding them reads every file several times.
        encounters.warehouse.run(
            f"CREATE OR REPLACE TABLE work_items AS FROM ({_ITEMS})",
            with_rejections="correct_rejection" in rules.deadlines,
        )
        groups = encounters.warehouse.rows(
            """SELECT clock_started_on AS start, rejected, count(*) AS items,
                      count(*) FILTER (ordered) AS ordered
               FROM work_items GROUP BY ALL"""
        )
        running = [group for group in groups if group["start"]]
        for group in running:
            deadline = time_to_correct(rules, rejected=group["rejected"])
            group["due"] = deadline and deadline.after(group["start"], holidays)
        super().__init__(
            encounters,
            _WITH_DEADLINES,
            order="due NULLS LAST, first_pended_on, encounter",
            starts=[group["start"] for group in running],
            of_rejections=[group["rejected"] for group in running],
            deadlines=[group["due"] for group in running],
        )
        self.first_due = min((group["due"] for group in running), default=None)
        self.overdue = sum(group["items"] for group in running if group["due"] < self.today)
        self.ordered_corrections = sum(group["ordered"] for group in groups)
        self.rejected = sum(group["items"] for group in groups if group["rejected"])
        self.pended = (
            sum(group["items"] for group in groups) - self.ordered_corrections - self.rejected
        )
        self.held = sum(group["items"] for group in groups if not group["start"])
        self._plan = plan

    @cached_property
    def _titles(self) -> dict[str, dict[int | None, str]]:
        """By edit, and then by the file that gave the claims their numbers, oldest first."""
        titles: dict[str, dict[int | None, str]] = defaultdict(dict)
        failing = Submission.unscoped.filter(Q(pended__gt=0) | Q(rejected__gt=0), plan=self._plan)
        for pk, causes in failing.order_by("pk").values_list("pk", "causes"):
            if file := self.encounters.files.get(pk):
                first = file.again_of_id if file.judges_again else file.pk
                for cause in causes:
                    titles[cause["edit"]][first] = words_of(cause)[0]
        return titles

    def title_of(self, edit: str, encounter: int = 0) -> str:
        """Return the edit's title as it was when the claim failed, or else when any last did."""
        titles = self._titles[edit]
        own = titles.get(encounter // store.CLAIMS_PER_SUBMISSION)
        return own or next(reversed(titles.values()), None) or EDITS[edit].title

    def causes(self) -> list[str]:
        query = f"SELECT DISTINCT unnest(failed_edits) FROM ({self.query}\n) ORDER BY ALL"
        return self.warehouse.column(query, **self.values)

    def by_deadline(self, *, past: bool) -> Self:
        return self.where("coalesce(due < $today, false) = $past", today=self.today, past=past)

    def dress(self, row: Row) -> Row:
        reasons = "; ".join(self.title_of(edit, row["encounter"]) for edit in row["failed_edits"])
        days_left = row["due"] and (row["due"] - self.today).days
        return super().dress(row) | {
            "reasons": ORDERED if row["ordered"] else reasons,
            "days_left": days_left,
        }

    def csv(self) -> Iterator[str]:
        names = ["control_number", "claim_id", "member_id", "start_date", "first_pended_on", "due"]
        names += ["days_left", "reasons"]
        return csv_chunks(names, ([row[name] for name in names] for row in self))
