from collections.abc import Collection, Sequence
from typing import Any

from django.db import transaction

from portal import storage
from portal.accounts.models import Membership
from portal.activity import audit
from portal.attachments.actions import check
from portal.problems import Conflict
from portal.web.uploads import Upload
from sanctions.corrective_actions import transitions
from sanctions.corrective_actions.models import Draft, Matter

# The step that sends a draft of each kind.
SENT_BY = {"notice": "answered", "cap": "proposed"}


@transaction.atomic
def save_draft(
    *,
    matter: Matter,
    values: dict[str, Any],
    by: Membership,
    documents: Sequence[Upload] = (),
    discard: Collection[str] = (),
) -> Draft:
    """`values` may be incomplete. `discard` has the keys of saved files that are to go."""
    transitions.authorize(matter, SENT_BY[matter.KIND], by)
    matter = transitions.fresh(matter)
    if not matter.case.open or matter.case.matter.KIND != matter.KIND:
        raise Conflict(f"{matter} is no longer open, so the draft was not saved.")
    draft = Draft.of(matter, by) or Draft(case=matter.case, kind=matter.KIND, of_state=by.is_state)
    files = {file["key"]: file["name"] for file in draft.files if file["key"] not in discard}
    for upload in documents:
        check(upload)
        files[upload.keep(by.state_id, "attachments").key] = upload.printable_name
    draft.files = [{"key": key, "name": name} for key, name in files.items()]
    draft.values, draft.by = values, by
    draft.save()
    audit.record("draft.saved", by=by, about=matter)
    return draft


def use_up(matter: Matter, by: Membership, discard: Collection[str] = ()) -> list[Upload]:
    """Delete the side's draft, now that the real thing is sent, and give back its files."""
    draft = Draft.of(matter, by)
    if draft is None:
        return []
    draft.delete()
    kept = [file for file in draft.files if file["key"] not in discard]
    return [Upload.at(storage.path_of(file["key"]), file["name"]) for file in kept]
