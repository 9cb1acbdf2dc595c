"""nginx allows a large body on the routes that take files, and on no others."""

import re

import pytest

from tests.support import file_routes


def test_the_proxys_list_is_that_of_the_routes_that_take_files():
    written = file_routes.NGINX.read_text()

    assert written == file_routes.updated(written), "Run: python -m tests.support.file_routes"


@pytest.mark.parametrize(
    ("path", "is_large"),
    [
        ("/submissions/new/", True),
        ("/api/v1/submissions/", True),
        ("/api/v1/code-lists/", True),
        ("/api/v1/cases/12/messages/", True),
        ("/worksheets/12/reconcile/", True),
        ("/sanctions/12/dispute/", True),
        ("/confirm/", True),
        ("/", False),
        ("/accounts/login/", False),
        ("/submissions/", False),
        ("/submissions/new/more/", False),
        ("/api/v1/submissions/12/certify/", False),
    ],
)
def test_a_path_has_the_limit_that_it_needs(path, is_large):
    large = re.findall(r"location ~ (\S+)", file_routes.NGINX.read_text())

    assert any(re.search(pattern, path) for pattern in large) is is_large
