"""The synthetic states, on the day of the year that has the least behind it.

Ohio is seeded by the real command, in tests/live/test_main_story.py.
"""

import os
from datetime import date

import pytest

from demo import logins, seeder, seeding
from demo.stage import Stage
from measures.models import Result, Scorecard
from portal.accounts.models import State
from portal.accounts.roles import Role
from portal.jobs import schedule
from portal.periods import Period
from portal.rulebooks.actions import create_state
from portal.submissions.models import CorrectionOrder
from sanctions.corrective_actions.models import Cap, ExceptionRequest, Notice
from sanctions.ledger.models import Sanction
from sanctions.reconciliation.models import Worksheet

LIVE_WORK = {
    "oregon": {Cap: {"active", "not_met"}, Sanction: {"disputed"}, ExceptionRequest: {"pending"}},
    "new-york": {
        Worksheet: {"submitted", "reviewed"},
        Notice: {"answered"},
        Sanction: {"assessed", "proposed"},
    },
    "minnesota": {},
    "maryland": {},
}
# The day must not be in the future: DuckDB, which refuses a future birth, reads the real clock.
DAY = os.environ.get("DEMO_DAY", f"{date.today().year}-01-01")


@pytest.mark.live
@pytest.mark.parametrize("slug", LIVE_WORK)
def test_a_state_has_history_and_live_work(slug, db, clock):
    clock(DAY)
    stage = Stage(create_state(rulebook=slug, synthetic=True))

    seeder.play(seeding.MODULES[slug], stage)

    reviewer = stage.member(Role.STATE_REVIEWER)
    cards = Scorecard.visible_to(reviewer)
    last_year = Period.containing(stage.today, "year").shifted(-1)
    assert len({card.plan_id for card in cards if last_year.covers(card.span)}) == 3
    for model, statuses in LIVE_WORK[slug].items():
        assert statuses <= set(model.visible_to(reviewer).values_list("status", flat=True))
    assert CorrectionOrder.visible_to(reviewer).exists() == (slug == "oregon")
    results = Result.visible_to(reviewer).filter(run__in=cards.values("run"))
    assert [text for each in results for text in each.warnings if "had members in" in text] == []


def test_a_state_whose_seeding_was_cut_short_is_begun_afresh(db, settings, tmp_path, monkeypatch):
    settings.DATA_DIR, settings.DEMO = tmp_path, True
    monkeypatch.setattr(seeding.Seeding, "_start", lambda _: None)

    def begin():
        seeding.Seeding(["oregon"])
        Stage(State.unscoped.get(slug="oregon")).hire()
        return logins.write_logins()

    cut_short, afresh = begin(), begin()

    assert [login["email"] for login in afresh] == [login["email"] for login in cut_short]
    assert not {login["token"] for login in afresh} & {login["token"] for login in cut_short}
    assert {member.state.slug for member in logins.one_click_roles()} == {"oregon"}
    assert seeder.marker("oregon").exists() and schedule.pause_file().exists()
