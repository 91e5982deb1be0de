"""One inspection of many springs, timed in this process. It prints its figures as JSON.

`benchmarks.large` runs this file under release 1 too, so it uses only what both releases have.
"""

import json
import os
import sys
import tempfile
from collections.abc import Callable
from datetime import UTC, datetime
from statistics import median
from typing import Any

from benchmarks.laboratory import seconds_for

HEIGHTS_MM = (379, 358, 337, 316, 295)


def _typical(action: Callable[[], object], times: int) -> float:
    action()
    return median(seconds_for(action) for _ in range(times))


def _call(send: Callable[..., Any], *arguments: object) -> Callable[[], None]:
    def call() -> None:
        if (status := send(*arguments).status_code) != 200:
            raise RuntimeError(f"{arguments[0]} answered {status}.")

    return call


def _inspect(laboratory: Any, client: Any, springs: int) -> dict[str, float]:
    from demo.tbt2211 import WAGON, Inspection

    play = Inspection(laboratory, WAGON, f"N{springs}", "delivery_of_each", size=springs)
    play.test("conditions")
    seconds = {"sheet": seconds_for(play.inspect)}
    play.test_the_rest()
    seconds["campaign"] = _typical(_call(client.get, play.campaign.get_absolute_url()), 5)
    seconds["home"] = _typical(_call(client.get, "/"), 5)
    seconds["issue"] = seconds_for(lambda: play.sign(protocol=play.submit()))
    play.campaign.refresh_from_db()
    if (outcome := (play.campaign.status, play.campaign.verdict)) != ("issued", "pass"):
        raise RuntimeError(f"The inspection ended as {outcome}.")
    return seconds


def _live_verdict(laboratory: Any, client: Any) -> float:
    from demo.gost32208 import LOCOMOTIVE, Trial

    trial = Trial(laboratory, LOCOMOTIVE, "1")
    trial.sizes(0)
    address = f"/campaigns/{trial.campaign.pk}/steps/tarring-{trial.specimens[0].pk}/preview/"
    typed = {"steps.load_kn": [16, 32, 48, 64, 80], "steps.height_mm": HEIGHTS_MM}
    return _typical(_call(client.post, address, typed), 30)


def main(sizes: list[int]) -> dict[str, Any]:
    import django
    from django.conf import settings
    from django.core.management import call_command
    from django.test import Client

    django.setup()
    from demo.laboratory import found_laboratory

    call_command("migrate", verbosity=0, skip_checks=True)
    settings.ALLOWED_HOSTS.append("testserver")
    laboratory, client = found_laboratory(datetime.now(UTC).date(), is_demo=False), Client()
    client.force_login(laboratory.people["technician"])
    # A server that has been running has loaded its libraries and fonts.
    _inspect(laboratory, client, 2)
    figures: dict[str, Any] = {"live": _live_verdict(laboratory, client)}
    return figures | {str(springs): _inspect(laboratory, client, springs) for springs in sizes}


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as data:
        os.environ |= {"RESSORA_DATA": data, "DJANGO_SETTINGS_MODULE": "lims.settings"}
        json.dump(main(list(map(int, sys.argv[1:]))), sys.stdout)
