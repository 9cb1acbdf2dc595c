"""The database refuses to change or remove a ledger entry."""

from portal.append_only import AppendOnly

ENTRIES = AppendOnly(
    "ledger_entry",
    "The ledger is append-only. Book an adjusting entry instead.",
    unique=[["cancels_id"]],
)
install, remove = ENTRIES.install, ENTRIES.remove
