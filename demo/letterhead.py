"""The letterhead of a synthetic state."""

from portal.accounts.models import State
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
