import pytest

from measures.studies.assessment import ELEMENTS, Entry, Reported, Service, assess

EVERY = [*ELEMENTS, "member"]
FILLING = {"procedure": "D2140", "tooth": "3", "surface": "MO", "units": "1.000", "charge": "90.00"}


def service(number="E1", **changes):
    given = {"date": "2016-03-01", "provider": "111", "procedure": "D1110"}
    return Service(control_number=number, **given | changes)


def encounter(*lines):
    number = lines[0].control_number
    return Reported(
        encounter=1,
        control_number=number,
        claim_id="C",
        member_name="",
        for_accuracy=True,
        lines=lines,
    )


def differences(*services, elements=EVERY, **entry):
    reported = [encounter(service(), service(**FILLING))]
    found = assess(reported, Entry(services=services, **entry), elements)
    return found.checked[0].differences


@pytest.mark.parametrize(
    ("change", "finding"),
    [
        ({"date": "2016-03-02"}, "Date of service: reported as 2016-03-01, and the record shows 2016-03-02."),
        ({"provider": "222"}, "Provider: reported as 111, and the record shows 222."),
        ({"procedure": "D2150"}, "Procedure: reported as D2140, and the record shows D2150."),
        ({"tooth": ""}, "Tooth: reported as 3, and the record shows none."),
        ({"surface": "O"}, "Surface: reported as MO, and the record shows O."),
        ({"units": "10"}, "Units: reported as 1, and the record shows 10."),
        ({"charge": "90.01"}, "Charge: reported as 90.00, and the record shows 90.01."),
    ],
)  # fmt: skip
def test_each_element_is_compared_unless_the_rulebook_leaves_it_out(change, finding):
    shown = service(), service(**FILLING | change)

    assert differences(*shown) == [finding]
    assert differences(*shown, elements=[e for e in EVERY if e not in change]) == []


def test_order_spelling_and_blank_charges_are_not_differences():
    filling = service(procedure=" d2140", tooth="03", surface="o, m", units="1")

    assert differences(filling, service()) == []


def test_a_service_on_only_one_side_is_an_accuracy_error():
    assert differences(service()) == ["Procedure D2140 was reported and is not in the record."]
    assert differences(service(), service(**FILLING), service("", procedure="D0120")) == [
        "Procedure D0120 is in the record and was not reported."
    ]
    assert differences() == ["The record does not show this encounter."]


def test_another_members_name_is_an_error():
    assert differences(service(), service(**FILLING), member_differs=True) == [
        "The member's name or number differs from the record."
    ]


def test_unreported_services_are_one_omission_for_each_date_and_provider():
    services = [
        service(),
        service("", provider="222"),
        service("", date="2016-05-01"),
        service("", date="2016-05-01", procedure="D0120"),
    ]

    found = assess([encounter(service())], Entry(services=services), EVERY)

    assert [len(visit) for visit in found.omitted] == [1, 2]
    assert found.checked[0].differences == []


def test_a_visit_reported_as_two_claims_needs_no_control_numbers():
    reported = [encounter(service()), encounter(service("E2", **FILLING))]

    found = assess(reported, Entry(services=[service("", **FILLING), service("")]), EVERY)

    assert [each.differences for each in found.checked] == [[], []]
