"""Tell the rulebook's pages about the edits, most of which apply without being named in it."""

from portal.rulebooks import catalog
from portal.submissions.edits import EDITS

catalog.built_in["edits"] = {
    key: {
        "title": edit.title,
        "definition": f"What the plan is told: {edit.mend}",
        "severity": edit.severity,
    }
    for key, edit in EDITS.items()
}
