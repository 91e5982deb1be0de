import pytest
from django.core.cache import cache

from tests.api.client import Api
from tests.api.stages import *  # noqa: F403
from tests.campaigns.stages import *  # noqa: F403


@pytest.fixture(autouse=True)
def _no_earlier_requests():
    """The clock is set back for each test, so the throttle would never forget one."""
    cache.clear()
    yield
    cache.clear()


@pytest.fixture
def api_of(lab):
    return lambda username: Api(lab.people[username])


@pytest.fixture
def api(api_of):
    """Ask for it after the stages: its token changes the trail that they are restored onto."""
    return api_of("technician")
