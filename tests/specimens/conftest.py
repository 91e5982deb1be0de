import pytest

from demo.gost32208 import LOCOMOTIVE, receive_batch


@pytest.fixture
def client(client_of):
    return client_of("technician")


@pytest.fixture
def batch(lab):
    """Batch 1 of the annex В spring: 240 pieces, of which 1-01 to 1-06 are registered."""
    return receive_batch(lab, LOCOMOTIVE, "1")
