from datetime import timedelta

import pytest
from django.utils import timezone
from prometheus_client.parser import text_string_to_metric_families

from portal.jobs import schedule
from portal.jobs.models import Job

pytestmark = pytest.mark.django_db


def test_readiness_needs_the_file_store_but_not_redis(client, settings, tmp_path):
    ready = client.get("/readyz").json()
    assert ready == {"status": "ok", "database": "ok", "files": "ok", "scanner": "none"}

    settings.REDIS_URL = f"unix://{tmp_path}/absent.sock"
    degraded = client.get("/readyz")
    (tmp_path / "a-file").touch()
    settings.FILE_STORE = str(tmp_path / "a-file")
    unavailable = client.get("/readyz")

    assert (degraded.status_code, degraded.json()["status"]) == (200, "degraded")
    assert (unavailable.status_code, unavailable.json()["files"]) == (503, "down")


def test_metrics_are_off_with_no_token_and_need_it_once_there_is_one(client, settings):
    assert client.get("/metrics", headers={"Authorization": "Bearer "}).status_code == 404
    settings.METRICS_TOKEN = "right"
    for given, status in [("", 401), ("Bearer wröng", 401), ("Bearer right", 200)]:
        assert client.get("/metrics", headers={"Authorization": given}).status_code == status


def test_metrics_give_the_depth_of_the_queue_and_the_age_of_its_jobs(client, settings, clock):
    settings.METRICS_TOKEN = "right"
    schedule.start_days()
    clock("2016-12-31T18:02:00+00:00")
    for status, minutes in [("queued", 1), ("queued", 10), ("running", 5), ("done", 60)]:
        since = timezone.now() - timedelta(minutes=minutes)
        Job.objects.create(lane="intake:1", name="read", status=status, created_at=since)

    text = client.get("/metrics", headers={"Authorization": "Bearer right"}).text

    found = {
        (sample.name, *sorted(sample.labels.values())): sample.value
        for family in text_string_to_metric_families(text)
        for sample in family.samples
    }
    assert found == {
        ("planwatch_up", "database"): 1,
        ("planwatch_up", "files"): 1,
        ("planwatch_queue_depth",): 2,
        ("planwatch_jobs", "queued", "read"): 2,
        ("planwatch_jobs", "read", "running"): 1,
        # The clock runs on while the test does.
        ("planwatch_job_age_seconds", "queued", "read"): pytest.approx(600, abs=50),
        ("planwatch_job_age_seconds", "read", "running"): pytest.approx(300, abs=50),
        ("planwatch_schedule_age_seconds",): pytest.approx(120, abs=50),
    }


@pytest.mark.parametrize(
    ("scanner", "production", "expected"),
    [
        ([], True, ("degraded", "none")),
        (["true"], True, ("ok", "ok")),
        (["sh", "-c", "exit 2"], False, ("degraded", "down")),
        (["/no/such/scanner"], False, ("degraded", "down")),
    ],
)
def test_readiness_says_whether_there_is_a_scanner_that_answers(
    client, settings, scanner, production, expected
):
    settings.VIRUS_SCANNER, settings.PRODUCTION = scanner, production

    ready = client.get("/readyz")

    assert (ready.status_code, ready.json()["status"], ready.json()["scanner"]) == (200, *expected)


@pytest.mark.parametrize("host", ["10.1.2.3:8000", "[fd00::1]:8000", "web_1"])
def test_only_the_probes_answer_under_any_host(client, settings, host):
    settings.METRICS_TOKEN = "right"
    expected = {"/healthz": 200, "/readyz": 200, "/metrics": 401}
    expected |= dict.fromkeys(
        ["/", "/readyz/", "/healthz/../", "/accounts/reset/", "/api/v1/"], 400
    )

    found = {path: client.get(path, headers={"Host": host}).status_code for path in expected}

    assert found == expected
