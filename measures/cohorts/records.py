"""The claims that count toward a year, as they stood on the contract's cut-off date."""

from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path

from measures import services
from measures.inputs import PlanData, sql
from portal.periods import Period
from portal.rulebooks.codes import System

HERE = Path(__file__).parent
# Long enough for a follow-up window that opens on the year's last day.
_FOLLOW_UP = timedelta(days=60)


@dataclass(frozen=True)
class Records:
    """Each method gives SQL for a table. They reach into the years around, for look-backs."""

    data: PlanData
    year: Period
    received_by: date = date.max
    # The code set of the reasons for which a denied line does not count.
    denials: str | None = None
    years_back: int = 1

    @property
    def dates(self) -> dict[str, date]:
        return {
            "start": self.year.shifted(-self.years_back).start,
            "end": self.year.end + _FOLLOW_UP,
        }

    def claims(self) -> str:
        """The columns of `received`. Whoever reads it limits the dates."""
        uncounted = self.data.table(
            sql(HERE / "uncounted.sql", denied_lines=self._denied_lines()),
            received_by=self.received_by,
            **self.dates,
        )
        return f"(FROM received ANTI JOIN {uncounted} USING (encounter))"

    def lines(self) -> str:
        """The columns of `received_lines`. Join it to `claims`."""
        denied = self._denied_lines()
        # As a rule there are none, and the plain table shares its work with other measures.
        if not self.denials or not self.data.rows(f"FROM {denied} WHERE line IS NOT NULL LIMIT 1"):
            return "received_lines"
        return f"(FROM received_lines ANTI JOIN {denied} USING (encounter, line))"

    def of(self, service: str) -> str:
        """The service's claims: see of_service.sql."""
        query = sql(HERE / "of_service.sql", claims=self.claims(), matches=self.meeting(service))
        return self.data.table(query)

    def meeting(self, *names: str) -> str:
        """`encounter` and `why`, for claims of any of the services, whether or not they count."""
        tables = [
            f"FROM {services.claims_of(self.data, name, lines=self.lines(), **self.dates)}"
            for name in names
        ]
        nothing = "SELECT 0::BIGINT AS encounter, '' AS why WHERE false"
        return f"({' UNION ALL '.join(tables) or nothing})"

    def codes(self, code_set: str | None, system: System, found: str) -> str:
        """Those of `found`, a query for `code`, that the set holds."""
        distinct = self.data.table(f"SELECT DISTINCT code FROM ({found})")
        held = code_set and services.codes_in(self.data, code_set, system, distinct)
        return held or "(SELECT '' AS code WHERE false)"

    def given_by(self, claims: str, provider_types: tuple[str, ...]) -> str:
        """The `encounter` of those claims that name a provider of one of the types."""
        query = sql(
            HERE / "given_by.sql", claims=claims, lines=self.lines(), providers=self.providers()
        )
        return self.data.table(query, types=list(provider_types))

    def providers(self) -> str:
        """The state's provider file by `id`, which is an NPI or the state's own number."""
        return self.data.table(HERE / "providers.sql")

    def months_with_claims(self) -> int:
        years = self.data.rows(
            """SELECT year(start_date) AS year, count(DISTINCT month(start_date)) AS months
               FROM received WHERE outcome = 'accepted' GROUP BY year"""
        )
        return sum(row["months"] for row in years if row["year"] == self.year.start.year)

    def _denied_lines(self) -> str:
        if not self.denials:
            return "(SELECT 0::BIGINT AS encounter, 0 AS line WHERE false)"
        unpaid = self.data.table(HERE / "unpaid.sql", **self.dates)
        reasons = self.codes(self.denials, "adjustment_reason", f"FROM {unpaid}")
        return self.data.table(
            f"SELECT DISTINCT encounter, line FROM {unpaid} SEMI JOIN {reasons} USING (code)"
        )
