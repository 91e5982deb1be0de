"""Real servers on loopback, and their callers. It prints its figures as JSON.

`benchmarks.servers` runs this file under release 1 too, so it uses only what both releases have.
"""

import json
import os
import random
import socket
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress
from datetime import UTC, datetime
from http.client import HTTPConnection
from importlib import import_module
from io import BytesIO
from itertools import count
from typing import Any
from wsgiref.util import setup_testing_defaults

from benchmarks.laboratory import own_database, percentile_95, seconds_for

POSTS = 500
# As in docker-compose.yml.
PROCESSES = 4
THINKING_S = (2, 8)
CSRF_TOKEN = "a" * 32
REPORTS = "/api/v1/rig/reports/"


def _free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return int(probe.getsockname()[1])


@contextmanager
def _running(*command: object, **environment: str) -> Iterator[subprocess.Popen[bytes]]:
    environment |= {"DJANGO_SETTINGS_MODULE": "lims.settings"}
    quiet = subprocess.DEVNULL
    with subprocess.Popen(
        list(map(str, command)), env=os.environ | environment, stdout=quiet, stderr=quiet
    ) as process:
        try:
            yield process
        finally:
            process.terminate()


class Caller:
    """One connection, which notes how long each answer took."""

    def __init__(self, port: int, **headers: str) -> None:
        self.port, self.headers = port, headers
        self.seconds: list[float] = []
        self.errors = 0

    def call(self, path: str, body: object = None) -> bool:
        start, is_form = time.perf_counter(), isinstance(body, str)
        kind = "application/x-www-form-urlencoded" if is_form else "application/json"
        content = body if body is None or isinstance(body, str) else json.dumps(body)
        connection, is_good = HTTPConnection("127.0.0.1", self.port, timeout=60), False
        with suppress(OSError):
            headers = self.headers | {"Content-Type": kind}
            connection.request("POST" if content else "GET", path, content, headers)
            response = connection.getresponse()
            is_good = response.read() is not None and response.status < 300
        connection.close()
        self.seconds.append(time.perf_counter() - start)
        self.errors += not is_good
        return is_good


def _wait_for(condition: Callable[[], object]) -> None:
    deadline = time.monotonic() + 120
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError
        time.sleep(0.005)


class Technician(Caller):
    """Signed in, with a campaign of their own."""

    def __init__(self, laboratory: Any, number: int) -> None:
        from django.test import Client

        from demo.gost32208 import LOCOMOTIVE, Trial

        client = Client()
        client.force_login(laboratory.people["technician"])
        cookie = f"sessionid={client.cookies['sessionid'].value}; csrftoken={CSRF_TOKEN}"
        super().__init__(0, Cookie=cookie, **{"X-CSRFToken": CSRF_TOKEN})
        trial = Trial(laboratory, LOCOMOTIVE, str(number))
        trial.sizes(0)
        self.campaign, self.specimen, self.saved = trial.campaign, trial.specimens[0], 0
        self.instruments = {key: laboratory.equipment[key].pk for key in ("press", "height_gauge")}

    def save(self) -> None:
        heights = (379, 358, 337, 316, 295 + self.saved / 100)
        steps = [{"load_kn": 16 * n, "height_mm": mm} for n, mm in enumerate(heights, start=1)]
        given = {"campaign": self.campaign.pk, "step": "tarring", "specimen": self.specimen.pk}
        given |= {"based_on": self.saved, "reason": "Read again", "readings": {"steps": steps}}
        given |= {"instruments": self.instruments, "measured_on": str(datetime.now(UTC).date())}
        self.saved += self.call("/api/v1/measurements/", given)

    def work(self, until: float) -> None:
        chance, own = random.Random(self.campaign.pk), f"/campaigns/{self.campaign.pk}/"
        preview = f"{own}steps/tarring-{self.specimen.pk}/preview/"
        while (wake := time.monotonic() + chance.uniform(*THINKING_S)) < until:
            time.sleep(wake - time.monotonic())
            if (deed := chance.random()) < 0.1:
                self.save()
            elif deed < 0.5:
                self.call(
                    preview, f"steps.load_kn=16&steps.height_mm={chance.uniform(370, 380):.1f}"
                )
            else:
                self.call(chance.choice([own, own, "/", "/batches/", "/specimens/?q=01"]))


def _token_for(laboratory: Any, rig: Any) -> str:
    # Release 1's name, which today's code keeps too.
    service = import_module("campaigns.reporting.receiving").issue_token
    return str(service(laboratory.people["manager"], rig))


def _report(counter: int) -> dict[str, Any]:
    now = datetime.now(UTC).isoformat()
    return {"reports": [{"at": now, "counter": counter, "running": True, "frequency_hz": 5}]}


class Controller(Caller):
    def __init__(self, laboratory: Any, number: int) -> None:
        from demo.laboratory import RIGS

        laboratory.equip("rig", {str(number): RIGS["big_rig"]})
        self.rig, self.counter = laboratory.equipment[str(number)], 0
        token = _token_for(laboratory, self.rig)
        super().__init__(0, Authorization=f"Bearer {token}")

    def work(self, until: float) -> None:
        first = time.monotonic() + random.random()
        for second in count():
            if first + second > until:
                return
            time.sleep(max(first + second - time.monotonic(), 0))
            if self.call(REPORTS, _report(5 * second)):
                self.counter = 5 * second


def _post_cpu_s(token: str) -> float:
    """Return what one post costs the application, without a web server or the database's work."""
    from django.core.wsgi import get_wsgi_application

    application = get_wsgi_application()

    def post(counter: int) -> None:
        body = json.dumps(_report(counter)).encode()
        request: dict[str, Any] = {"REQUEST_METHOD": "POST", "PATH_INFO": REPORTS}
        request |= {"CONTENT_TYPE": "application/json", "CONTENT_LENGTH": str(len(body))}
        request |= {"HTTP_AUTHORIZATION": f"Bearer {token}", "wsgi.input": BytesIO(body)}
        setup_testing_defaults(request)
        response = application(request, lambda *status: BytesIO().write)
        response.close()
        if response.status_code != 200:
            raise RuntimeError(f"A post was answered with {response.status_code}.")

    post(0)
    start = time.process_time()
    for counter in range(POSTS):
        post(counter)
    return (time.process_time() - start) / POSTS


def _posts(laboratory: Any) -> dict[str, float]:
    from demo.gost32208 import LOCOMOTIVE, Trial

    trial = Trial(laboratory, LOCOMOTIVE, "running")
    trial.measure()
    trial.book(datetime.now(UTC).replace(second=0, microsecond=0))
    trial.start()
    rigs = {"post_in_run": trial.run.rig, "post_when_idle": laboratory.equipment["second_rig"]}
    return {name: _post_cpu_s(_token_for(laboratory, rig)) for name, rig in rigs.items()}


def _save_to_result(person: Technician, port: int) -> float:
    from calculations.models import Calculation

    def save_and_wait() -> None:
        person.save()
        latest = Calculation.objects.filter(method="gost32208.tarring").latest("pk")
        _wait_for(Calculation.objects.filter(pk=latest.pk, state="done").exists)

    person.port = port
    save_and_wait()
    seconds = []
    for _ in range(30):
        time.sleep(0.3)
        seconds.append(seconds_for(save_and_wait))
    return percentile_95(seconds)


def _busy_site(
    people: list[Technician], rigs: list[Controller], port: int, duration_s: int
) -> dict[str, float]:
    callers: list[Technician | Controller] = [*people, *rigs]
    for caller in callers:
        caller.port, caller.seconds = port, []
    until = time.monotonic() + duration_s
    with ThreadPoolExecutor(len(callers)) as pool:
        list(pool.map(lambda caller: caller.work(until), callers))
    lost = sum(p.saved != p.campaign.measurements.filter(step="tarring").count() for p in people)
    lost += sum(one.rig.minutes.last().highest_counter != one.counter for one in rigs)
    figures: dict[str, float] = {"lost": lost, "errors": sum(one.errors for one in callers)}
    for name, group in (("people", people), ("rigs", rigs)):
        seconds = [one for caller in group for one in caller.seconds]
        figures |= {name: percentile_95(seconds), f"{name}_requests": len(seconds)}
    return figures


def main(people_count: int, rig_count: int, duration_s: int) -> dict[str, float]:
    from demo.laboratory import found_laboratory

    laboratory = found_laboratory(datetime.now(UTC).date(), is_demo=False)
    figures = _posts(laboratory)
    people = [Technician(laboratory, number) for number in range(people_count)]
    rigs = [Controller(laboratory, number) for number in range(rig_count)]
    ressora, port, redis_port = (sys.executable, "manage.py"), _free_port(), _free_port()

    started = time.perf_counter()
    with _running(*ressora, "serve", "--port", port) as server:
        _wait_for(lambda: Caller(port).call("/healthz"))
        figures["start"] = time.perf_counter() - started
        time.sleep(2)
        idle_kb = int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(server.pid)]))
        figures |= {"idle_mb": idle_kb // 1024, "embedded": _save_to_result(people[0], port)}

    broker = {"REDIS_URL": f"redis://127.0.0.1:{redis_port}"}
    with ExitStack() as stack:
        for command in (
            ("redis-server", "--bind", "127.0.0.1", "--port", redis_port, "--save", ""),
            (*ressora, "worker"),
            (*ressora, "serve", "--port", port, "--processes", PROCESSES),
        ):
            stack.enter_context(_running(*command, **broker))
        _wait_for(lambda: Caller(port).call("/healthz"))
        figures["redis"] = _save_to_result(people[0], port)
        return figures | _busy_site(people, rigs, port, duration_s)


if __name__ == "__main__":
    with own_database():
        json.dump(main(*map(int, sys.argv[1:])), sys.stdout)
