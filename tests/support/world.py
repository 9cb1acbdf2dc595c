"""A state with plans A and B, driven through the product's own actions."""

import os
from datetime import date, datetime, time

from django.test import Client

from demo.synthetic import files
from measures.engine import runs, scoring
from portal import jobs
from portal.accounts import tokens
from portal.accounts.models import Plan
from portal.accounts.roles import PLAN_ROLES, Role
from portal.administration.actions import grant_role
from portal.jobs import schedule
from portal.periods import Period
from portal.reference_data import reference
from portal.reference_data.actions import receive_reference
from portal.rulebooks import loading
from portal.rulebooks.actions import create_state, publish_rulebook
from portal.rulebooks.models import RulebookVersion
from portal.submissions import actions, store
from portal.submissions.intake import processing
from portal.web.uploads import Upload

ROLES = {role.split("_")[1]: role for role in Role}


def span(
    member="M1",
    start="2016-01-01",
    end="",
    population="CFC",
    gender="F",
    plan="A",
    born="1990-01-01",
):
    return {
        "member_id": member,
        "plan": plan,
        "enrollment_start_date": start,
        "enrollment_end_date": end,
        "birth_date": born,
        "gender": gender,
        "population": population,
    }


class World:
    def __init__(self, rulebook, slug=""):
        self.state = create_state(rulebook=rulebook, slug=slug)
        self.plans = {
            code: Plan.unscoped.create(
                state=self.state,
                code=code,
                name=f"Plan {code} of {self.state.slug}",
                in_production=True,
            )
            for code in "AB"
        }
        self.plan = self.plans["A"]

    def member(self, role, plan="A", number=1):
        """`role` is administrator, reviewer, auditor, compliance, submitter or certifier."""
        at = self.plans[plan] if ROLES[role] in PLAN_ROLES else None
        email = f"{role}{number}@{at.code if at else 'state'}.{self.state.slug}.test".lower()
        return self.state.members.filter(person__email=email).first() or grant_role(
            email=email, name=role, role=ROLES[role], state=self.state, plan=at, by=None
        )

    def browser(self, role, plan="A", number=1):
        client = Client()
        client.force_login(self.member(role, plan, number).person)
        return client

    def api(self, role, plan="A", number=1):
        _, secret = tokens.issue(self.member(role, plan, number), "test", 36500)
        kind = Client
        if os.environ.get("API_STRICT"):
            from tests.support.api_schema import StrictClient as kind
        return kind(headers={"Authorization": f"Bearer {secret}"})

    def amend(self, change):
        """Publish a new rulebook version. `change` edits the YAML document in place."""
        document = loading.document_of(RulebookVersion.in_force(self.state).text)
        change(document)
        publish_rulebook(
            by=self.member("administrator"), text=loading.text_of(document), reason="test"
        )

    def load(self, kind, rows, name="", **options):
        content = rows if isinstance(rows, bytes) else files.table(rows)
        upload = Upload.of(name or f"{kind}.csv", content)
        source = receive_reference(state=self.state, kind=kind, upload=upload, by=None, **options)
        jobs.finish(lanes=[reference.lane_of(self.state.pk)])
        source.refresh_from_db()
        return source

    def enroll(self, *spans):
        """Each is a `span(...)`, or a member id for one that is enrolled from 2016 on."""
        source = self.load("enrollment", [span(s) if isinstance(s, str) else s for s in spans])
        assert source.status == "loaded", source.problems

    def upload(self, content, *, name="claims.csv", plan="A", received=None, by=None, **options):
        """With no `by` the file is history, and so counts without being certified."""
        at = received and datetime.combine(date.fromisoformat(received), time(12), self.state.zone)
        submission, _ = actions.receive(
            plan=self.plans[plan], upload=Upload.of(name, content), by=by, received_at=at, **options
        )
        jobs.finish(lanes=[processing.lane_of(submission.plan_id)])
        submission.refresh_from_db()
        return submission

    def submit(self, *claims, **options):
        """Send claims from tests.support.claims as one flat file."""
        return self.upload(files.table(row for rows in claims for row in rows), **options)

    def stored(self, query="FROM encounters ORDER BY encounter", plan="A"):
        with store.open_store(self.plans[plan]) as encounters:
            return encounters.warehouse.rows(query)

    def standings(self, plan="A"):
        return [(row["claim_id"], row["standing"]) for row in self.stored(plan=plan)]

    def run(self, period, as_of=None, plan="A"):
        day = date.fromisoformat(as_of) if as_of else self.state.today()
        return runs.run_scorecard(self.plans[plan], Period.parse(period), day)

    def result(self, measure, period, stratum="", *, as_of=None, plan="A"):
        card = scoring.card_of(Period.parse(period))
        return self.run(str(card), as_of, plan).results.get(
            measure=measure, period=period, stratum=stratum
        )

    def fraction(self, *arguments, **options):
        result = self.result(*arguments, **options)
        return result.numerator, result.denominator

    def finish(self):
        """Run every queued job: scorecards, e-mail and the rest."""
        jobs.finish()

    def new_day(self):
        """What a worker does on waking."""
        schedule.tick()
        jobs.finish()
