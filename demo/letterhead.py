"""The letterhead of a synthetic state, and where its letters go."""

from portal.accounts.models import Plan, State
from portal.contacts.models import Contact, MailingAddress
from portal.rulebooks.models import Letterhead


def add_letterhead(state: State) -> None:
    """Every detail is made up, and none is taken from the state's contract."""
    Letterhead.unscoped.create(
        state=state,
        address="Office of Managed Care\n100 Example Street, Suite 400",
        signer_name="Sample Signer",
        signer_title="Director of Managed Care",
        contact="the Office of Managed Care at 555-0100 or compliance@example.org",
        days_to_pay=45,
        paragraphs={
            "payment": "Unless your plan pays by electronic transfer before the due date, we will "
            "deduct the amount from its next capitation payment.",
            "payout": "We will add the amount to your plan's next capitation payment.",
            "appeal": "Any further review is governed by the disputes section of your contract.",
        },
    )


def add_addressee(plan: Plan) -> None:
    Contact.unscoped.create(
        plan=plan,
        name="Sample Officer",
        title="Chief Compliance Officer",
        email=f"compliance@{plan.code.lower()}.{plan.state.slug}.example",
        phone="555-0101",
        is_addressee=True,
    )
    MailingAddress.unscoped.create(
        plan=plan, street="200 Example Avenue", city="Anytown", state_code="ZZ", zip_code="00000"
    )
