from django.core.files.uploadedfile import SimpleUploadedFile

from tests.sanctions.reconciliation.story import ADJUSTMENTS, REPORTED, VARIANCES

JSON = "application/json"


def test_every_step_from_opening_a_cycle_to_the_amount_returned(story, clock):
    world = story.send_claims().world
    state, plan = world.api("reviewer"), world.api("compliance")

    def post(client, url, body=None, status=200):
        response = client.post(url, body or {}, JSON)
        assert response.status_code == status, response.content
        return response.json()

    opening = {"kind": "first_half", "year": 2021, "plans": ["a"]}
    post(plan, "/api/v1/worksheet-cycles/", opening, 403)
    cycle = (
        f"/api/v1/worksheet-cycles/{post(state, '/api/v1/worksheet-cycles/', opening, 201)['id']}/"
    )
    assert (
        state.patch(cycle, {"review_due": "2022-02-01"}, JSON).json()["review_due"] == "2022-02-01"
    )
    (listed,) = plan.get("/api/v1/worksheets/?status=cost_report&year=2021").json()["results"]
    url = f"/api/v1/worksheets/{listed['id']}/"
    assert plan.get(url).json()["table_a"] is None
    assert plan.get(f"{url}workbook/").status_code == 409
    post(state, f"{cycle}release/", status=409)

    rows = [
        {"category": k, "dollars": d, "units": u, "member_months": 6}
        for k, (d, u) in REPORTED.items()
    ]
    assert post(plan, f"{url}cost-report/", {"rows": rows}, 201)["rows"][0]["dollars"] == "10000.00"
    table = b"category,dollars,units,member_months\nOther,1,1,\n"
    refused = plan.post(f"{url}cost-report/", {"file": SimpleUploadedFile("c.csv", table)})
    assert refused.json()["detail"].startswith("c.csv, row 2, member_months")
    assert plan.get(f"{url}preview/").status_code == 403
    previewed = state.get(f"{url}preview/").json()
    post(state, f"{cycle}release/", status=202)
    world.finish()
    table_a = plan.get(url).json()["table_a"]
    assert table_a == previewed
    assert table_a[0]["dollars"] == {
        "encounter": "8000.00",
        "cost_report": "10000.00",
        "difference": "-2000.00",
        "ratio": "0.800000",
        "in_range": False,
    }
    assert len(plan.get(f"{url}claims/inpatient/").getvalue().splitlines()) == 3

    (document,) = plan.post(
        f"{url}documents/", {"documents": SimpleUploadedFile("a.txt", b"a")}
    ).json()
    responses = {key: {"explanation": "Why.", "documents": [document["id"]]} for key in VARIANCES}
    misspelled = plan.post(f"{url}draft/", {"encounter": {"other": {"dollars": 1}}}, JSON)
    assert misspelled.json()["errors"] == {
        "encounter": {"other": {"dollars": ["There is no such field."]}}
    }
    standing = plan.post(f"{url}draft/", ADJUSTMENTS | {"responses": responses}, JSON).json()[
        "standing"
    ]
    assert (standing["complete"], standing["at_stake"]["returned"]) == (True, "2000000.00")
    assert state.get(url).json()["standing"]["answers"]["responses"] == {}

    workbook = plan.get(f"{url}workbook/").content
    version = plan.post(f"{url}workbook/", {"file": SimpleUploadedFile("w.xlsx", workbook)}).json()
    assert (version["number"], version["answers"]) == (2, standing["answers"])
    original = f"/api/v1/worksheet-versions/{version['id']}/file/"
    assert state.get(original).status_code == 404
    post(state, f"{url}extend/", {"due": "2021-12-31", "reason": "Outage."})
    clock("2022-01-02")
    assert post(plan, f"{url}submit/", {"version": 2})["standing"]["days_late"] == 2
    assert state.get(original).getvalue() == workbook

    def decide(decision, *keys, client=state, status=200):
        decisions = [{"variance": key, "decision": decision, "comment": "Hm."} for key in keys]
        return post(client, f"{url}decisions/", {"decisions": decisions}, status)

    decide("accept", *VARIANCES, client=plan, status=403)
    decide("accept", *VARIANCES[:3])
    assert decide("ask", VARIANCES[3])["status"] == "questions"
    post(plan, f"{url}replies/", {"replies": {VARIANCES[3]: "Rebates."}})
    post(state, f"{url}complete/", status=409)
    decide("reject", VARIANCES[3])
    outcome = post(state, f"{url}complete/")["outcome"]

    assert (outcome["withheld"], outcome["returned"]) == ("2000000.00", "1425000.00")
    ratios = plan.get(f"/api/v1/worksheet-outcomes/{outcome['id']}/").json()["ratios"]
    assert [r["counted"] for r in ratios if r["key"] in VARIANCES] == ["1.000000"] * 3 + [
        "1.200000"
    ]
    story.term("premium", 200_000_000)
    assert post(state, f"{url}restate/")["outcome"]["returned"] == "2850000.00"
    assert post(state, f"{url}reopen/", {"reason": "Appeal."})["status"] == "submitted"
