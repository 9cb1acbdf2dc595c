"""All that a vendor may reach: a plan's encounter files, and the vendor's own account.

Whatever is not listed here is closed to a vendor, so a new page, API route or model needs no check
of its own. A navigation link, a to-do or an e-mail reaches a vendor only if the page that it
leads to is listed. Add a name only if it shows nothing of scores, cases, contract terms or money.
"""

from urllib.parse import urlsplit

from django.urls import Resolver404, resolve

# A vendor has this page in place of the home page.
HOME = "files-home"

_FILE_PAGES = {
    HOME, "submissions", "upload", "submission", "submission-progress", "submission-send",
    "submission-again", "submission-try-again", "submission-withdraw", "submission-download",
    "own-encounters", "encounters", "encounter", "pends", "pends-csv", "pend-notice", "template",
    "mappings", "mapping", "mapping-download", "mapping-retire", "map-columns", "samples", "sample",
    "search", "uploaded-files", "rejections",
    "sftp", "sftp-key-new", "sftp-key-revoke",
}  # fmt: skip
_ACCOUNT_PAGES = {
    "account", "confirm", "token-revoke", "switch-role", "invitations", "calendar", "api-docs",
    "inbox", "inbox-open", "inbox-mark", "mail-preferences", "help", "help-topics", "help-glossary",
    "account_change_password", "account_set_password", "account_reauthenticate",
    "account_reset_password", "account_reset_password_from_key",
    "mfa_index", "mfa_activate_totp", "mfa_deactivate_totp", "mfa_view_recovery_codes",
}  # fmt: skip
_API_ACTIONS = {
    "submissions": "list detail send again try-again withdraw download federal-checks batch errors",
    "encounters": "search detail",
    "pends": "list",
    "pend_notices": "list detail download",
    "pend_deletions": "list detail",
    "clock_changes": "list detail",
    "correction_orders": "list detail",
    "column_mappings": "list detail retire",
    "table_samples": "list detail preview",
    "plans": "list detail",
    "sftp_keys": "list detail revoke server",
    "todos": "list detail",
    "inbox": "list detail read unread read-all preferences",
    "search": "list",
    "rejections": "summary",
    "tokens": "list detail revoke",
}
ROUTES = frozenset(
    _FILE_PAGES
    | _ACCOUNT_PAGES
    | {f"api-{name}-{act}" for name, acts in _API_ACTIONS.items() for act in acts.split()}
    | {"api-index", "api-schema", "api-unknown"}
)
# `visible_to` gives a vendor no row of any other model, even on a page that is open to vendors.
MODELS = frozenset({
    "accounts.state", "accounts.plan", "accounts.apitoken", "activity.todo", "activity.calendarkey",
    "submissions.submission", "submissions.responsefile", "submissions.extraday",
    "submissions.penddeletion", "submissions.pendnotice", "submissions.correctionorder",
    "submissions.clockchange", "mappings.columnmapping", "mappings.tablesample", "demo.samplefile",
    "activity.inboxmessage", "activity.mailpreference",
    "sftp.sftpkey", "sftp.incomingfile", "sftp.removedresponse",
})  # fmt: skip
REFUSAL = "A vendor's role opens only the plan's encounter files and their responses."


def is_about_files(url: str) -> bool:
    """Return whether a link within the portal leads to a page that a vendor may open."""
    try:
        return resolve(urlsplit(url).path).url_name in ROUTES
    except Resolver404:
        return False
