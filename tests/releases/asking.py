"""Ask an installation's API the same questions under any release."""

from django.test import Client

NOW = "2016-12-31T18:00:00+00:00"


def answers(token, paths):
    client, found = Client(headers={"Authorization": f"Bearer {token}"}), {}
    for path in paths:
        response = client.get(path)
        assert response.status_code == 200, (path, response.status_code)
        is_json = response["Content-Type"] == "application/json"
        found[path] = response.json() if is_json else response.getvalue().decode()
    return found
