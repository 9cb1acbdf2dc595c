"""Load enrollment from an 834, as a new snapshot for each plan in it."""

from collections import defaultdict
from datetime import date, timedelta
from itertools import groupby

from portal.accounts.models import Plan
from portal.formats import limits
from portal.formats.reading import Reading, read_upload
from portal.formats.x12.members import MemberChange
from portal.problems import BadInput, Problem
from portal.registry import snapshots
from portal.registry.enrollment import population_spellings
from portal.registry.loading import Load, plan_key
from portal.registry.spans import Span, Unusable, apply_change, ending_on, starts_in
from portal.rulebooks.models import rules_of

Members = dict[str, list[Span]]


def load_834(load: Load) -> None:
    reading = read_upload(load.path, load.source.name, load.warehouse)
    if not reading.ok:
        raise BadInput(*[p for p in reading.problems if p.fatal][: limits.LISTED_PROBLEMS])
    if reading.kind != "834":
        message = (
            "This is not an 834 or an enrollment table. Plans upload claims under Submissions."
        )
        raise BadInput.at(load.source.name, "wrong_file", message)
    if any(unit.test for unit in reading.units):
        message = "This is a test file (ISA15 is T). It reads correctly, and was not loaded."
        raise BadInput.at(f"{load.source.name}, ISA15", "test_file", message)
    load.rows, load.notes = len(reading.members), reading.problems
    plans = {
        plan_key(written): plan
        for plan in load.source.state.plans.all()
        for written in (plan.name, plan.code)
    }
    by_plan = defaultdict(list)
    for change in reading.members:
        name, code = change.insurer
        plan = plans.get(plan_key(code)) or plans.get(plan_key(name))
        chosen = load.source.plan
        if not (plan or chosen) or (plan and chosen and plan != chosen):
            message = (
                f'The insurer, "{name or code}", is not {chosen or "a plan of this state"}. '
                "Choose the file's plan when you upload it."
            )
            raise BadInput.at(f"{reading.units[change.unit].place}, N1*IN", "unknown_plan", message)
        by_plan[plan or chosen].append(change)
    for plan, changes in by_plan.items():
        assert plan
        _apply_to_plan(load, reading, plan, changes)


def _apply_to_plan(load: Load, reading: Reading, plan: Plan, changes: list[MemberChange]) -> None:
    warehouse, state = load.warehouse, load.source.state
    snapshots.attach(warehouse, "enrollment", snapshots.latest("enrollment", state, plan))
    warehouse.load("named", "member_id VARCHAR", {(change.member_id,) for change in changes})
    everyone = any(change.purpose == "replace" for change in changes)
    members: Members = defaultdict(list)
    for row in warehouse.stream(
        """SELECT member_id, start_date AS start, end_date AS "end", birth_date, gender, population
           FROM enrollment WHERE $everyone OR member_id IN (FROM named) ORDER BY seq""",
        everyone=everyone,
    ):
        members[row.pop("member_id")].append(Span(**row))

    spellings, problems = population_spellings(rules_of(state)), []
    dental = "DENTAL" in plan.line_of_business.upper()
    # An upload can hold several days' files, and one day's full file can be many sets.
    for (purpose, _), of_one_day in groupby(changes, lambda change: (change.purpose, change.as_of)):
        days_changes = list(of_one_day)
        if purpose == "replace":
            _make_way_for_full_file(members, days_changes)
        for change in days_changes:
            try:
                members[change.member_id] = apply_change(
                    members[change.member_id], change, spellings, dental_plan=dental
                )
            except Unusable as error:
                where = f"{reading.units[change.unit].place}, segment {change.position}"
                problems.append(Problem("bad_member", where, str(error)))
    if problems:
        raise BadInput(*problems[: limits.LISTED_PROBLEMS])
    if spellings:
        _note_populations(load, members, changes, spellings)

    warehouse.load(
        "changed",
        snapshots.COLUMNS["enrollment"],
        (
            (member_id, span.start, span.end, span.birth_date, span.gender, span.population, seq)
            for member_id, spans in members.items()
            for seq, span in enumerate(spans)
        ),
    )
    query = (
        "FROM changed UNION ALL FROM enrollment WHERE NOT ($everyone OR member_id IN (FROM named))"
    )
    load.records.append(
        snapshots.write(
            warehouse,
            "enrollment",
            query,
            state=state,
            plan=plan,
            source=load.source,
            everyone=everyone,
        )
    )


def _make_way_for_full_file(members: Members, changes: list[MemberChange]) -> None:
    """A full file lists everyone who is enrolled on its date. Their past stays as it was."""
    starts: dict[str, list[date]] = defaultdict(list)
    for change in changes:
        starts[change.member_id] += starts_in(change)
    for member_id, spans in members.items():
        since = min(starts[member_id], default=None) if member_id in starts else changes[0].as_of
        if since and (kept := ending_on(spans, since - timedelta(days=1))) != spans:
            members[member_id] = kept


def _note_populations(
    load: Load, members: Members, changes: list[MemberChange], spellings: dict[str, str]
) -> None:
    written = {coverage.description.upper() for change in changes for coverage in change.coverages}
    if unknown := sorted(written - spellings.keys() - {""}):
        message = (
            f"HD04 has {', '.join(unknown[:10])}, which the rulebook does not list as populations. "
            "Those members keep the population that they had."
        )
        load.note("unknown_population", message)
    if blank := sum(any(not span.population for span in spans) for spans in members.values()):
        message = f"{blank:,} members have no population, so measures by population leave them out."
        load.note("no_population", message)
