from pathlib import PurePath

from portal.accounts.models import Member, Plan
from portal.activity import audit
from portal.attachments.models import Attachment
from portal.formats import limits
from portal.problems import BadInput
from portal.web.uploads import Upload

MOST_BYTES = 50 * limits.MB
ENDINGS = "pdf txt csv docx xlsx pptx odt ods png jpg jpeg tif tiff eml zip".split()


def check(upload: Upload) -> None:
    name = upload.printable_name
    if PurePath(name).suffix.lower().removeprefix(".") not in ENDINGS:
        message = f"This type of file cannot be attached. Use one of: {', '.join(ENDINGS)}."
        raise BadInput.at(name, "wrong_type", message)
    if upload.size > MOST_BYTES:
        message = f"An attachment can be at most {limits.size_in_words(MOST_BYTES)}. Split it."
        raise BadInput.at(name, "too_large", message)


def attach(
    upload: Upload, *, plan: Plan, by: Member | None, state_only: bool = False
) -> Attachment:
    """Store a document. Call it from an action that has checked who may do so."""
    check(upload)
    stored = upload.keep(plan.state_id, "attachments")
    attachment = Attachment.unscoped.create(
        plan=plan,
        name=upload.printable_name,
        file=stored.key,
        sha256=stored.sha256,
        size=stored.size,
        by=by,
        state_only=state_only,
    )
    audit.record("attachment.added", by=by, about=attachment, sha256=stored.sha256)
    return attachment
