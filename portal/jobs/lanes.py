"""A lane is named `kind:id`, after the plan, state or person whose work it holds."""

MAIL, DAY, WEBHOOKS = "mail", "day", "webhooks"
_OF_A_STATE = {DAY, WEBHOOKS, "audit", "drift", "files", "reference", "reports", "trials"}


def kind_of(lane: str) -> str:
    return lane.partition(":")[0]


def queue_of(lane: str) -> str:
    """Return the Celery queue of the lane's jobs."""
    return {MAIL: "mail", WEBHOOKS: "mail", DAY: "quick"}.get(kind_of(lane), "heavy")


def owner_of(lane: str) -> tuple[str, int]:
    """Such as ("plan", 3). A lane with no id in its name is owned by nobody: its id is 0."""
    kind, number, *_ = [*lane.split(":"), ""]
    owner = "person" if kind == MAIL else "state" if kind in _OF_A_STATE else "plan"
    return owner, int(number) if number.isdecimal() else 0
