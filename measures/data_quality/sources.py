"""What a finding can be raised from, and the evidence that it starts with.

A source is written `alert:ID`, `check:PLAN:MONTH:KEY` or `volume:PLAN:MONTH:SERIES`. Findings store
it. The plan reads a finding, so the evidence holds no figure of another plan's and none of the state's.
"""

import re
from dataclasses import dataclass
from urllib.parse import urlencode

from django.http import Http404
from django.urls import reverse

from measures.data_quality import selectors, volumes
from measures.data_quality.models import DriftAlert
from measures.federal_checks import selectors as federal
from measures.federal_checks.results import CheckResult
from measures.federal_checks.wording import range_of, suffix_of
from portal.accounts.models import Membership, Plan
from portal.periods import Period
from portal.rulebooks.models import rules_of
from portal.wording import counted, long_date

_ALERT = re.compile(r"alert:([0-9]{1,18})")
_OF_A_MONTH = re.compile(
    r"(check|volume):([0-9]{1,18}):(20[0-9]{2}-(?:0[1-9]|1[0-2])):([^/]{1,200})"
)
_LONGEST_TITLE = 200


@dataclass(frozen=True)
class Evidence:
    source: str
    plan: Plan
    title: str
    description: str
    period: str
    # The contract's measure, if the state has made the check one.
    measure: str = ""

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return url_of(self.source)


def of_check(result: CheckResult) -> str:
    return f"check:{result.plan.pk}:{result.month}:{result.check.key}"


def url_of(source: str) -> str:
    """Return the page of a source that a finding keeps."""
    kind, *rest = source.split(":", 3)
    if kind == "alert":
        return reverse("data-quality-alert", args=rest)
    if kind == "check":
        return reverse("data-quality-check", args=rest)
    return f"{reverse('data-quality-volume', args=rest[:1])}?{urlencode({'series': rest[2]})}"


def evidence_of(member: Membership, source: str) -> Evidence:
    """Return the evidence, or raise a 404 if the source is absent or another tenant's."""
    if match := _ALERT.fullmatch(source):
        return _of_alert(DriftAlert.find(member, int(match[1])))
    if not (match := _OF_A_MONTH.fullmatch(source)):
        raise Http404
    plan_id, month, key = int(match[2]), Period.parse(match[3]), match[4]
    if match[1] == "check":
        return _of_result(federal.find_result(member, plan_id, month, key))
    volume = volumes.volume_of(selectors.analyses_for(member).filter(plan=plan_id).first(), key)
    for each in volume.months:
        if each.month == month:
            return _of_volume(volume, each)
    raise Http404


def _of_alert(alert: DriftAlert) -> Evidence:
    measure = alert.subject if alert.kind == DriftAlert.Kind.CHECK else ""
    return Evidence(
        alert.source,
        alert.plan,
        _title(alert.title, alert.months_label),
        alert.summary,
        alert.last_month,
        measure if measure in rules_of(alert.plan.state).measures else "",
    )


def _of_result(result: CheckResult) -> Evidence:
    check = result.check
    said = [f"Federal check {check.id}, of {check.priority} priority. {check.definition}"]
    if result.value:
        said.append(
            f"For the files received in {result.month.label}, the result is {result.value}"
            f"{suffix_of(check)}. CMS's range is {range_of(check).lower()}."
        )
    if result.errors:
        said.append(f"The plan has {counted(result.errors, 'row')} to fix.")
    return Evidence(
        of_check(result),
        result.plan,
        _title(check.title, result.month.label),
        " ".join(filter(None, [*said, result.reason, result.note])),
        str(result.month),
        check.key if check.key in rules_of(result.plan.state).measures else "",
    )


def _of_volume(volume: volumes.Volume, each: volumes.MonthVolume) -> Evidence:
    cutoff = volume.analysis.history.months[-2].end
    said = (
        f"{volume.series.label}: for care in {each.month.label}, "
        f"{counted(each.reading.observed, 'encounter')} had been accepted by {long_date(cutoff)}."
    )
    if each.is_judged:
        said += (
            " The plan's own history at the same lag, its enrollment and the calendar predict "
            f"{each.expected:,}, so the difference is {each.change:+}%."
        )
    title = _title(f"Encounter volume: {volume.series.label}", each.month.label)
    return Evidence(each.source, volume.analysis.plan, title, said, str(each.month))


def _title(what: str, when: str) -> str:
    return f"{what[: _LONGEST_TITLE - len(when) - 2]}, {when}"
