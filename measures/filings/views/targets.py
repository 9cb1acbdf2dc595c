"""The page on which the state works out and adopts a later year's targets."""

from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render

from measures.filings import rules
from measures.filings.actions import next_targets
from measures.models import Scorecard
from portal.accounts.middleware import MembershipRequest
from portal.accounts.roles import Permission
from portal.periods import Period
from portal.rulebooks.models import rules_of
from portal.rulebooks.schema import Rulebook
from portal.web.forms import bound, errors_on


def _year_field(label: str, years: list[Period]) -> forms.TypedChoiceField:
    choices = [(str(year), year.label) for year in years]
    return forms.TypedChoiceField(label=label, choices=choices, coerce=Period.parse)


class BaseYearForm(forms.Form):
    def __init__(self, *args: Any, book: Rulebook, years: list[Period], **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["base_year"] = _year_field("Base year", years)
        for key in rules.needing_benchmarks(book):
            self.fields[f"benchmark.{key}"] = forms.DecimalField(
                label=book.measures[key].title,
                min_value=0,
                max_value=100,
                decimal_places=4,
                required=False,
            )

    def benchmark_fields(self) -> list[forms.BoundField]:
        return [field for field in self if field.name != "base_year"]

    @property
    def benchmarks(self) -> dict[str, Decimal]:
        given = self.cleaned_data.items()
        return {
            name.removeprefix("benchmark."): rate
            for name, rate in given
            if name != "base_year" and rate is not None
        }


class AdoptTargetsForm(forms.Form):
    def __init__(self, *args: Any, current: Period, **options: Any) -> None:
        super().__init__(*args, **options)
        years = [current.shifted(ahead) for ahead in range(3)]
        self.fields["effective"] = _year_field("First year that they apply to", years)
        self.initial["effective"] = str(years[1])


def set_targets(request: MembershipRequest) -> HttpResponse:
    membership, book = request.membership, rules_of(request.membership.state)
    next_targets.require_state_staff(membership)
    if request.method == "POST":
        membership.require(Permission.MANAGE_STATE)
    if not rules.measures_with_formulas(book):
        raise Http404
    current = book.calendar.period_on(membership.state.today(), "year")
    scored = Scorecard.visible_to(membership).values_list("period", flat=True).distinct()
    ended = {
        year for each in scored if (year := book.calendar.year_of(Period.parse(each))) < current
    }
    years = sorted(ended | {current.shifted(-1)}, reverse=True)
    choice = BaseYearForm(request.GET or {"base_year": str(years[0])}, book=book, years=years)
    form, proposal = bound(request, AdoptTargetsForm, current=current), None
    if choice.is_valid():
        asked = {"base_year": choice.cleaned_data["base_year"], "benchmarks": choice.benchmarks}
        if form.is_valid():
            with errors_on(form):
                reviewed, effective = (
                    request.POST.get("reviewed", ""),
                    form.cleaned_data["effective"],
                )
                next_targets.adopt(**asked, effective=effective, reviewed=reviewed, by=membership)
                messages.success(
                    request,
                    f"The targets for {effective.label} are adopted, and the plans have been notified.",
                )
                return redirect(request.get_full_path())
        proposal = next_targets.propose(**asked, by=membership)
    context = {"choice": choice, "form": form, "proposal": proposal}
    return render(request, "filings/targets.html", context)
