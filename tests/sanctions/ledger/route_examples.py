"""For tests/test_every_route.py: arguments that lead each route to something of plan A's."""

from portal.rulebooks.models import RulebookVersion
from sanctions.ledger.models import Estimate, Trial
from tests.sanctions.ledger import steps

STEPS = """detail approve decline accept dispute add-to-dispute decide payments cancel-payment
    reinvest refund lift remediation send-intent respond approve-relief decline-relief cms-notice
    messages"""


def examples(world):
    version = RulebookVersion.in_force(world.state)
    sanction = steps.approve(world, steps.other(world))
    letter = sanction.events.get(verb="assessed")
    estimate = Estimate.unscoped.create(
        plan=world.plan,
        rule="fine",
        period="2016Q3",
        rulebook=version,
        as_of=world.state.today(),
        stored={},
        running=False,
        ready=False,
        notable=True,
    )
    trial = Trial.unscoped.create(
        state=world.state,
        text=version.text,
        against=version,
        period="2016",
        by=world.member("reviewer"),
    )

    def each(row, names):
        return {name: {"pk": row.pk} for name in names.split()}

    return {
        **each(
            sanction,
            " ".join(
                ["sanction", "sanction-message", *(f"api-sanctions-{s}" for s in STEPS.split())]
            ),
        ),
        **each(sanction.assessment, "sanction-working"),
        **each(letter, "sanction-letter"),
        **each(estimate, "money-estimate api-estimates-detail"),
        **each(trial, "money-trial api-trials-detail"),
        **each(world.plan, "statement api-statements-detail"),
        **each(world.plan, "api-statements-pdf api-statements-xlsx"),
        "money-rules": {"pk": version.pk, "shared_with": "the state's plans"},
        "sanction-step": {"pk": sanction.pk, "name": "collect"},
        "api-sanctions-letter": {"pk": sanction.pk, "event": letter.pk},
    }
