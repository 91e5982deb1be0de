"""What can be said of docker-compose.yml without running anything."""

import re

import pytest

from tests.site.processes import SERVICES


@pytest.mark.parametrize("service", SERVICES.values(), ids=SERVICES)
def test_a_service_is_watched_has_no_default_secret_and_is_closed_to_the_network(service):
    assert service["healthcheck"]["test"]
    assert all(port.startswith("127.0.0.1:") for port in service.get("ports", ()))
    for name, value in service.get("environment", {}).items():
        if re.search("PASS|KEY", name):
            assert re.fullmatch(r"\$\{\w+:(\?.*|-)}", value)
