"""Drift in words. The plan reads all of it, so none of it comes from another plan's data."""

from collections.abc import Iterator
from datetime import date

from measures.data_quality.counting import FIELDS
from measures.data_quality.drift.anomalies import Kind
from measures.data_quality.drift.volume import FEWEST_EXPECTED, FEWEST_MONTHS, Verdict
from measures.data_quality.explanations import Explanation, ProviderChange
from portal.periods import Period
from portal.wording import counted, day

# Each verdict's words, its tone, and for a month that was not judged, the reason.
VERDICTS = {
    Verdict.USUAL: ("No alert", "good", ""),
    Verdict.LOW: ("Too low", "bad", ""),
    Verdict.HIGH: ("Too high", "bad", ""),
    Verdict.TOO_LITTLE_HISTORY: (
        "Too little history",
        "plain",
        f"A month is judged once {FEWEST_MONTHS} earlier ones can be counted at the same lag.",
    ),
    Verdict.TOO_FEW: (
        "Too few to judge",
        "plain",
        f"A month is judged only if {FEWEST_EXPECTED} or more encounters usually arrive by this lag.",
    ),
    Verdict.NO_MEMBERS: ("No members", "plain", "No enrollment is loaded for the month."),
}
DIMENSIONS = {
    "all": "Whole plan",
    "claim_type": "Claim type",
    "service": "Service",
    "provider": "Large provider",
}
_NAMED_PROVIDERS = 3


def about(number: float) -> str:
    """Write an estimate to two significant figures."""
    whole = round(number)
    return f"{round(whole, 2 - len(str(whole))):,}"


def months(first: Period, last: Period) -> str:
    if first == last:
        return first.label
    start = f"{first.start:%B}" if first.year == last.year else first.label
    return f"{start} to {last.label}"


def days(first: date, last: date) -> str:
    return f"on {day(first)}" if first == last else f"from {day(first)} to {day(last)}"


def field_label(key: str) -> str:
    claim_type, _, field = key.partition(".")
    return f"{FIELDS[field]} on {claim_type} claims"


def title(kind: str, label: str, encounters: int, found: Explanation) -> str:
    if kind == Kind.SHORTFALL:
        return f"{label}: about {about(encounters)} encounters are missing"
    if kind == Kind.SURPLUS:
        return f"{label}: about {about(encounters)} more encounters than expected"
    if kind == Kind.REPEATS:
        return f"{encounters:,} claims were sent a second time"
    if kind == Kind.BLANK_FIELD:
        return f"The {label} has gone blank"
    if found.counts_errors:
        return f"{label}: worse than usual"
    is_higher = sum(each.observed - each.expected for each in found.months) > 0
    return f"{label}: {'higher' if is_higher else 'lower'} than usual"


def sentences(kind: str, when: str, encounters: int, found: Explanation) -> list[str]:
    if kind in (Kind.SHORTFALL, Kind.SURPLUS):
        return list(_of_volume(kind, when, encounters, found))
    return [*_of_rate(kind, when, encounters, found), *_of_rows(kind, found)]


def _of_volume(kind: str, when: str, encounters: int, found: Explanation) -> Iterator[str]:
    observed = sum(each.observed for each in found.months)
    expected = sum(each.expected for each in found.months)
    yield (
        f"For care in {when}, {counted(observed, 'encounter')} had been accepted where the plan's own "
        f"history at the same lag, its enrollment and the calendar predict {expected:,}."
    )
    if found.served:
        yield f"The change is in dates of service {days(*found.served)}."
    if 2 * found.provider_encounters >= encounters:
        verb = "accounts" if found.provider_count == 1 else "account"
        share = "nearly all" if found.provider_encounters >= 0.9 * encounters else "most"
        yield (
            f"{counted(found.provider_count, 'billing provider')} {verb} for {share} of it: "
            f"{_named(found)}."
        )
    else:
        yield "It is spread across providers, and no few of them account for it."
    if found.silence:
        last, resumed = found.silence
        if resumed:
            yield f"No encounter of this kind arrived between {day(last)} and {day(resumed)}."
        else:
            yield f"No encounter of this kind has arrived since {day(last)}."
    if kind == Kind.SHORTFALL and 10 * found.failed >= encounters:
        yield f"{counted(found.failed, 'claim')} for this care failed an edit, with no correction yet."


def _of_rate(kind: str, when: str, encounters: int, found: Explanation) -> Iterator[str]:
    if kind == Kind.REPEATS:
        yield (
            f"{encounters:,} claims in {counted(len(found.files), 'file')} received in {when} repeat "
            "an earlier encounter's member, provider, date and services, whatever their ids."
        )
        if not found.accepted:
            yield "None was accepted, so no encounter counts twice."
        else:
            yield f"{found.accepted:,} of them were accepted, and count twice until they are voided."
        return
    observed = sum(each.observed for each in found.months)
    expected = sum(each.expected for each in found.months)
    total = sum(each.total or 0 for each in found.months)
    if kind == Kind.BLANK_FIELD:
        yield (
            f"It is blank on {observed:,} of the {total:,} such claims received in {when} "
            f"({observed / total:.1%}), against {expected / total:.1%} in earlier months."
        )
    elif found.counts_errors:
        yield (
            f"{observed:,} of the {total:,} rows received in {when} fail the check "
            f"({observed / total:.1%}), against {expected / total:.1%} in earlier months."
        )
    else:
        yield (
            f"In the files received in {when}, the check counted {observed:,} against a denominator "
            f"of {total:,}. The plan's earlier months predict {expected:,}."
        )


def _of_rows(kind: str, found: Explanation) -> Iterator[str]:
    if found.received:
        which = (
            "The last month's errors"
            if kind == Kind.CHECK and found.months[1:]
            else "The rows at fault"
        )
        served = f", for care {days(*found.served)}" if found.served else ""
        yield f"{which} were received {days(*found.received)}{served}."
    if found.providers:
        yield f"They come from {counted(found.provider_count, 'billing provider')}: {_named(found)}."


def provider_name(provider: ProviderChange) -> str:
    if not provider.npi:
        return "claims with no billing NPI"
    return f"{provider.name} (NPI {provider.npi})" if provider.name else f"NPI {provider.npi}"


def _named(found: Explanation) -> str:
    names = [provider_name(each) for each in found.providers[:_NAMED_PROVIDERS]]
    if more := found.provider_count - len(names):
        names.append(f"{more:,} more")
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
