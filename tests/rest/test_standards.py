from tests.rest.calls import Caller
from tests.support.claims import dental


def test_standards_are_adopted_only_as_they_were_proposed(ohio):
    def keep_dental(rulebook):
        only = {"volume.dental": rulebook["measures"]["volume.dental"]}
        rulebook.update(measures=only, studies={}, money={})

    ohio.amend(keep_dental)
    ohio.enroll("M1")
    ohio.submit(dental("M1", "2016-04-01"), dental("M1", "2016-07-01"))
    ohio.finish()
    admin, quarters = Caller(ohio, "administrator"), {"through": "2016Q3", "effective": "2017Q1"}

    proposal = admin.get("standards/proposal/")
    Caller(ohio, "compliance").get("standards/proposal/", 403)
    admin.post("standards/", 409, **quarters, fingerprint="stale")
    adopted = admin.post("standards/", 201, **quarters, fingerprint=proposal["fingerprint"])

    # One visit in three member months is 333 1/3 per thousand, and 0.7 of that is 233 1/3.
    derived = {each["population"]: each["standard"] for each in adopted["working"]["standards"]}
    assert (derived["CFC"], adopted["working"]["effective"]) == ("233.333", "2017-01-01")
