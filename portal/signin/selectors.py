from portal.accounts.models import Person
from portal.problems import BadInput


def person_with(email: str) -> Person:
    """Return the person whom an operator's command names."""
    person = Person.objects.filter(email=email.strip().lower()).first()
    if person is None:
        raise BadInput.at(email, "unknown_person", "Nobody has this e-mail address.")
    return person
