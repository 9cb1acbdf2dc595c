"""The claims that count toward a year, as they stood on the contract's cut-off date."""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from pathlib import Path

from measures.engine import services, stored_codes
from measures.engine.inputs import PlanData, sql
from portal.periods import Period
from portal.rulebooks.codes import System

HERE = Path(__file__).parent
# Long enough for a follow-up window that opens on the year's last day.
_FOLLOW_UP = timedelta(days=60)
_NO_CODES = "(SELECT '' AS code WHERE false)"
_NO_LINES = "(SELECT 0::BIGINT AS encounter, 0 AS line WHERE false)"
_OF_A_VISIT = "encounter, member_id, claim_type, start_date"
_OF_A_CLAIM = f"""{_OF_A_VISIT}, end_date, admission_date, discharge_date, billing_npi, bill_type,
                  disposition, drg"""
_OF_A_MATCH = "encounter, why, line_day, line_provider"
_NO_MATCHES = """SELECT 0::BIGINT AS encounter, '' AS why, NULL::DATE AS line_day,
                        '' AS line_provider WHERE false"""


@dataclass(frozen=True)
class Records:
    """Each method gives SQL for a table. They reach into the years around, for look-backs."""

    data: PlanData
    year: Period
    received_by: date = date.max
    # The code set of the reasons for which a denied line does not count.
    denials: str | None = None
    years_back: int = 1
    # The code set of the procedures and denial reasons which show that no care was given.
    not_care: str | None = None

    @property
    def dates(self) -> dict[str, date]:
        return {
            "start": self.year.shifted(-self.years_back).start,
            "end": self.year.end + _FOLLOW_UP,
        }

    @property
    def _shared_dates(self) -> dict[str, date]:
        """Measures that look back one year or two find the claims that do not count together."""
        return replace(self, years_back=max(self.years_back, 2)).dates

    def claims(self) -> str:
        """The columns of `received`. Whoever reads it limits the dates."""
        return self._counted("received")

    def _counted(self, claims: str) -> str:
        uncounted = self.data.table(
            HERE / "uncounted.sql", received_by=self.received_by, **self._shared_dates
        )
        if (denied := self._denied_lines()) != _NO_LINES:
            query = sql(HERE / "wholly_denied.sql", denied_lines=denied)
            uncounted = (
                f"(FROM {uncounted} UNION ALL FROM {self.data.table(query, **self._shared_dates)})"
            )
        return f"(FROM {claims} ANTI JOIN {uncounted} USING (encounter))"

    def lines(self) -> str:
        """The columns of `received_lines`. Join it to `claims`."""
        denied = self._denied_lines()
        # As a rule there are none, and the plain table shares its work with other measures.
        if denied == _NO_LINES or not self.data.rows(
            f"FROM {denied} WHERE line IS NOT NULL LIMIT 1"
        ):
            return "received_lines"
        return f"(FROM received_lines ANTI JOIN {denied} USING (encounter, line))"

    def of(self, service: str) -> str:
        """The service's claims: see of_service.sql."""
        matches = self._counted(self._matches(service, _OF_A_CLAIM))
        return self.data.table(sql(HERE / "of_service.sql", matches=matches))

    def visits(self, service: str) -> str:
        """The service's claims, once for each day on which it was given: see visits.sql."""
        matches = self._counted(self._matches(service))
        return self.data.table(sql(HERE / "visits.sql", matches=matches))

    def visits_with(self, service: str, provider_types: tuple[str, ...]) -> str:
        """Those of `visits` that a provider of one of the types gave."""
        visits = self.visits(service)
        query = sql(
            HERE / "visits_with.sql",
            visits=visits,
            on_any_line=self.given_by(
                f"(FROM {visits} WHERE line_provider IS NULL)", provider_types
            ),
            providers=self.providers(),
        )
        return self.data.table(query, types=list(provider_types))

    def meeting(self, *names: str) -> str:
        """`services.claims_of`, by line, for any of the services, whether or not the claims count."""
        tables = (f"SELECT {_OF_A_MATCH} FROM {self._matches(name)}" for name in names)
        return f"({' UNION ALL '.join(tables) or _NO_MATCHES})"

    def _matches(self, service: str, columns: str = _OF_A_VISIT) -> str:
        """The scorecard's services share one pass, unless they look back further than a year."""
        is_shared = self.years_back == 1
        return services.claims_of(
            self.data,
            service,
            lines=self.lines(),
            by_line=True,
            along_with=self.data.services if is_shared else (),
            columns=_OF_A_CLAIM if is_shared else columns,
            **self.dates,
        )

    def codes(self, code_set: str | None, system: System, found: str) -> str:
        """Those of `found`, a query for `code`, that the set holds."""
        distinct = f"(SELECT DISTINCT code FROM ({found}))"
        held = code_set and services.codes_in(self.data, code_set, system, distinct)
        return held or _NO_CODES

    def procedures(self, code_set: str) -> str:
        """The procedure codes of the plan's lines that the set holds."""
        if not stored_codes.procedures_in(self.data, code_set):
            return _NO_CODES
        return stored_codes.table_of_procedures(self.data, code_set)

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
        """How many months of the year have a claim that counts."""
        years = self.data.rows(
            "SELECT DISTINCT year(start_date) AS year FROM received WHERE outcome = 'accepted'"
        )
        if not any({"year": day.year} in years for day in (self.year.start, self.year.end)):
            return 0
        (counted,) = self.data.rows(
            f"""SELECT count(DISTINCT month(start_date)) AS months
                FROM (SELECT DISTINCT start_date FROM {self.claims()}
                      WHERE start_date BETWEEN $start AND $end)""",
            start=self.year.start,
            end=self.year.end,
        )
        return int(counted["months"])

    def _denied_lines(self) -> str:
        """The lines that do not count. `line` is null where the whole claim does not."""
        if not (self.denials or self.not_care):
            return _NO_LINES
        unpaid = self.data.table(HERE / "unpaid.sql", **self._shared_dates)
        queries = [
            f"SELECT DISTINCT encounter, line FROM {unpaid} SEMI JOIN {reasons} USING (code)"
            for code_set in (self.denials, self.not_care)
            if (reasons := self.codes(code_set, "adjustment_reason", f"FROM {unpaid}")) != _NO_CODES
        ]
        if self.not_care and (missed := self.procedures(self.not_care)) != _NO_CODES:
            queries.append(
                f"SELECT encounter, line FROM received_lines WHERE hcpcs IN (FROM {missed})"
            )
        return self.data.table(" UNION ".join(queries)) if queries else _NO_LINES
