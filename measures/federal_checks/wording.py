"""A check's figures in words."""

from portal.rulebooks.schema.packs import Check


def suffix_of(check: Check) -> str:
    """Return what follows the check's value and limits: a percent sign, or nothing."""
    keys = check.parameters
    is_a_share = keys.get("denominator", "rows") == "rows" and "scale" not in keys
    return "%" if is_a_share or "change_from_mean_of" in keys else ""


def range_of(check: Check) -> str:
    """Return the range, such as "At most 2%" or "25% to 80%"."""
    low, high = (
        f"{check.bounds[name]:,f}{suffix_of(check)}" if name in check.bounds else ""
        for name in ("at_least", "at_most")
    )
    if low and high and "change_from_mean_of" in check.parameters:
        return f"Within ±{high}"
    if low and high:
        return f"{low} to {high}"
    return f"At least {low}" if low else f"At most {high}"
