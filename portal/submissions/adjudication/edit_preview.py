"""Show which of a plan's stored claims a draft edit would fail. Nothing is changed."""

from dataclasses import dataclass
from datetime import date
from functools import partial

from portal.accounts.models import Membership, Plan
from portal.accounts.roles import Permission
from portal.activity import audit
from portal.problems import BadInput
from portal.reference_data import code_lists, figures, snapshots
from portal.reference_data.code_lists.editions import CodeLists
from portal.rulebooks.schema import Rulebook
from portal.submissions import store
from portal.submissions.adjudication import edits
from portal.submissions.adjudication.condition_edits import holidays_of
from portal.submissions.adjudication.condition_scan import NOT_APPLIED, Scan
from portal.submissions.adjudication.conditions import CheckedCondition
from portal.submissions.row_sets.fields import RowField
from portal.submissions.row_sets.query import Source
from portal.warehouse import Row

_CLAIMS = "(FROM received WHERE received_on BETWEEN $first_day AND $last_day)"
_COUNTS = """
    SELECT count(DISTINCT encounter) FILTER (edit <> $note) AS failing,
           count(DISTINCT encounter) FILTER (edit <> $note AND outcome = 'accepted') AS accepted,
           count(DISTINCT encounter) FILTER (edit = $note) AS undecided
    FROM found"""


@dataclass(frozen=True)
class EditPreview:
    # The claims that the edit looks at, whatever their outcome was.
    claims: int
    failing: int
    # Those of the failing claims that were accepted when they came.
    accepted: int
    # The claims that it could not be applied to, for want of a contract term or a code list.
    undecided: int
    # The fields that the condition reads.
    fields: list[RowField]
    # Each has control_number, claim_id, outcome, message, and `values` in the order of `fields`.
    rows: list[Row]


def preview_edit(
    *,
    plan: Plan,
    rules: Rulebook,
    key: str,
    by: Membership,
    received_from: date = date.min,
    received_to: date = date.max,
    most_rows: int = 20,
) -> EditPreview:
    """Apply one edit of `rules` to stored claims, with today's enrollment, providers and terms.

    The edit's severity and its `starts` are not looked at, so that a future edit can be tried.
    """
    by.require(Permission.RUN_MEASURES, plan)
    if (given := edits.conditions_of(rules).get(key)) is None:
        message = "Only an edit that is a condition can be previewed. Try the whole draft instead."
        raise BadInput.at(f"edits.{key}", "not_a_condition", message)
    with store.open_store(plan) as stored:
        references = snapshots.in_force(plan)
        for kind in snapshots.COLUMNS:
            snapshots.attach(stored.warehouse, kind, references.get(kind))
        stored.warehouse.confine()
        source = Source(
            stored.warehouse,
            rules,
            _CLAIMS,
            values={"first_day": received_from, "last_day": received_to},
            holidays=holidays_of(plan, rules, min(received_to, plan.state.today())),
            code_lists=CodeLists.in_snapshot(references.get(code_lists.KIND)),
        )
        scan = Scan(source, given.row_set, partial(figures.terms_of, plan))
        preview = _preview(scan, key, given.checked(rules), source, stored, most_rows)
    audit.record("encounters.searched", by=by, about=plan)
    return preview


def _preview(
    scan: Scan,
    key: str,
    condition: CheckedCondition,
    source: Source,
    stored: store.Store,
    most_rows: int,
) -> EditPreview:
    scan.add(key, condition)
    named = {n.field.name: n.field for n in condition.tree.walk() if isinstance(n.field, RowField)}
    shown = ", ".join(f"({scan.shown(field)})::VARCHAR" for field in named.values())
    found = scan.sql(claim_id="c.claim_id", outcome="c.outcome", shown=f"[{shown}]::VARCHAR[]")
    warehouse = stored.warehouse
    warehouse.run(f"CREATE TABLE found AS {found}", **scan.values)
    rows = warehouse.rows(
        """SELECT encounter, claim_id, outcome, message, shown AS "values" FROM found
           ORDER BY edit = $note, encounter DESC, message, shown LIMIT $most""",
        note=NOT_APPLIED,
        most=most_rows,
    )
    return EditPreview(
        claims=warehouse.value(
            f"SELECT count(*) FROM {_CLAIMS} WHERE $voids OR frequency <> '8'",
            voids=condition.given.voids,
            **source.values,
        ),
        **warehouse.row(_COUNTS, note=NOT_APPLIED),
        fields=list(named.values()),
        rows=[row | {"control_number": stored.control_number(row["encounter"])} for row in rows],
    )
