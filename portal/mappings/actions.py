"""Save and retire column mappings. Pages, the API and folders all come through here."""

from django.db import transaction
from django.utils import timezone

from portal import storage
from portal.accounts.models import Membership, Plan, State
from portal.accounts.roles import Permission
from portal.activity import audit
from portal.formats.tables.layouts import ENCOUNTERS, Layout
from portal.formats.tables.mappings import Mapping
from portal.mappings.intake import in_force
from portal.mappings.models import ColumnMapping, TableSample
from portal.problems import BadInput, Conflict
from portal.reference_data import actions, reference
from portal.reference_data.models import ReferenceFile
from portal.submissions import actions as submissions
from portal.submissions.models import Submission
from portal.web.uploads import Upload


def layouts() -> dict[str, Layout]:
    """Return, by key, the layouts that headings can be mapped to."""
    return {ENCOUNTERS.key: ENCOUNTERS} | {k: kind.layout for k, kind in reference.KINDS.items()}


def permission_for(table: str) -> Permission:
    return Permission.UPLOAD if table == ENCOUNTERS.key else Permission.MANAGE_STATE


def check_mapping(mapping: Mapping, where: str = "columns") -> None:
    if mapping.table not in layouts():
        message = f'"{mapping.table[:40]}" is not a table. Use one of {", ".join(layouts())}.'
        raise BadInput.at(where, "bad_mapping", message)
    mapping.check(layouts()[mapping.table], where)


@transaction.atomic
def save_mapping(
    *,
    state: State,
    plan: Plan | None,
    mapping: Mapping,
    by: Membership | None,
    remember: bool = True,
) -> ColumnMapping:
    """Put a mapping in force, in place of any other for the same headings.

    `by` is None only for an operator's command. A mapping that is not to be remembered reads
    only the submissions that it is then given.
    """
    if by:
        by.require(permission_for(mapping.table), plan or state)
    check_mapping(mapping)
    (plan or state).locked()
    for earlier in in_force(state.pk, plan.pk if plan else None, mapping.table) if remember else ():
        if earlier.mapping == mapping:
            return earlier
        if earlier.mapping.by_id.keys() == mapping.by_id.keys():
            _retire(earlier, by)
    saved = ColumnMapping.unscoped.create(
        state=state,
        plan=plan,
        table=mapping.table,
        name=mapping.name,
        columns=[{"heading": heading, "column": column} for heading, column in mapping.columns],
        by=by,
        retired_at=None if remember else timezone.now(),
    )
    audit.record("column_mapping.saved", by=by, about=saved, table=mapping.table)
    return saved


@transaction.atomic
def retire_mapping(*, mapping: ColumnMapping, by: Membership) -> None:
    """Stop using a mapping for new files. Those that it has read stay as they are."""
    by.require(permission_for(mapping.table), mapping)
    mapping = mapping.locked()
    if mapping.retired_at:
        raise Conflict("This mapping is already retired.")
    _retire(mapping, by)


def _retire(mapping: ColumnMapping, by: Membership | None) -> None:
    mapping.retired_at = timezone.now()
    mapping.save(update_fields=["retired_at"])
    audit.record("column_mapping.retired", by=by, about=mapping)


def can_read_again(sample: TableSample) -> bool:
    """Whether the sample's file can be sent once more. A file's claims are never taken twice."""
    sent = sample.submission
    return not sent or sent.dry_run or sent.status != Submission.Status.PROCESSED


def read_again(*, sample: TableSample, by: Membership) -> Submission | ReferenceFile:
    """Receive the sample's file anew, as it was first sent, with no second upload."""
    if sent := sample.submission:
        upload = Upload.at(storage.path_of(sent.file), sent.name)
        return submissions.receive(
            plan=sent.plan, upload=upload, by=by, dry_run=sent.dry_run, test=sent.sent_as_test
        )[0]
    source = sample.reference_file
    assert source
    return actions.receive_reference(
        state=source.state,
        kind=source.kind,
        upload=Upload.at(storage.path_of(source.file), source.name),
        by=by,
        plan=source.plan,
        replaces_all=source.replaces_all,
        options=source.options,
    )
