"""Walk every route as the state and as a plan: once with few rows, and again with more.

No answer may take more queries the second time, and none may name a member or a claim without an
event in the audit trail. Routes come from the URL patterns and rows from `route_examples.py`, so a
new list fails here until its example gives it a row.
"""

import re
from datetime import date

from django.urls import resolve

from measures.filings.actions import figures
from measures.filings.models import ClaimsFile, SampledClaim
from measures.models import Exclusion
from portal.jobs.models import Job
from portal.periods import Period
from portal.reference_data.models import Difference, EnrollmentValidation
from sanctions.corrective_actions.models import ExceptionRequest
from tests.sanctions.ledger import steps
from tests.support import edi
from tests.support.answers import Unprinted, answer_of
from tests.support.claims import visit
from tests.support.crowd import crowd
from tests.test_every_route import examples_in, routes_of

# The examples' two members. A claim that is listed without its member is named after M1.
NAMED = re.compile(r"(?<![A-Za-z0-9])(M1|STRANGER)(?![A-Za-z0-9])")
CLAIM = "CLAIM-OF-M1"
# The first who may see a route speaks for that side.
SIDES = {"state": ("reviewer", "administrator"), "plan": ("compliance",)}
SHOWN = ("text/html", "application/json")
# These have a row for each of a set number of things.
BOUNDED = {
    "api-federal_checks-statewide",
    "api-holidays-list",
    "api-rulebook_versions-assumptions",
    "api-scorecards-trends",
    "api-setup-list",
    "api-submissions-federal-checks",
}
# These are known to name members. Were one to name none, the examples would have gone stale.
NAMING = {
    *"encounters encounter pends pends-csv submission submission-download validation".split(),
    *"result result-rows care-gaps study study-letter study-record study-rows claims-file".split(),
    *"exception worksheet-claims api-results-rows api-sampled_records-list".split(),
}


def furnish(world):
    """Each route's address, with a member behind every one that can show a member."""
    world.amend(lambda rules: rules["intake"].update(failure="pended"))
    world.enroll("M1")
    emergency = {"code": "99283", "place_of_service_code": "23", "paid_amount": "80"}
    days = ("03-01", "03-02", "07-01", "07-02")
    world.submit(*(visit(served=f"2016-{day}", **emergency) for day in days), received="2016-07-03")
    strangers = edi.x837(
        edi.office_visit("X1"), edi.office_visit("X2", "20160711"), member="STRANGER"
    )
    urls = [url for url, *_ in routes_of(examples_in(world))]

    # A period whose last run failed cannot be made final, so the example of one moves back.
    for job in Job.objects.filter(status="failed", arguments__period="2016Q3"):
        Job.objects.filter(pk=job.pk).update(arguments=job.arguments | {"period": "2016Q2"})
    steps.finalize(world, "2016Q3")
    x12 = world.upload(strangers.encode(), name="claims.837")
    world.submit(visit(served="2016-07-05", **emergency))
    world.run("2016Q3")  # so that there is something to restate
    for model in (ExceptionRequest, Exclusion):
        model.unscoped.update(claim_ids=[CLAIM])
    Difference.unscoped.create(validation=EnrollmentValidation.unscoped.first(), member_id="M1")
    day = date(2016, 4, 1)
    SampledClaim.unscoped.create(
        claims_file=ClaimsFile.unscoped.first(),
        claim_id=CLAIM,
        received_date=day,
        adjudicated_date=day,
    )
    figures.enter_baseline(
        plan=world.plan,
        measure="checkups",
        period=Period.parse("2015"),
        figure=figures.Figure(1, 2),
        comment="",
        by=world.member("reviewer"),
    )
    return [*urls, x12.get_absolute_url()]


def first_walk(world, urls):
    """Each side's answers, with each list's export and each part of a download."""
    parts, settled = set(), set(filter(_only_changes, urls))
    for side, roles in SIDES.items():
        browsers, tokens = ([kind(role) for role in roles] for kind in (world.browser, world.api))
        waiting = [url for url in urls if url not in settled]
        while waiting:
            url = waiting.pop()
            for client in tokens if url.startswith("/api/") else browsers:
                if (answer := answer_of(client, url)).status != 403:
                    break
            assert answer.status not in (401, 429), url
            # Files and forms come to both sides by the same code, so once is enough.
            if answer.status == 405 or (answer.status == 200 and not differs_by_side(answer)):
                settled.add(url)
            if answer.status == 200:
                yield side, answer
                waiting += [*_new_parts(answer, parts), *(answer.exports * (side == "state"))]


def _only_changes(url):
    methods = getattr(resolve(url).func, "actions", ["get"])
    return "get" not in methods and not url.endswith("/search/")


def _new_parts(answer, seen):
    for link in answer.links:
        part = re.fullmatch(r"/(\w+)/\d+/(downloads|rows)/([\w-]+)/", link)
        if part and part.groups() not in seen:
            seen.add(part.groups())
            yield link


def has_rows(answer):
    signs = ("<tbody", 'class="timeline"')
    listed = answer.lists or answer.route == "home" or "export=" in answer.url
    return listed or any(sign in answer.text for sign in signs)


def differs_by_side(answer):
    return answer.kind in SHOWN and (has_rows(answer) or NAMED.search(answer.text))


def again(earlier):
    """A state average costs a query the first time that its period is seen, and is then kept."""
    answer = answer_of(earlier.client, earlier.url)
    if answer.queries.total() > earlier.queries.total():
        return answer_of(earlier.client, earlier.url)
    return answer


def test_no_query_count_grows_and_every_sight_of_a_member_is_recorded(ohio, monkeypatch):
    def show_at_most(rows):
        monkeypatch.setattr("portal.web.responses.PAGE_ROWS", rows)
        monkeypatch.setattr("portal.web.api.Pages.page_size", rows)

    monkeypatch.setattr("weasyprint.HTML", Unprinted)
    show_at_most(1000)
    few = list(first_walk(ohio, furnish(ohio)))
    naming = [answer for _, answer in few if NAMED.search(answer.text)]

    crowd(ohio)
    ohio.submit(visit("STRANGER", "2016-09-01"))
    pairs = [(side, a, again(a)) for side, a in few if has_rows(a)]
    # The rows of a stored file never change, so such a list is compared with a shorter page.
    show_at_most(1)
    fixed = never_longer(pairs)
    pairs += [
        (side, answer_of(more.client, more.url), more)
        for side, _, more in pairs
        if any((more.route, name) in fixed and rows > 1 for name, rows in more.lists.items())
    ]

    faults = [f"{a.url} names a member, unrecorded" for a in naming if not a.audited]
    faults += [f"{route} named nobody" for route in NAMING - {a.route for a in naming}]
    faults += [f"{route}: {name} needs rows in its example" for route, name in never_longer(pairs)]
    for side, fewer, more in pairs:
        if more.status != 200 or more.queries.total() > fewer.queries.total():
            faults.append(f"{more.url}, {side}: {more.status}, {more.queries - fewer.queries}")
    assert not faults, "\n".join(faults)
    homes = [(a.text.count("<tr"), b.text.count("<tr")) for _, a, b in pairs if a.url == "/"]
    assert [more > fewer for fewer, more in homes] == [True, True]
    assert {answer.kind for answer in naming} >= {*SHOWN, "text/csv", "application/pdf"}


def never_longer(pairs):
    """The lists of which neither side saw some rows and then more, so that nothing was shown."""
    lengths = [
        ((fewer.route, name), 0 < rows < more.lists.get(name, 0))
        for _, fewer, more in pairs
        for name, rows in fewer.lists.items()
        if fewer.route not in BOUNDED
    ]
    return {key for key, _ in lengths} - {key for key, longer in lengths if longer}
