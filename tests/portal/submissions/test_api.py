import hashlib

from django.core.files.uploadedfile import SimpleUploadedFile

from tests.support.edi import office_visit, x837

CONTENT = x837(office_visit("A"), office_visit("B")).encode()


def post(client, **fields):
    return client.post(
        "/api/v1/submissions/", {"file": SimpleUploadedFile("july.837", CONTENT), **fields}
    )


def test_upload_is_safe_to_retry_and_gives_every_response(ohio):
    ohio.enroll("M1")
    client = ohio.api("submitter")

    first, while_queued = post(client), post(client)
    ohio.finish()
    afterwards = post(client)

    assert [each.status_code for each in (first, while_queued, afterwards)] == [201, 200, 200]
    found = afterwards.json()
    assert found["id"] == first.json()["id"]
    assert (found["accepted"], found["rejected"], found["counts"]) == (1, 1, False)
    assert found["causes"][0]["edit"] == "duplicate"
    assert client.get(found["downloads"]["999"]).getvalue().startswith(b"ISA")
    outcomes = client.get(found["downloads"]["outcomes"]).getvalue().decode().splitlines()
    assert [row.split(",")[::2] for row in outcomes[1:]] == [["A", "accepted"], ["B", "rejected"]]

    attestation = {"sha256": hashlib.sha256(CONTENT).hexdigest(), "title": "CFO"}
    url = f"/api/v1/submissions/{found['id']}/certify/"
    assert client.post(url, attestation).status_code == 403
    assert ohio.api("certifier").post(url, attestation).json()["counts"] is True
    assert ohio.api("certifier").post(url, attestation).status_code == 409


def test_errors_are_problem_documents(ohio):
    missing_file = ohio.api("submitter").post("/api/v1/submissions/", {})
    wrong_role, no_route = post(ohio.api("reviewer")), ohio.api("reviewer").get("/api/v1/nothing")

    for response, status in ((missing_file, 400), (wrong_role, 403), (no_route, 404)):
        assert response["Content-Type"] == "application/problem+json"
        assert (response.status_code, response.json()["status"]) == (status, status)
    assert "file" in missing_file.json()["errors"]


def test_lists_page_by_cursor_and_the_schema_is_public(ohio, client):
    api = ohio.api("reviewer")

    first = api.get("/api/v1/plans/?limit=1").json()
    second = api.get(first["next"]).json()

    assert [page["results"][0]["plan"] for page in (first, second)] == ["B", "A"]
    assert (set(second), second["next"]) == ({"next", "results"}, None)
    assert "/api/v1/scorecards/{id}/" in client.get("/api/v1/schema/").json()["paths"]
