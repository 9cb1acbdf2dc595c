from typing import Any

from django.db import transaction

from portal.accounts.models import Membership, Plan
from portal.accounts.roles import Permission
from portal.activity import audit
from portal.contacts.models import Contact, MailingAddress
from portal.problems import Conflict


def may_edit(membership: Membership) -> bool:
    return bool({Permission.MANAGE_PEOPLE, Permission.REVIEW_CASES} & set(membership.can))


def require_editor(membership: Membership, plan: Plan) -> None:
    """Whoever manages people may edit contacts, and so may the reviewers who write the letters."""
    reviews = Permission.REVIEW_CASES in membership.can
    membership.require(Permission.REVIEW_CASES if reviews else Permission.MANAGE_PEOPLE, plan)


@transaction.atomic
def save_contact(*, plan: Plan, contact: Contact | None, by: Membership, **fields: Any) -> Contact:
    """Change a contact, or add one if `contact` is None. A new addressee replaces the last."""
    require_editor(by, plan)
    plan.locked()
    verb = "contact.changed" if contact else "contact.added"
    saved = Contact(plan=plan)
    if contact:
        saved = _still_there(contact, plan)
    for name, value in fields.items():
        setattr(saved, name, value)
    if saved.is_addressee:
        Contact.unscoped.filter(plan=plan).exclude(pk=saved.pk).update(is_addressee=False)
    saved.save()
    audit.record(verb, by=by, about=saved, addressee=saved.is_addressee)
    return saved


@transaction.atomic
def remove_contact(*, contact: Contact, by: Membership) -> None:
    require_editor(by, contact.plan)
    contact = _still_there(contact, contact.plan.locked())
    audit.record("contact.removed", by=by, about=contact, addressee=contact.is_addressee)
    contact.delete()


def _still_there(contact: Contact, plan: Plan) -> Contact:
    if found := Contact.unscoped.filter(pk=contact.pk, plan=plan).first():
        return found
    raise Conflict("Someone has removed this contact.")


@transaction.atomic
def save_mailing_address(*, plan: Plan, by: Membership, **fields: str) -> MailingAddress:
    """Letters that were already sent keep the address that they had."""
    require_editor(by, plan)
    whole = {"legal_name": "", "suite": ""} | fields
    whole["state_code"] = whole["state_code"].upper()
    address, _ = MailingAddress.unscoped.update_or_create(plan=plan.locked(), defaults=whole)
    audit.record("mailing_address.changed", by=by, about=address)
    return address
