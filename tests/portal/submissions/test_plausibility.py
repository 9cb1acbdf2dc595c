"""The edits on codes and on unlikely claims, on both sides of each boundary, and `is_valid`."""

import io
import zipfile

import pytest

from measures.engine import scoring
from measures.engine.inputs import Inputs
from portal import storage
from portal.rulebooks import corrections, documents, loading
from portal.submissions.adjudication.plausibility_edits import ON_CLAIMS, ON_CODES
from portal.submissions.intake.folders import load_folder
from portal.warehouse import open_warehouse
from tests.support.claims import facility, prescription, visit, voiding
from tests.support.world import World, span

OWN = (*ON_CODES, *ON_CLAIMS)
RECEIVED = "2016-11-01"
# By claim id: the claim, and the edits that it should fail. Members are born on January 1, 1990.
# fmt: off
CLAIMS = {
    "sound": (visit, {"dx": ["J06.9"], "place_of_service_code": "11", "carc": "CO-45"}, ""),
    "invented diagnosis": (visit, {"dx": ["I10", "ZZZ99"]}, "impossible_code"),
    "invented procedure": (visit, {"code": "ZZZZZ"}, "impossible_code"),
    "invented place": (visit, {"place_of_service_code": "98"}, "impossible_code"),
    "invented reason": (visit, {"carc": "999"}, "impossible_code"),
    "invented revenue": (facility, {"revenue": "9999"}, "impossible_code"),
    "invented surgery": (facility, {"px": ["ZZZZZZZ"]}, "impossible_code"),
    "invented drug": (prescription, {"ndc": "99999999999"}, "impossible_code"),
    "HIPPS code": (facility, {"revenue": "0022", "hcpcs_code": "RUX10"}, ""),
    "40 years off": (visit, {"birth_date": "1950-01-01"}, "birth_date_mismatch"),
    "366 days off": (visit, {"birth_date": "1991-01-02"}, ""),
    "367 days off": (visit, {"birth_date": "1991-01-03"}, "birth_date_mismatch"),
    "99,999 on 100": (visit, {"charge_amount": "100", "paid_amount": "99999"}, "payment_over_charge"),
    "500 over": (visit, {"charge_amount": "10", "paid_amount": "510"}, ""),
    "500.01 over": (visit, {"charge_amount": "10", "paid_amount": "510.01"}, "payment_over_charge"),
    "five times": (visit, {"charge_amount": "1000", "paid_amount": "5000"}, ""),
    "paid the day before": (visit, {"paid_date": "2016-07-09"}, "payment_before_service"),
    "paid that day": (visit, {"paid_date": "2016-07-10"}, ""),
    "paid in a week": (visit, {"paid_date": "2016-11-08"}, ""),
    "paid in 8 days": (visit, {"paid_date": "2016-11-09"}, "payment_in_future"),
    "left early": (facility, {"admission_date": "2016-07-10", "discharge_date": "2016-07-09",
                              "claim_end_date": "2016-07-10"}, "stay_dates_conflict"),
    "left that day": (facility, {"admission_date": "2016-07-10", "discharge_date": "2016-07-10"}, ""),
    "ICD-9 too late": (visit, {"served": "2015-10-01", "dx": ["4019"], "diagnosis_code_type": "9"},
                       "wrong_icd_version"),
    "ICD-9": (visit, {"served": "2015-09-30", "dx": ["4019"]}, ""),
    "ICD-10 too soon": (visit, {"served": "2015-09-30", "dx": ["I10"], "diagnosis_code_type": "10"},
                        "wrong_icd_version"),
    "across the change": (facility, {"served": "2015-09-30", "claim_end_date": "2015-10-02",
                                     "dx": ["I10"]}, ""),
    "adult newborn": (facility, {"dx": ["Z38.00"]}, "diagnosis_age_conflict"),
    "mother": (facility, {"dx": ["O80"]}, ""),
    "baby gives birth": (facility, {"member": "BABY", "served": "2016-07-11", "dx": ["O80"]},
                         "diagnosis_age_conflict"),
    "newborn": (facility, {"member": "BABY", "served": "2016-07-11", "dx": ["Z38.00"]}, ""),
    "not yet born": (visit, {"member": "BABY"}, "service_before_birth"),
    "three visits": (visit, {"service_unit_quantity": "3"}, ""),
    "four visits": (visit, {"service_unit_quantity": "4"}, "quantity_too_high"),
    "a year's supply": (prescription, {"days_supply": "366"}, ""),
    "more than that": (prescription, {"days_supply": "367"}, "quantity_too_high"),
    "void": (visit, {"code": "ZZZZZ", "paid_date": "2016-07-09", **voiding("sound")}, ""),
}
# fmt: on


def send(world, claims):
    """Send each claim for a member of its own, so that none repeats another."""
    members = (span(f"M{n}", "2015-01-01") for n in range(len(claims)))
    world.enroll(*members, span("BABY", born="2016-07-11"))
    rows = [
        make(**{"member": f"M{0 if name == 'void' else n}", "id": name} | given)
        for n, (name, (make, given, *_)) in enumerate(claims.items())
    ]
    return world.submit(*rows, received=RECEIVED)


def faults_in(submission, edits):
    with open_warehouse() as warehouse:
        warehouse.view("edits", [storage.path_of(submission.edits_file)])
        rows = warehouse.rows("SELECT claim_id, edit, message FROM edits")
    return [row for row in rows if row["edit"] in edits]


def test_each_edit_fails_only_its_own_claims_once_it_is_critical(ohio, subtests):
    def make_critical(book):
        for key in OWN:
            book["edits"][key] = book["edits"][key] | {"severity": "critical"}

    ohio.amend(make_critical)

    sent = send(ohio, CLAIMS)

    said = {row["claim_id"]: row["message"] for row in faults_in(sent, OWN)}
    assert all(said.values())
    assert said["99,999 on 100"] == "The plan paid 99999.00 on a charge of 100.00."
    failed = {row["claim_id"]: " ".join(row["failed_edits"] or ()) for row in ohio.stored()}
    for name, (*_, expected) in CLAIMS.items():
        with subtests.test(name):
            assert failed[name] == expected


@pytest.mark.parametrize("key", loading.shipped_keys())
def test_every_shipped_rulebook_has_them_as_notes_and_an_older_one_is_offered_them(key):
    text = loading.read_text(key)
    older = documents.read(text)
    older["edits"] = {name: rule for name, rule in older["edits"].items() if name not in OWN}
    older = {part: rules for part, rules in older.items() if rules}

    (offer,) = corrections.open_in(documents.written(older)).values()
    offer.settle(older, take=True)

    for rules in (loading.parse(text), loading.parse(documents.written(older))):
        assert {rules.edits[name].severity for name in OWN} == {"informational"}


def ratio(numerator, rows="encounters"):
    keys = {"kind": "ratio", "source": "Invented", "period": "year", "definition": "Codes."}
    return keys | {"title": numerator, "rows": rows, "numerator": numerator}


def with_validity(book):
    book["measures"] = {
        "diagnoses": ratio("is_valid(diagnosis_code)"),
        "procedures": ratio("not is_valid(hcpcs_code)", "lines"),
        "reasons": ratio("not is_valid(carc)"),
    }
    for part in ("money", "studies", "standard_setting"):
        book.pop(part, None)
    book["edits"]["own"] = {
        "severity": "informational",
        "source": "Invented",
        "fails_when": "not is_valid(diagnosis_code)",
        "message": "A diagnosis is not valid.",
    }


# I16.0 began with the edition of October 2016, in which K85.9 became a heading.
DATED = {
    "old code in time": (visit, {"served": "2016-09-30", "dx": ["K85.9"]}),
    "old code too late": (visit, {"served": "2016-10-01", "dx": ["I10", "K85.9"]}),
    "new code too soon": (visit, {"served": "2016-09-30", "dx": ["I16.0"]}),
    "discharged in time": (
        facility,
        {"served": "2016-09-28", "claim_end_date": "2016-10-01", "dx": ["I16.0"]},
    ),
    "before any edition": (visit, {"served": "2016-01-31", "dx": ["I16.0"]}),
    "listed drug": (visit, {"code": "J1100", "dx": ["I10"]}),
    "unlisted drug": (visit, {"code": "J9998", "dx": ["I10"]}),
    "paid before its stop": (visit, {"carc": "25", "paid_date": "2016-07-31"}),
    "paid after its stop": (visit, {"carc": "45 25", "paid_date": "2016-08-01"}),
}


def test_edits_and_measures_judge_by_the_edition_of_the_day_and_a_run_keeps_its_lists(
    ohio, tmp_path
):
    ohio.amend(with_validity)
    rows = [
        *(("icd10_diagnosis", code, "2016-02-01", "") for code in ("I10", "K859")),
        *(("icd10_diagnosis", code, "2016-10-01", "") for code in ("I10", "I160", "K859", "K8590")),
        ("hcpcs", "J1100", "2016-01-01", ""),
        ("adjustment_reason", "45", "2016-01-01", ""),
        ("adjustment_reason", "25", "2016-01-01", "2016-07-31"),
    ]
    columns = ("code_list", "code", "edition_first_day", "end")
    ohio.load("code_lists", [dict(zip(columns, row, strict=True)) for row in rows])

    sent = send(ohio, DATED)

    noted = {row["claim_id"]: row["message"] for row in faults_in(sent, ["code_not_valid"])}
    assert noted.keys() == {
        "old code too late",
        "new code too soon",
        "unlisted drug",
        "paid after its stop",
    }
    assert noted["old code too late"].startswith('The diagnosis "K859" is a heading in the state')
    assert {
        (row["claim_id"], row["edit"]) for row in faults_in(sent, ["own", "edit_not_applied"])
    } == {
        ("old code too late", "own"),
        ("new code too soon", "own"),
        ("before any edition", "edit_not_applied"),
    }
    run = ohio.run("2016", RECEIVED)
    results = {result.measure: result for result in run.results.all()}
    counts = {key: result.numerator for key, result in results.items()}
    assert counts == {"diagnoses": 5, "procedures": 1, "reasons": 1}
    assert (
        "ICD-10-CM diagnoses (covers only Feb 1, 2016 to Sep 30, 2017)" in results["diagnoses"].note
    )
    assert results["procedures"].note.endswith("counts as valid: CPT (no list).")
    assert not results["reasons"].note

    answer = ohio.browser("compliance").get(f"/scorecards/{run.scorecard_id}/folder/")
    zipfile.ZipFile(io.BytesIO(b"".join(answer.streaming_content))).extractall(tmp_path)
    elsewhere = World("ohio", slug="elsewhere")
    elsewhere.amend(with_validity)
    load_folder(next(tmp_path.glob("scorecard-*")), elsewhere.state, run.as_of)
    assert {r.measure: r.numerator for r in elsewhere.run("2016", RECEIVED).results.all()} == counts

    ohio.load(
        "code_lists",
        [{"code": "J9998", "start": "2016-01-01"}, {"code": "J1100", "start": "2016-01-01"}],
        name="hcpcs.csv",
    )
    assert ohio.result("procedures", "2016", as_of=RECEIVED).numerator == 0
    inputs, card = Inputs.model_validate(run.inputs), run.scorecard.span
    again, _ = scoring.compute_run(card, inputs, run.rulebook.rules, ohio.state.pk)
    assert {result.measure: result.numerator for result in again} == counts
