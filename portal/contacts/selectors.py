from dataclasses import dataclass

from portal.accounts.models import Membership, Plan
from portal.contacts.actions import may_edit
from portal.contacts.models import Contact, MailingAddress


@dataclass(frozen=True)
class Addressee:
    """To whom a letter goes. What the plan's profile does not give is empty."""

    name: str
    title: str
    organization: str
    address: tuple[str, ...]

    @property
    def lines(self) -> list[str]:
        """Return the inside address of a letter, one line at a time."""
        return [line for line in (self.name, self.title, self.organization, *self.address) if line]

    @property
    def missing(self) -> list[str]:
        wanted = {"an addressee": self.name, "a mailing address": self.address}
        return [words for words, given in wanted.items() if not given]


def addressee_of(plan: Plan) -> Addressee:
    contact = Contact.unscoped.filter(plan=plan, is_addressee=True).first()
    address = MailingAddress.unscoped.filter(plan=plan).first()
    return Addressee(
        name=contact.name if contact else "",
        title=contact.title if contact else "",
        organization=(address and address.legal_name) or plan.name,
        address=tuple(address.lines) if address else (),
    )


@dataclass(frozen=True)
class Directory:
    contacts: list[Contact]
    addressee: Addressee
    may_edit: bool


def directory_of(plan: Plan, membership: Membership) -> Directory:
    contacts = list(Contact.visible_to(membership).filter(plan=plan))
    return Directory(contacts, addressee_of(plan), may_edit(membership))
