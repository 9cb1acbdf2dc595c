"""For tests/test_every_route.py. A draft's routes name a rule of the asker's own state."""

from decimal import Decimal

from portal.administration.actions import enter_term
from portal.periods import Period


def examples(world):
    term = enter_term(
        plan=world.plan,
        term="premium",
        period=Period.parse("2016"),
        value=Decimal(1),
        by=world.member("administrator"),
    )
    person = {"pk": world.member("submitter").pk}
    version = {"pk": world.state.rulebooks.first().pk, "shared_with": "the state's plans"}
    rules = {
        "section": {"slug": "measures"},
        "new-money": {"kind": "fine"},
        "example": {"name": "11-enrollment-freeze"},
        "edit-part": {"part": "intake"},
        "edit": {"part": "measures", "key": "volume.dental"},
        "remove": {"part": "measures", "key": "volume.dental"},
        "standard": {"key": "volume.dental"},
        "criterion": {"key": "dental"},
        "codes": {"key": next(iter(world.state.rulebooks.first().rules.code_sets))},
    }
    return {
        "plan-terms": {"pk": world.plan.pk},
        "second-factor-reset": person,
        "api-terms-detail": {"pk": term.pk},
        **dict.fromkeys(
            ("role-invite", "role-approve", "api-people-detail", "api-people-remove"), person
        ),
        **dict.fromkeys(
            ("rulebook-version", "rulebook-assumptions", "api-rulebook_versions-detail"), version
        ),
        "rulebook-section": version | {"slug": "measures"},
        **{
            f"rulebook-draft-{n}": given | {"shared_with": "everyone"} for n, given in rules.items()
        },
    }
