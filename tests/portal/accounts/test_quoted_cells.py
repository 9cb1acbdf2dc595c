"""A file's problems quote its cells, so showing them is a view of patient data."""

from portal.activity.models import AuditEvent
from portal.reference_data.models import ReferenceFile

SECRET = "DOE-JANE"
REFUSED = f"member_id,plan,enrollment_start_date\nM1,A,{SECRET}\n".encode()
PROBLEM = {"code": "bad", "where": "row 2", "message": f'"{SECRET}" is no date.', "fatal": True}


def looks_during(client, url):
    before = list(AuditEvent.unscoped.values_list("pk", flat=True))
    response = client.get(url)
    assert response.status_code == 200
    assert "pdf" in response["Content-Type"] or SECRET in response.text
    return [e.about_id for e in AuditEvent.unscoped.exclude(pk__in=before) if e.member_level]


def test_each_view_of_a_refused_file_is_recorded(ohio, subtests):
    source, sent = ohio.load("enrollment", REFUSED), ohio.upload(b"no claims in this")
    type(sent).unscoped.update(problems=[PROBLEM])
    browser, api = ohio.browser("reviewer"), ohio.api("reviewer")

    for client, url, about in [
        (browser, f"/submissions/{sent.pk}/", sent),
        (browser, f"/submissions/{sent.pk}/downloads/receipt/", sent),
        (api, f"/api/v1/submissions/{sent.pk}/", sent),
        (api, "/api/v1/submissions/", sent),
        (browser, f"/reference/{source.pk}/", source),
        (api, f"/api/v1/reference-files/{source.pk}/", source),
        (api, "/api/v1/reference-files/", source),
    ]:
        with subtests.test(url):
            assert looks_during(client, url) == [about.pk]

    ReferenceFile.unscoped.update(problems=[])
    events = AuditEvent.unscoped.count()
    browser.get(f"/reference/{source.pk}/"), api.get("/api/v1/reference-files/")
    assert AuditEvent.unscoped.count() == events
