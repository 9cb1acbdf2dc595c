import pytest

from tests.support.world import World


@pytest.fixture
def minnesota(db, clock):
    return World("minnesota")


@pytest.fixture
def maryland(db, clock):
    return World("maryland")
