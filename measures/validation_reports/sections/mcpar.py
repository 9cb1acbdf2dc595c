"""Topic III, Encounter Data, of the Managed Care Program Annual Report: C1.III.2 to 5, D1.III.1 to 3."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from measures.validation_reports import criteria
from measures.validation_reports.content import Section, count, percent, share, text
from measures.validation_reports.sections import timeliness
from measures.validation_reports.sections.timeliness import ALL, Timeliness
from portal.rulebooks.schema import Measure, Rulebook
from portal.submissions.models import Submission


@dataclass(frozen=True)
class MoneyClause:
    """A money rule that turns on encounter data."""

    title: str
    source: str
    is_penalty: bool
    is_incentive: bool


# The part that owns money rules adds its look-up here. It is given the measures of encounter data.
money_sources: list[Callable[[Rulebook, set[str]], Iterable[MoneyClause]]] = []

_PROGRAM = (text("field", "Field"), text("question", "Question"), text("answer", "Answer"))
_BASIS = (text("criterion", "Criterion"), text("rule", "Rule"), text("clause", "Clause"))
_PLANS = (
    text("plan", "Plan"),
    count("files_judged", "Files judged for timeliness"),
    count("files_on_time", "Files on time"),
    percent("timely_share", "D1.III.2 Share on time", "N/A"),
    percent("encounters_timely_share", "Encounters on time", "N/A"),
    count("edi_files", "EDI files"),
    count("compliant_files", "HIPAA compliant"),
    percent("compliant_share", "D1.III.3 Share HIPAA compliant", "N/A"),
    count("tables", "Flat files"),
)
# A file that is refused for one of these may be perfectly well formed.
_NOT_OF_FORMAT = {
    "not_in_production", "not_a_designated_day", "daily_limit", "set_too_large", "repeated_set",
    "reused_control_number", "test_in_production",
}  # fmt: skip
_MOST_NAMED = 12


def sections(measured: Sequence[Timeliness], rules: Rulebook) -> list[Section]:
    used, schedules = _criteria_in(rules), _schedules(rules)
    clauses = (clause for rules_used in used.values() for _, clause in rules_used)
    answers = [
        ("C1.III.2", "Criteria used to evaluate plans", _choices(used)),
        ("C1.III.3", "Contract sections with those criteria", _sections(clauses)),
        *_money(rules),
        ("D1.III.1", "Definition of timely submissions",
         " ".join([timeliness.standard_for_submissions(rules), *(m.definition for m in schedules)])),
    ]  # fmt: skip
    draft = (
        "These answers are drawn from the rulebook in force. Check them against the contract, which "
        "may have clauses that the rulebook leaves out."
    )
    on_time = (
        "D1.III.2 is the share of scheduled files that came by their deadlines."
        if schedules
        else "D1.III.2 is a share of the files received in the period that had new encounters. A file "
        "is on time if none of those was late."
    )
    compliant = (
        "D1.III.3 is a share of the X12 and NCPDP files received in the period, and of any that could "
        "not be read. A file is compliant if nothing in it was refused for its syntax, and no claim "
        "had a missing or unreadable element. Flat files are not HIPAA transactions, and are left out."
    )
    basis = ([name, *rule] for name, rules_used in used.items() for rule in rules_used)
    return [
        Section.of("program", "Program fields", [draft], _PROGRAM, answers),
        Section.of("plans", "Plan fields", [on_time, compliant], _PLANS, map(_of_plan, measured)),
        Section.of(
            "criteria", "Rules behind C1.III.2", [], _BASIS, basis, "The rulebook has none."
        ),
    ]


def _schedules(rules: Rulebook) -> list[Measure]:
    return [measure for measure in rules.measures.values() if measure.kind == "due_files"]


def _criteria_in(rules: Rulebook) -> dict[str, list[tuple[str, str]]]:
    """Return the title and clause of each rule that serves a criterion, in the form's order."""
    found = defaultdict(list)
    for measure in filter(criteria.is_about_encounters, rules.measures.values()):
        found[criteria.criterion_of(measure)].append((measure.title, measure.source))
    if (late := timeliness.late_rule(rules)) and late.source:
        found[criteria.SUBMISSIONS].append(("Time to send an encounter", late.source))
    for key in ("correct_pend", "correct_rejection"):
        if (deadline := rules.deadlines.get(key)) and deadline.source:
            found[criteria.CORRECTIONS].append(("Time to correct a claim", deadline.source))
    if testing := rules.intake.acceptance_testing:
        found[criteria.FORMATS].append(("Acceptance testing", testing.source))
    for study in rules.studies.values():
        found[criteria.ACCURACY].append((study.parameters["title"], study.source))
    if rules.reconciliation:
        found[criteria.ACCURACY].append(
            ("Reconciliation to cost reports", rules.reconciliation.source)
        )
    return {name: list(dict.fromkeys(found[name])) for name in criteria.CRITERIA if name in found}


def _choices(used: dict[str, list[tuple[str, str]]]) -> str:
    others = list(dict.fromkeys(title for title, _ in used.get(criteria.OTHER, ())))
    if len(others) > _MOST_NAMED:
        others[_MOST_NAMED:] = [f"and {len(others) - _MOST_NAMED} more"]
    said = (f"{name}: {', '.join(others)}" if name == criteria.OTHER else name for name in used)
    return "\n".join(said) or "None of the above"


def _sections(sources: Iterable[str]) -> str:
    return "\n".join(dict.fromkeys(filter(None, sources))) or "N/A. The rulebook cites none."


def _money(rules: Rulebook) -> list[tuple[str, str, str]]:
    keys = {key for key, each in rules.measures.items() if criteria.is_about_encounters(each)}
    clauses = [clause for source in money_sources for clause in source(rules, keys)]

    def cited(chosen: Iterable[MoneyClause]) -> str:
        return _sections(f"{each.title} ({each.source or 'no clause is cited'})" for each in chosen)

    return [
        (
            "C1.III.4",
            "Contract sections on financial penalties",
            cited(c for c in clauses if c.is_penalty),
        ),
        (
            "C1.III.5",
            "Incentives for encounter data quality",
            cited(c for c in clauses if c.is_incentive),
        ),
    ]


def _is_compliant(file: Submission) -> bool:
    refusals = {problem["code"] for problem in file.problems if problem["fatal"]}
    failed = {cause["edit"] for cause in file.causes}
    return refusals <= _NOT_OF_FORMAT and failed.isdisjoint({"missing", "malformed"})


def _of_plan(measured: Timeliness) -> list[object]:
    files = Submission.unscoped.filter(
        plan=measured.plan,
        status__in=[Submission.Status.PROCESSED, Submission.Status.REFUSED],
        received_on__range=(measured.period.start, measured.period.end),
    ).filter(dry_run=False, test=False, sent_as_test=False, again_of=None)
    edi = [_is_compliant(file) for file in files.exclude(kind="table").only("problems", "causes")]
    sent = measured.submissions[ALL]
    by_encounters = sent["files_judged"] - sent["files_late"], sent["files_judged"]
    on_time, judged = measured.scheduled or by_encounters
    return [
        *(
            measured.plan.name,
            judged,
            on_time,
            share(on_time, judged),
            timeliness.on_time_share(sent),
        ),
        *(len(edi), sum(edi), share(sum(edi), len(edi)), files.filter(kind="table").count()),
    ]
