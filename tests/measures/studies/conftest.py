import csv
import io

import pytest


@pytest.fixture
def rows_at():
    def download(client, url):
        text = b"".join(client.get(url).streaming_content).decode()
        return list(csv.DictReader(io.StringIO(text)))

    return download
