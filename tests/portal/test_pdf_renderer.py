"""A machine without Pango."""

import sys
from datetime import timedelta
from types import SimpleNamespace

import pytest
from django.core.management import call_command
from django.utils import timezone

from portal import jobs, pdf_renderer
from portal.jobs.models import Job
from sanctions.corrective_actions.models import Entry
from tests.sanctions.corrective_actions import steps
from tests.support.answers import Unprinted


@pytest.fixture(autouse=True)
def _no_pango(monkeypatch):
    monkeypatch.setitem(sys.modules, "weasyprint", None)
    monkeypatch.setattr(pdf_renderer, "_next_try", 0.0)
    # Loading forgets the package's parts, which other tests still need.
    parts = {name: part for name, part in sys.modules.items() if name.startswith("weasyprint.")}
    yield
    sys.modules.update(parts)


def test_a_pdf_says_what_to_install_and_a_letter_waits_for_it(ohio, monkeypatch):
    case = steps.notice(ohio).case
    page = ohio.browser("reviewer").get(f"/cases/{case.pk}/file/")
    problem = ohio.api("reviewer").get(f"/api/v1/cases/{case.pk}/file/")
    assert (page.status_code, problem.status_code) == (503, 503)
    assert "This PDF cannot be made yet" in page.text and "install" in page.text
    assert "Pango is not installed" in problem.json()["detail"]

    letters = Job.objects.filter(name="cases.print_letter")
    jobs.finish()
    letters.update(created_at=timezone.now() - timedelta(days=30), held_until=timezone.now())
    jobs.work(letters.get().lane)
    assert list(letters.values_list("status", "attempts")) == [("queued", 0)]

    installed = SimpleNamespace(HTML=Unprinted, URLFetcher=dict)
    monkeypatch.setitem(sys.modules, "weasyprint", installed)
    jobs.finish()
    assert Entry.unscoped.exclude(letter_source="").get().letter


def test_the_demo_says_what_to_install_before_it_does_anything(monkeypatch, capsys):
    monkeypatch.setattr(
        "demo.management.commands.demo.Command.prepare_database", lambda _: sys.exit()
    )

    with pytest.raises(SystemExit):
        call_command("demo")

    assert capsys.readouterr().out.startswith("Planwatch cannot make PDFs")
