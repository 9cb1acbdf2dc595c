"""The database refuses to change or remove an audit event, or its link in the chain."""

from portal.append_only import AppendOnly

_REFUSAL = "The audit trail is append-only."
EVENTS = AppendOnly("activity_auditevent", _REFUSAL)
LINKS = AppendOnly("activity_auditlink", _REFUSAL, unique=[["event_id"], ["state_id", "number"]])
