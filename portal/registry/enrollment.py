"""Load enrollment, from a table or an 834, as a new snapshot for each plan in it."""

from collections import defaultdict
from datetime import timedelta

from portal.accounts.models import Plan
from portal.formats import limits
from portal.formats.documents import Format, documents_in
from portal.formats.reading import Reading, read_upload
from portal.formats.tables.layouts import ENROLLMENT
from portal.formats.x12.members import MemberChange
from portal.problems import BadInput, Problem
from portal.registry import snapshots
from portal.registry.loading import Load, plan_key
from portal.registry.spans import Span, Unusable, apply_change, ending_on
from portal.rulebooks.models import rules_of
from portal.rulebooks.schema import Rulebook
from portal.warehouse import Warehouse

SPANS_OF_WHOLE = """
    SELECT member_id, enrollment_start_date AS start_date,
           coalesce(enrollment_end_date, DATE '9999-12-31') AS end_date, birth_date, gender,
           coalesce(populations.key, upper(whole.population)) AS population, position AS seq
    FROM whole LEFT JOIN populations ON populations.written = whole.population"""


def load_enrollment(load: Load) -> None:
    documents = documents_in(load.path, load.source.name, load.warehouse.scratch)
    if documents[0].format == Format.X12:
        _load_834(load)
    else:
        _load_table(load)


def population_spellings(rules: Rulebook) -> dict[str, str]:
    """A population may be written as its key or its name."""
    return {
        written.upper(): key for key, name in rules.populations.items() for written in (key, name)
    }


def unknown_populations(warehouse: Warehouse, rules: Rulebook) -> str:
    """Prepare `populations`, and return the query for the rows of `whole` that name none of them."""
    warehouse.load(
        "populations", "written VARCHAR, key VARCHAR", population_spellings(rules).items()
    )
    warehouse.run(
        "CREATE OR REPLACE TABLE populations AS SELECT DISTINCT as_word(written) AS written, key"
        " FROM populations"
    )
    return """
        SELECT place, position, 'population' AS field,
               quoted(upper(population)) || ' is not a population in the rulebook. Use one of '
               || (SELECT string_agg(DISTINCT key, ', ' ORDER BY key) FROM populations) || '.' AS message
        FROM whole
        WHERE population NOT IN (SELECT written FROM populations) AND population IS NOT NULL
          AND EXISTS (FROM populations)"""


def _load_table(load: Load) -> None:
    warehouse, state = load.warehouse, load.source.state
    rules = rules_of(state)
    load.read_table(ENROLLMENT)
    load.refuse_rows(unknown_populations(warehouse, rules))
    blank = warehouse.value("SELECT count(*) FROM whole WHERE population IS NULL")
    if blank and rules.populations:
        message = f"{blank:,} rows have no population, so measures by population leave them out."
        load.note("no_population", message)
    spellings = defaultdict(list)
    for written, plan in load.plans_named().items():
        spellings[plan].append(written)
    for plan, codes in spellings.items():
        before = None if load.source.replaces_all else snapshots.latest("enrollment", state, plan)
        snapshots.attach(warehouse, "enrollment", before)
        query = f"""
            WITH sent AS ({SPANS_OF_WHOLE} WHERE list_contains($codes, plan))
            FROM sent UNION ALL BY NAME FROM enrollment ANTI JOIN sent USING (member_id)"""
        load.records.append(
            snapshots.write(
                warehouse,
                "enrollment",
                query,
                state=state,
                plan=plan,
                source=load.source,
                codes=codes,
            )
        )


def _load_834(load: Load) -> None:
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
    full_as_of = next((c.as_of for c in changes if c.purpose == "replace"), None)
    members: dict[str, list[Span]] = defaultdict(list)
    for row in warehouse.stream(
        """SELECT member_id, start_date AS start, end_date AS "end", birth_date, gender, population
           FROM enrollment WHERE $everyone OR member_id IN (FROM named) ORDER BY seq""",
        everyone=full_as_of is not None,
    ):
        members[row.pop("member_id")].append(Span(**row))
    if full_as_of:
        # A full file lists everyone who is enrolled on its date. Their past stays as it was.
        for absent in members.keys() - {change.member_id for change in changes}:
            members[absent] = ending_on(members[absent], full_as_of - timedelta(days=1))

    spellings, problems = population_spellings(rules_of(state)), []
    for change in changes:
        try:
            members[change.member_id] = apply_change(members[change.member_id], change, spellings)
        except Unusable as error:
            where = f"{reading.units[change.unit].place}, segment {change.position}"
            problems.append(Problem("bad_member", where, str(error)))
    if problems:
        raise BadInput(*problems[: limits.LISTED_PROBLEMS])
    if spellings and (blank := sum(any(not s.population for s in m) for m in members.values())):
        message = (
            f"{blank:,} members have no population in HD04, so measures by population omit them."
        )
        load.note("no_population", message)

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
            everyone=full_as_of is not None,
        )
    )
