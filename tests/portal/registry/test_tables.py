"""Slips in the smaller reference tables, which would otherwise load without a word."""


def said(source):
    return source.status, [(p["where"].split(", ", 1)[1], p["message"]) for p in source.problems]


def test_an_npi_that_is_not_ten_digits_loads_with_a_note(ohio):
    npis = ["1234567893", "123456789", "", "NPI 1245319599"]
    rows = [{"npi": npi, "medicaid_id": f"700000{n}"} for n, npi in enumerate(npis)]

    status, [(where, message)] = said(ohio.load("providers", rows))

    assert (status, where) == ("loaded", "row 3, npi")
    assert message.startswith('"123456789" is not an NPI') and message.endswith("this: 2.")


def test_a_measure_that_is_nearly_a_key_gets_a_note_and_another_rules_row_none(ohio):
    names = ["Timeliness", "timelines", "minimum_volume.dental", "something else"]
    rows = [{"plan": "A", "period": "2016", "measure": name, "value": 1} for name in names]

    assert said(ohio.load("reported", rows)) == (
        "loaded",
        [("row 3, measure", '"timelines" is no measure\'s key. Did you mean timeliness?')],
    )


def test_a_stray_line_makes_no_plan_and_a_name_stays_on_one_line(ohio):
    table = b'plan,name\nC,"Cedar\nHealth"\n'

    status, [(_, message)] = said(ohio.load("plans", table + b"***\n"))
    assert (status, message) == ("refused", '"***" is not a code. It has no letter or digit.')

    ohio.load("plans", table)
    assert ohio.state.plans.get(code="C").name == "Cedar Health"
