"""The API as one role, for tests that mostly expect success."""

from django.core.files.uploadedfile import SimpleUploadedFile


class Caller:
    def __init__(self, world, role, plan="A"):
        self.client = world.api(role, plan)

    def _answer(self, response, status):
        assert response.status_code == status, response.content
        return response.json() if "json" in response["Content-Type"] else response.getvalue()

    def get(self, path, status=200):
        return self._answer(self.client.get(f"/api/v1/{path}"), status)

    def rows(self, path, field="id"):
        return [row[field] for row in self.get(path)["results"]]

    def post(self, path, status=200, method="post", **body):
        url = path if "://" in path else f"/api/v1/{path}"
        return self._answer(getattr(self.client, method)(url, body, "application/json"), status)

    def upload(self, path, status=200, **parts):
        """A part given as (name, content) is a file."""
        parts = {k: SimpleUploadedFile(*v) if isinstance(v, tuple) else v for k, v in parts.items()}
        return self._answer(self.client.post(f"/api/v1/{path}", parts), status)
