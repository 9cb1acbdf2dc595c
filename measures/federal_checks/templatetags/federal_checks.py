from typing import Any

from django import template

from measures.federal_checks import previews, wording
from portal.rulebooks import packs
from portal.submissions.models import Submission

register = template.Library()
register.filter("check_range", wording.range_of)


@register.inclusion_tag("federal_checks/effects.html")
def effects_on_checks(submission: Submission) -> dict[str, Any]:
    """Show what a file that was only checked would do to the critical checks."""
    effects = previews.effects_of(submission)
    if not (effects and submission.rulebook):
        return {}
    return {
        "submission": submission,
        "effects": [each for each in effects if each.in_file.errors or not each.after.within_range],
        "count": len(effects),
        "outside": sum(not each.after.within_range for each in effects),
        "pack": packs.pack_named(submission.rulebook.rules.include[0]),
    }
