"""The examples in the README and the docs, run as they are written."""

import io
import json
import re
import shlex
import sys

import pytest
from django.core.management import call_command, get_commands, load_command_class

from portal.accounts import tokens
from portal.accounts.models import State
from portal.rulebooks import loading
from sanctions.corrective_actions.actions import findings, notices
from sanctions.reconciliation.calculation.tables import Answers
from tests.docs.api_guide import GUIDE, run_examples
from tests.docs.pages import PAGES, blocks_of, examples
from tests.support import needs
from tests.support.claims import visit
from tests.support.edi import office_visit, x837
from tests.support.folders import write_folder
from tests.support.world import span

_COMMAND = re.compile(r"^(?:\$ )?(?:echo '([^']*)' \|\s+)?planwatch ([^\n|>]+)", re.MULTILINE)


def commands(*names):
    """Each `planwatch` command's arguments, and what is piped to it."""
    found = [
        (shlex.split(line, comments=True), piped)
        for page in PAGES
        for language, text in blocks_of(page)
        if language in ("sh", "console")
        for piped, line in _COMMAND.findall(text.replace("\\\n", " "))
    ]
    found = [(words, piped) for words, piped in found if not names or words[0] in names]
    assert {words[0] for words, _ in found} >= set(names)
    return found


def run(words):
    output = io.StringIO()
    call_command(*words, stdout=output)
    return output.getvalue()


@pytest.fixture
def desk(tmp_path, monkeypatch):
    """A folder with the files that the examples name."""
    (tmp_path / "july.837").write_text(x837(office_visit("A"), office_visit("B", "20160711")))
    claims = {"A/2016-10-03/claims.csv": [visit()]}
    write_folder(tmp_path / "history", claims, enrollment=[span("M1")])
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_every_command_has_arguments_that_it_takes():
    """This is as far as servers and the operator's commands are taken here."""
    for (name, *arguments), _ in commands():
        parser = load_command_class(get_commands()[name], name).create_parser("planwatch", name)
        # The docs cut a long digest short.
        whole = [re.sub(r"[0-9a-f]+…$", "0" * 64, word) for word in arguments]
        assert parser.parse_args(whole)
    targets = re.findall(r"^make ([\w-]+)", "\n".join(examples("README.md", "sh")), re.MULTILINE)
    makefile = (needs.ROOT / "Makefile").read_text()
    assert targets and all(f"\n{target}:" in makefile for target in targets)


def test_the_calculations(monkeypatch):
    outputs = {}
    for words, piped in commands("calc"):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(piped.encode())))
        outputs[words[2]] = json.loads(run(words))

    assert all(output["steps"] for output in outputs.values())
    assert outputs["response_deadline"]["due"] == "2027-01-05"


def test_the_commands_that_read_files_and_set_states_up(desk, db, clock, monkeypatch):
    monkeypatch.setattr("portal.management.base.PlanwatchCommand.prepare_database", lambda _: None)

    printed = {words[0]: run(words) for words, _ in commands("inspect", "adduser", "import")}

    assert "837P" in printed["inspect"] and "Password: " in printed["adduser"]
    assert {"ohio", "oregon"} <= set(State.unscoped.values_list("slug", flat=True))
    assert State.unscoped.get(slug="ohio").plans.get().submission_set.get().accepted == 1


@pytest.mark.live
def test_scoring_a_folder(desk, installation):
    for words, _ in commands("score"):
        done = installation.run(*words)
        assert (done.returncode, "2016" in done.stdout) == (0, True), done.stderr


@pytest.mark.parametrize(
    ("page", "rulebook"),
    [
        ("states/maryland", "maryland"),
        ("reference/money", "ohio"),
        ("reference/formulas", "ohio"),
        ("reference/rulebooks", "ohio"),
        ("reference/edits", "ohio"),
        ("reference/rule-language", "ohio"),
        ("reference/calendars", "maryland"),
    ],
)
def test_the_pieces_of_rulebooks_load(page, rulebook):
    document = loading.document_of(loading.read_text(rulebook))
    (example,) = examples(f"docs/{page}.md", "yaml")
    piece = loading.document_of(example)
    is_one_measure = page in ("states/maryland", "reference/rule-language")
    for name, entries in ({"measures": piece} if is_one_measure else piece).items():
        document[name] = (document.get(name) or {}) | entries

    assert loading.parse(loading.text_of(document)) != loading.load(rulebook)


def test_the_worksheets_draft_is_read():
    (example,) = examples("docs/reference/reconciliation.md", "json")

    assert Answers.model_validate_json(example).responses["inpatient.dollars"].documents == (7,)


@pytest.mark.live
def test_the_api_guide(desk, ohio, live_server):
    reviewer = ohio.member("reviewer")
    ohio.enroll("M1")
    finding = findings.enter_finding(plan=ohio.plan, title="Late", description="Late", by=reviewer)
    notice = notices.send_notice(
        findings=[finding], area="Files", severity="low", recommended_solution="Send", by=reviewer
    )
    ohio.run("2016Q3")
    token = tokens.issue(ohio.member("compliance"), "guide", 1)[1]

    printed = run_examples(live_server.url, token, desk, ohio.finish)  # this server has no worker

    assert "processed 2 of 2" in printed and '"member_id":"M1"' in printed
    assert (desk / "july.277").read_text().startswith("ISA")
    assert notice.answers.get().documents.get().name == "schedule.txt"


def test_the_api_guides_examples_name_no_day_period_or_id():
    """The demo is seeded up to the day on which it starts. test_main_story.py runs them on it."""
    code = "".join(text for _, text in blocks_of(GUIDE))

    assert re.findall(r"\b(?:19|20)\d\d|/\d+/|plan=\w+", code) == []
