"""For tests/test_every_route.py."""

from portal.contacts import actions

ADDRESS = {"street": "1 Main St", "city": "Columbus", "state_code": "OH", "zip_code": "43215"}


def examples(world):
    by, plan = world.member("compliance"), world.plan
    contact = actions.save_contact(plan=plan, contact=None, by=by, name="Chief executive")
    address = actions.save_mailing_address(plan=plan, by=by, **ADDRESS)
    of_contact = (
        "plan-contact",
        "plan-contact-remove",
        "api-contacts-detail",
        "api-contacts-remove",
    )
    return {
        **{key: {"pk": plan.pk} for key in ("plan-contacts", "plan-contact-new", "plan-address")},
        **{key: {"pk": contact.pk} for key in of_contact},
        "api-mailing_addresses-detail": {"pk": address.pk},
    }
