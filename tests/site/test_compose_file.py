"""What can be said of docker-compose.yml without running anything."""

import re

import pytest

from tests.site.processes import SERVICES
from tests.system.server import ROOT


@pytest.mark.parametrize("service", SERVICES.values(), ids=SERVICES)
def test_a_service_is_watched_has_no_default_secret_and_is_closed_to_the_network(service):
    assert service["healthcheck"]["test"]
    assert all(port.startswith("127.0.0.1:") for port in service.get("ports", ()))
    for name, value in service.get("environment", {}).items():
        if re.search("PASS|KEY", name) and value is not None:
            assert re.fullmatch(r"\$\{\w+:(\?.*|-)}", value)


def test_every_setting_that_suits_a_container_is_passed_on():
    source = "".join(
        (ROOT / "lims" / name).read_text() for name in ("settings.py", "storage/bucket.py")
    )
    read = set(re.findall(r'"((?:RESSORA|AWS)_\w+)"', source))
    unsuited = {"RESSORA_DEBUG", "RESSORA_FILES", "RESSORA_TIME_STAMP_TRUST"}

    assert read - set(SERVICES["web"]["environment"]) == unsuited
