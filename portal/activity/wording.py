"""Audit events in plain words, and which of them are a look at members' data.

A verb is `subject.act`. One that is not listed here still reads well enough, and counts as
member-level if it is a view, a search or a download.
"""

from collections.abc import Iterator, Mapping
from typing import Any

from django.db.models import Q

_ACTIONS = {
    "address.locked": "Network address locked out",
    "attachment.added": "Document attached",
    "attachment.downloaded": "Document downloaded",
    "case.exported": "Case file downloaded",
    "check.rows_downloaded": "Rows that fail a federal check downloaded",
    "check.rows_viewed": "Rows that fail a federal check viewed",
    "clocks.held": "Time to correct claims put on hold",
    "clocks.restarted": "Time to correct claims restarted",
    "clocks.restored": "Claims put back on their first deadline",
    "drift_alert.rows_downloaded": "Claims behind a drift alert downloaded",
    "drift_alert.rows_viewed": "Claims behind a drift alert viewed",
    "exception.claims_viewed": "Claims in an exception request viewed",
    "file.kept_unscanned": "File kept that was too large to scan for viruses",
    "file.problems_viewed": "Errors in a file viewed",
    "federal_checks.computed": "Federal checks computed",
    "installation.claimed": "Planwatch set up",
    "invitation.requested": "Invitation requested with an API token",
    "mail_preferences.changed": "E-mail preferences changed",
    "password.reset": "Password reset by the operator",
    "password.voided": "Password canceled on joining a second state",
    "publication.discarded": "Export marked as never published",
    "result.rows_downloaded": "Records behind a result downloaded",
    "result.rows_viewed": "Records behind a result viewed",
    "run.computed": "Scorecard computed",
    "run.requested": "Scorecard requested",
    "second_factor.added": "Two-step sign-in set up",
    "second_factor.removed": "Two-step sign-in removed",
    "second_factor.reset": "Two-step sign-in reset",
    "session.signed_out": "Signed out",
    "sftp.sign_in_refused": "Sign-in to SFTP refused",
    "sftp.signed_in": "Signed in to SFTP",
    "sign_in.failed": "Sign-in failed",
    "sign_in.refused": "Sign-in through the provider refused",
    "sign_in.succeeded": "Signed in",
    "study.downloaded": "Study file downloaded",
    "study.rows_viewed": "Records in a study viewed",
    "submission.claims_viewed": "Claims in a submission viewed",
    "term.entered": "Contract term entered",
    "webhook.delivery_repeated": "Webhook delivery sent again",
    "webhook.disabled": "Webhook turned off by Planwatch",
    "webhook.failures_repeated": "Failed webhook deliveries sent again",
    "worksheet.claims_downloaded": "Claims behind a worksheet downloaded",
    "worksheet.claims_viewed": "Claims behind a worksheet viewed",
}
_SPELLINGS = {
    "api": "API",
    "cap": "CAP",
    "csv": "CSV",
    "mcpar": "MCPAR",
    "mfa": "MFA",
    "pdf": "PDF",
    "sftp": "SFTP",
    "sha256": "SHA-256",
    "sso": "SSO",
    "xlsx": "Excel",
}
_LOOKS = ("viewed", "searched", "downloaded")
# Downloads that hold only totals and money.
_NO_MEMBERS = (
    "director_report.downloaded",
    "sanction.letter_downloaded",
    "statement.downloaded",
    "worksheet.outcome_downloaded",
    "worksheet.workbook_downloaded",
)
_ALSO_MEMBERS = ("backup.started", "case.exported")
# Details whose values are keys, such as `state_reviewer`.
_KEYED = {"answer", "category", "filters", "form", "format", "part", "role", "side", "variance"}

MEMBER_LEVEL = (
    (Q(*(("verb__endswith", look) for look in _LOOKS), _connector=Q.OR) & ~Q(verb__in=_NO_MEMBERS))
    | Q(verb__in=_ALSO_MEMBERS)
    | Q(detail__has_key="member_level")
)


def is_member_level(verb: str, detail: Mapping[str, Any]) -> bool:
    looks = verb.endswith(_LOOKS) and verb not in _NO_MEMBERS
    return looks or verb in _ALSO_MEMBERS or "member_level" in detail


def action_of(verb: str) -> str:
    return _ACTIONS.get(verb) or _sentence(verb)


def particulars_of(detail: Mapping[str, Any]) -> list[tuple[str, str]]:
    return list(_particulars(detail))


def _particulars(detail: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    for name, value in sorted(detail.items()):
        if name == "member_level" or value in ("", "None"):
            continue
        if isinstance(value, bool):
            value = "yes" if value else "no"
        yield _sentence(name), _words(str(value)) if name in _KEYED else str(value)


def _words(key: str) -> str:
    words = key.replace(".", " ").replace("_", " ").split()
    return " ".join(_SPELLINGS.get(word, word) for word in words)


def _sentence(key: str) -> str:
    text = _words(key)
    return text[:1].upper() + text[1:]
