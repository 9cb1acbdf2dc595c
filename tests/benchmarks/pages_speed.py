"""Pages, API lists and drill-downs: python -m tests.benchmarks.pages_speed [SIZE] [pages|rows]

SIZE is the share of the full size (50 plans; an Ohio quarter of 11 million encounters) and is 1
unless given. With CPU=1 it counts this process's CPU time, which other programs disturb less.
"""

import math
import os
import sys
import time
from collections import defaultdict

import time_machine

from tests.benchmarks import harness, measures_speed
from tests.benchmarks.harness import report

PLANS, ROUNDS = 50, 20
# Of the empty page, in each round.
EMPTY_TIMES = 10
RULEBOOKS = ["ohio", "new-york", "oregon", "minnesota", "maryland"]
clock = time.process_time if os.environ.get("CPU") else time.perf_counter


def add_empty_page():
    """The frame of every page, behind the same sign-in, with nothing in it."""
    from django.conf import settings
    from django.shortcuts import render
    from django.urls import clear_url_caches, path

    from portal import urls

    urls.urlpatterns.insert(0, path("empty/", lambda r: render(r, "base.html"), name="empty"))
    clear_url_caches()
    # Tests have WhiteNoise search the disk at each request, which would slow the empty page.
    settings.WHITENOISE_AUTOREFRESH = False
    settings.API_REQUESTS_A_MINUTE = 10**9
    settings.ALLOWED_HOSTS.append("testserver")


def seconds_for(client, url):
    started = clock()
    response = client.get(url)
    taken = clock() - started
    assert response.status_code == 200, (url, response.status_code)
    return taken


def fill_state(rulebook, plans):
    from portal.accounts.models import Plan
    from tests.benchmarks import five_years
    from tests.support.world import World
    from tests.test_every_route import examples_in

    world = World(rulebook)
    if rulebook == "ohio":
        # One of everything that the API lists, for every plan.
        world.enroll("M1")
        examples_in(world)
        five_years.copy_plan(world.plan, plans - world.state.plans.count())
        five_years.add_files(world)
    for number in range(world.state.plans.count(), plans):
        Plan.unscoped.create(state=world.state, code=f"P{number}", name=f"Health Plan {number:02}")
    five_years.add_history(world)
    return world


def requests_of(world):
    """Each by its name. The people are new, so that they hold no copied role."""
    from measures.models import Scorecard
    from portal.web.api import COLLECTIONS
    from tests.support.world import ROLES

    slug = world.state.slug
    browsers = {role: world.browser(role, number=9) for role in ROLES}
    # A vendor is sent on to a page of its own.
    roles = sorted(ROLES.keys() - {"vendor"}) if slug == "ohio" else ["administrator", "compliance"]
    asked = {f"Home, {slug}, {role}": (browsers[role], "/") for role in roles}
    cards = Scorecard.unscoped.filter(plan=world.plan, period__in=["2016", "2016Q3"])
    for card in cards:
        role = "compliance" if card.span.cadence == "year" else "reviewer"
        asked[f"Scorecard, {slug}, {card.period}"] = browsers[role], card.get_absolute_url()
    if slug == "ohio":
        asked["List of scorecards, ohio"] = browsers["reviewer"], "/scorecards/"
        programs = [
            world.api(role, number=9) for role in ("reviewer", "administrator", "compliance")
        ]
        for name in sorted(COLLECTIONS):
            url = f"/api/v1/{name}/"
            if program := next((p for p in programs if p.get(url).status_code == 200), None):
                asked[f"API, {name}"] = program, url
            else:
                print(f"Not timed, since it lists nothing unless it is given more: {url}")
    return asked


def percentile_95(times):
    return sorted(times)[math.ceil(len(times) * 0.95) - 1]


def pages(size):
    from portal.management.commands import serve

    worlds = [fill_state(rulebook, max(round(PLANS * size), 3)) for rulebook in RULEBOOKS]
    asked = {name: each for world in worlds for name, each in requests_of(world).items()}
    visitor, times, empty = worlds[0].browser("reviewer", number=9), defaultdict(list), []
    serve.settle()
    for client, url in [(visitor, "/empty/"), *asked.values()]:
        seconds_for(client, url)  # the first request of each compiles its templates
    for _ in range(ROUNDS):
        empty += [seconds_for(visitor, "/empty/") for _ in range(EMPTY_TIMES)]
        for name, (client, url) in asked.items():
            times[name].append(seconds_for(client, url))
    print(f"An empty signed-in page, 95th percentile: {percentile_95(empty) * 1000:.1f} ms")
    for name, taken in times.items():
        ratio = percentile_95(taken) / percentile_95(empty)
        report(f"{name}: p95 over the empty page's", f"{ratio:.1f}", "10 or less", ratio <= 10)


def drill_downs(size):
    """Every table behind every result of the largest plan, each at its first view."""
    from measures.engine import first_pages

    world = measures_speed.fill(measures_speed.seed_world(), size, plans="A")
    run = world.run(measures_speed.QUARTER, str(measures_speed.AS_OF))
    reviewer, slowest = world.browser("reviewer"), defaultdict(float)
    results = list(run.results.all())
    seconds_for(reviewer, results[-1].get_absolute_url())
    for result in results:
        for key in [page.table.key for page in first_pages.of_result(result) or []] or [""]:
            taken = seconds_for(reviewer, f"{result.get_absolute_url()}?rows={key}")
            slowest[result.measure] = max(slowest[result.measure], taken)
    for measure, taken in slowest.items():
        report(f"Drill-down, {measure}: slowest, seconds", f"{taken:.2f}", "1 or less", taken <= 1)
    largest = max((r for r in results if r.measure == "volume.pharmacy"), key=lambda r: r.numerator)
    first, later = (
        seconds_for(reviewer, f"{largest.get_absolute_url()}?{query}")
        for query in ("sort=member", "sort=-member&page=3")
    )
    print(f"Sorting {largest.numerator:,} rows: {first:.1f} s at first, then {later:.1f} s")


def main(size=1.0, *parts):
    harness.start()
    add_empty_page()
    with time_machine.travel("2016-12-31T18:00:00+00:00"):
        for part in parts or ("pages", "rows"):
            {"pages": pages, "rows": drill_downs}[part](float(size))


if __name__ == "__main__":
    main(*sys.argv[1:])
