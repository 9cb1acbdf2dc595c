"""What an administrator does in the browser, done by a program."""

import io
from itertools import chain

import pytest
from django.core import mail
from PIL import Image

from portal import jobs
from tests.rest.calls import Caller

pytestmark = pytest.mark.usefixtures("examples_not_run")


def test_a_plan_is_added_approved_and_given_its_days(ohio):
    admin = Caller(ohio, "administrator")

    plan = admin.post("plans/", 201, plan="C", name="Third", line_of_business="mmc")
    url = f"plans/{plan['id']}/"
    admin.post("plans/", 400, plan="c", name="Same code")
    assert admin.rows("plans/?in_production=false", "plan") == ["C"]
    assert "Third is in testing." in chain(*admin.rows("setup/", "missing"))
    admin.post(url, method="patch", name="Cardinal")
    admin.post(f"{url}production/", approved=True, reason="Its test files pass.")
    admin.post(f"{url}days/", weekdays=[4, 0, 4])
    admin.post(f"{url}extra-day/", 400, day="2016-12-30", reason="Yesterday")
    plan = admin.post(f"{url}extra-day/", day="2016-12-31", reason="Catching up")

    assert (plan["name"], plan["line_of_business"], plan["in_production"]) == (
        "Cardinal",
        "MMC",
        True,
    )
    assert (plan["submission_days"], len(plan["extra_days"])) == ([0, 4], 1)
    Caller(ohio, "compliance").post(f"plans/{ohio.plan.pk}/days/", 403, weekdays=[])


def test_holidays_time_zone_and_letterhead(ohio):
    admin, plan = Caller(ohio, "administrator"), Caller(ohio, "compliance")
    seal = io.BytesIO()
    Image.new("RGB", (4, 4)).save(seal, "PNG")

    admin.post("holidays/", day="2017-03-01", day_off=True, name="Statehood Day")
    admin.post("holidays/", day="2017-07-04", day_off=False)
    plan.post("holidays/", 403, day="2017-03-02", day_off=True)
    admin.post("office/time-zone/", 400, time_zone="Ohio")
    admin.post("office/time-zone/", time_zone="America/Chicago")
    admin.upload("office/letterhead/", address="1 Main St", seal=("seal.png", seal.getvalue()))

    days = {row["day"]: row for row in plan.get("holidays/?year=2017")["results"]}
    assert [(days[d]["day_off"], days[d]["public"]) for d in ("2017-03-01", "2017-07-04")] == [
        (True, False),
        (False, True),
    ]
    assert plan.get("office/")["time_zone"] == "America/Chicago"
    letterhead = admin.post("office/letterhead/", closing="Call us.")
    assert {name: letterhead[name] for name in ("address", "closing", "has_seal")} == {
        "address": "1 Main St",
        "closing": "Call us.",
        "has_seal": True,
    }


def test_a_draft_is_saved_and_published_only_as_it_was_read(oregon):
    admin = Caller(oregon, "administrator")
    start = admin.get("rulebook-draft/")
    text = start["text"].replace("days: 180", "days: 120")

    admin.post("rulebook-draft/save/", 400, text="measures: 3", revision=start["revision"])
    draft = admin.post("rulebook-draft/save/", text=text, revision=start["revision"])
    admin.post("rulebook-draft/discard/", 409, revision=start["revision"])
    version = admin.post(
        "rulebook-draft/publish/", 201, revision=draft["revision"], reason="Sooner"
    )

    assert (start["changes"], draft["changes"][0]["lines"][0]["after"]) == ([], "120")
    assert admin.rows("rulebook-versions/?number=2") == [version["id"]]
    plan = Caller(oregon, "compliance")
    plan.get("rulebook-draft/", 403)
    assumptions = plan.rows(f"rulebook-versions/{version['id']}/assumptions/", "assumption")
    assert assumptions and all(each.strip() for each in assumptions)


def test_tokens_are_revoked_by_their_holder_or_a_manager_and_invitations_repeated(ohio):
    officer, submitter = Caller(ohio, "compliance"), Caller(ohio, "submitter")
    theirs, own = officer.rows("tokens/")

    assert submitter.rows("tokens/") == [theirs]
    submitter.post(f"tokens/{own}/revoke/", 404)
    officer.post(f"tokens/{theirs}/revoke/")
    submitter.get("tokens/", 401)
    officer.post(f"people/{ohio.member('submitter').pk}/invite/")
    jobs.finish()
    assert [message.to for message in mail.outbox] == [["submitter1@a.ohio.test"]]
