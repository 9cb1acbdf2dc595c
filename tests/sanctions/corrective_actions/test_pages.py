import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from sanctions.corrective_actions.actions import cases
from sanctions.corrective_actions.models import Notice
from tests.sanctions.corrective_actions import steps
from tests.sanctions.corrective_actions.steps import now

ANSWER = {"kind": "solution", "resolved_by": "2017-02-01", "text": "Our <long> answer"}
VERSION = {
    "root_cause": "The feed stopped.",
    "actions-1-action": "Restart it",
    "actions-1-owner": "Data manager",
    "actions-2-action": "",
    "milestones-1-title": "Restored",
    "milestones-1-due": "2017-02-01",
    "milestones-1-evidence": "Log",
    "targets-1-measure": "",
    "targets-1-comparison": "at_least",
    "target_date": "2017-03-31",
}


def test_a_double_click_on_send_leads_to_the_one_notice(oregon):
    form = {"area": "Files", "severity": "low", "recommended_solution": "Send them."}
    form["findings"] = [steps.finding(oregon).pk]
    browser, url = oregon.browser("reviewer"), reverse("notice-new", args=[oregon.plan.pk])

    browser.post(url, form)
    page = browser.post(url, form, follow=True)

    assert page.request["PATH_INFO"] == Notice.unscoped.get().get_absolute_url()
    assert "It was sent only once." in page.text


def test_a_double_click_on_answer_says_that_it_was_recorded_once(oregon):
    url, browser = steps.notice(oregon).get_absolute_url(), oregon.browser("compliance")

    browser.post(url, ANSWER | {"turn": 0})

    assert "It was recorded once." in browser.post(url, ANSWER | {"turn": 0}, follow=True).text


def test_a_late_answer_is_refused_with_the_reason_and_keeps_what_was_typed(oregon, clock):
    url = steps.notice(oregon).get_absolute_url()
    clock("2017-01-18")

    page = oregon.browser("compliance").post(url, ANSWER).text

    assert "was due by Jan 17, 2017" in page and "This case continues as" in page
    assert "Our &lt;long&gt; answer" in page


def test_a_half_written_answer_is_saved_with_its_file_and_sent_later(oregon):
    notice, browser = steps.notice(oregon), oregon.browser("compliance")
    url, file = notice.get_absolute_url(), SimpleUploadedFile("roster.txt", b"roster")

    page = browser.post(
        url, {"save": "", "text": "Half of it", "documents": file}, follow=True
    ).text

    assert "Half of it" in page and "roster.txt" in page
    assert "Half of it" not in oregon.browser("reviewer").get(url).text
    browser.post(url, {"kind": "circumstances", "circumstance": "staffing", "text": "All of it"})
    assert notice.answers.get().documents.get().name == "roster.txt"


def test_a_version_grows_by_rows_and_a_half_filled_row_is_marked(oregon):
    cap, browser = steps.requested_cap(oregon), oregon.browser("compliance")
    url = reverse("cap-propose", args=[cap.pk])
    half = VERSION | {"actions-2-action": "Tell the vendor"}

    grown = browser.post(url, half | {"save": "actions"}, follow=True).text
    assert 'value="Tell the vendor"' in grown and "actions-3-action" in grown
    assert "Fill this in, or clear the row." in browser.post(url, half).text
    late = browser.post(url, VERSION | {"target_date": "2017-01-31"}).text
    assert "Milestone 1 is after the target date" in late and "The feed stopped." in late

    browser.post(url, VERSION)
    assert [each.owner for each in now(cap).offered.terms.actions] == ["Data manager"]


def test_agreeing_from_a_stale_page_agrees_to_nothing(oregon):
    cap = steps.requested_cap(oregon)
    steps.propose(oregon, cap, "reviewer")
    seen = {"version": 1, "turn": now(cap).case.turn}
    steps.propose(oregon, cap, "reviewer", target_date="2017-02-01")

    page = oregon.browser("compliance").post(cap.get_absolute_url(), seen, follow=True).text

    assert "has changed since you opened it" in page and "Agree to version 2" in page
    assert now(cap).agreed is None


def test_a_finding_entered_under_a_cap_is_offered_for_its_revision(oregon):
    cap, browser = steps.active_cap(oregon), oregon.browser("reviewer")
    entered = {"title": "No contact", "description": "None is named.", "measure": "late|"}

    browser.post(reverse("finding-new"), entered | {"plan": oregon.plan.pk})

    form = browser.get(f"{cap.get_absolute_url()}return/").context["form"]
    assert [(f.title, f.measure) for f in form.initial["findings"]] == [("No contact", "late")]


def test_a_reviewer_must_say_who_sees_a_message(oregon):
    url = reverse("case-message", args=[steps.notice(oregon).case_id])
    browser = oregon.browser("reviewer")

    assert "required" in browser.post(url, {"message-text": "Private"}).text
    page = browser.post(url, {"message-text": "Private", "message-state_only": "yes"}, follow=True)
    assert 'class="state-only"' in page.text


def test_each_short_step_works_from_its_own_page(oregon):
    notice, browser = steps.notice(oregon), oregon.browser("reviewer")
    cap = steps.active_cap(oregon)

    for matter, name, given, status in [
        (notice, "extend", {"due": "2017-02-01"}, "sent"),
        (notice, "withdraw", {}, "withdrawn"),
        (cap, "return", {}, "with_plan"),
        (cap, "extend", {"due": "2017-02-01"}, "with_plan"),
        (cap, "keep", {}, "active"),
        (cap, "close", {"outcome": "met"}, "met"),
    ]:
        url = f"{matter.get_absolute_url()}{name}/"
        assert url in browser.get(matter.get_absolute_url()).text
        assert oregon.browser("compliance").get(url).status_code == 403
        assert browser.get(url).status_code == 200
        assert browser.post(url, given | {"reason": "Because."}).status_code == 302
        assert now(matter).status == status
    assert "not available" in browser.get(url, follow=True).text


@pytest.mark.parametrize("query", ["show=nonsense", "plan=abc", "plan=999999", "page=-1"])
def test_a_bad_filter_is_named_and_a_bad_page_number_shrugged_off(oregon, query):
    notice = steps.notice(oregon)

    page = oregon.browser("reviewer").get(f"/cases/?{query}").text
    assert (str(notice) if query.startswith("page") else "Correct the filter") in page


def test_no_page_asks_more_of_the_database_as_rows_grow(measured):
    measured.run("2016Q3")
    cap = steps.active_cap(measured, steps.raised("dental"))
    browser, api = measured.browser("reviewer"), measured.api("reviewer")
    pages = ["/cases/", "/cases/queue/", "/findings/", cap.get_absolute_url()]
    lists = [f"/api/v1/{n}/" for n in "findings notices caps cases case-entries queue".split()]

    def queries():
        counts = {}
        for url in pages + lists:
            with CaptureQueriesContext(connection) as asked:
                assert (api if url in lists else browser).get(url).status_code == 200
            counts[url] = len(asked)
        return counts

    before = queries()
    for number in range(2):
        steps.active_cap(measured, steps.finding(measured, f"Finding {number}"))
        officer = measured.member("compliance", number=number + 2)
        cases.post_message(case=cap.case, text="Hello", documents=[steps.document()], by=officer)
    measured.run("2016Q2")

    assert queries() == before
