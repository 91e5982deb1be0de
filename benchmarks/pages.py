"""Pages in a laboratory of 100,000 specimens and of a million, and the work of one request.

Other sizes can be given as arguments.
"""

import sys
from collections.abc import Callable
from datetime import timedelta
from functools import partial
from itertools import count
from statistics import median
from typing import Any

from benchmarks.laboratory import (
    grow,
    own_database,
    p95_ms,
    percentile_95,
    pile_up,
    report,
    seconds_for,
)

SIZES = (100_000, 1_000_000)
OPEN_CAMPAIGNS = 5
# The manager's backlog: so many protocols wait for a signature, each on so many springs.
BACKLOG, SPRINGS = 25, 100
PAGES = {
    "Django admin: specimens": "/admin/specimens/specimen/",
    "Django admin: search": "/admin/specimens/specimen/?q=S-54321",
    "Specimens": "/specimens/",
    "Specimens: search": "/specimens/?q=S-54321",
    "Specimens: search without a hit": "/specimens/?q=nothing",
    "Specimens: sorted by serial": "/specimens/?sort=serial",
    "Batches": "/batches/",
    "Batches: search": "/batches/?q=P-543",
    "Campaigns": "/campaigns/",
    "Campaigns: search": "/campaigns/?q=S-54300",
    "Protocols": "/protocols/",
    "Protocols: search": "/protocols/?q=2000-543",
    "Products": "/products/",
    "Equipment": "/equipment/",
    "Audit trail": "/trail/",
    "Search box": "/search/?find=S-5432",
    "A campaign": "/campaigns/1/",
    "A campaign of 100 springs": "/campaigns/{large}/",
    "A batch": "/batches/1/",
    "Home: technician": "/",
    "Home: manager, with 25 large protocols to sign": "/",
    "Home: head": "/",
}


def _client(user: Any) -> Any:
    from django.test import Client

    client = Client()
    client.force_login(user)
    return client


def _ok(request: Callable[..., Any], *arguments: Any) -> None:
    if (status := request(*arguments).status_code) not in (200, 302):
        raise RuntimeError(f"{arguments[0]} answered {status}")


def _found() -> tuple[Any, Any, Any]:
    """The laboratory, an issued campaign and an open one."""
    import time_machine
    from django.utils import timezone

    from demo.gost32208 import LOCOMOTIVE, Trial
    from demo.laboratory import found_laboratory

    now = timezone.now()
    with time_machine.travel(now - timedelta(days=9)) as clock:
        laboratory = found_laboratory(now.date(), is_demo=False)
        issued = Trial(laboratory, LOCOMOTIVE, "1")
        issued.measure()
        issued.book(timezone.now().replace(second=0, microsecond=0) + timedelta(hours=1))
        clock.shift(timedelta(days=8))
        issued.start()
        issued.reach("end", 500_000)
        issued.submit()
        issued.sign()
        issued.decide("accepted")
    for number in range(OPEN_CAMPAIGNS):
        trial = Trial(laboratory, LOCOMOTIVE, f"2{number}")
        trial.measure()
    return laboratory, issued, trial


def _backlog(laboratory: Any) -> int:
    """Leave large protocols for the manager to sign, and return a large open campaign's key."""
    from demo.tbt2211 import WAGON, Inspection

    for number in ("31", "32"):
        play = Inspection(laboratory, WAGON, number, "delivery_of_each", size=SPRINGS)
        play.test("conditions")
        play.inspect()
        play.test_the_rest()
        if number == "31":
            play.sign(["technician"], play.submit())
            pile_up(play.protocol.pk, play.campaign.pk, BACKLOG - 1)
    return int(play.campaign.pk)


def _home_after_a_change(client: Any, trial: Any) -> None:
    """The first to read a campaign's summary after a change makes it again."""
    samples = []
    for step in range(1, 21):
        trial.sizes(0, reason="Measured again", free_height_mm=f"{400 + step / 100}")
        samples.append(seconds_for(partial(_ok, client.get, "/")))
    figure = f"{percentile_95(samples) * 1000:.0f} ms"
    report("Home: technician, just after a reading, p95", figure)


def _typing(client: Any, trial: Any) -> None:
    url = f"/campaigns/{trial.campaign.pk}/steps/tarring-{trial.specimens[0].pk}/preview/"
    heights = (f"{295 + n / 100}" for n in count())

    def type_a_reading() -> None:
        rows = {"steps.load_kn": [16, 32, 48, 64, 80]}
        _ok(client.post, url, rows | {"steps.height_mm": [379, 358, 337, 316, next(heights)]})

    report("A typed reading to its live verdict, p95", f"{p95_ms(type_a_reading):.0f} ms")


def _signing(laboratory: Any, issued: Any) -> None:
    from io import BytesIO

    from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
    from pyhanko.sign import signers
    from weasyprint import HTML

    from lims.models import Role
    from protocols.models import Authority
    from protocols.pdf.signing import append_signature, signer_of
    from protocols.pdf.typesetting import OPTIONS
    from protocols.rendering import compose, render_protocol, render_stamp

    snapshot, authority = issued.protocol.snapshot, Authority.objects.get().certificate
    keys = {role: laboratory.key_of(role).identity for role in snapshot.signers}
    html = compose(snapshot).args[0]  # type: ignore[attr-defined]

    def bare() -> None:
        pdf = HTML(string=html).write_pdf(**OPTIONS)
        for role, key in keys.items():
            details = signers.PdfSignatureMetadata(field_name=role)
            writer = IncrementalPdfFileWriter(BytesIO(pdf))
            pdf = signers.sign_pdf(writer, details, signer_of(key, authority)).getvalue()

    def whole() -> None:
        pdf = render_protocol(snapshot)
        for role, key in keys.items():
            at = snapshot.frozen_at
            stamp = render_stamp(snapshot, name=role, role=Role(role), at=at, key_id=key.serial)
            pdf = append_signature(pdf, role, key, authority, stamp=stamp, reason=role)

    pairs = [(seconds_for(whole), seconds_for(bare)) for _ in range(5)]
    own, baseline = map(median, zip(*pairs, strict=True))
    report("Snapshot to signed protocol; bare libraries", f"{own:.2f} s", f"{baseline:.2f} s")


def _registering(laboratory: Any) -> None:
    from demo.gost32208 import LOCOMOTIVE
    from demo.play import receive
    from specimens.services import register_specimens

    batch = receive(laboratory, LOCOMOTIVE, "9", registered=0, size=1000, maker="Works")
    serials = [f"N-{number}" for number in range(1000)]
    register = partial(register_specimens, laboratory.people["technician"], batch, serials=serials)
    report("Registering 1,000 specimens", f"{seconds_for(register):.2f} s")


def main(sizes: list[int]) -> None:
    from lims.servers import loaded_application

    loaded_application()
    laboratory, issued, trial = _found()
    large = _backlog(laboratory)
    clients = {role: _client(laboratory.people[role]) for role in ("technician", "manager", "head")}
    found: dict[str, list[str]] = {name: [] for name in PAGES}
    for before, size in zip((0, *sizes), sizes, strict=False):
        grow(before, size)
        for name, url in PAGES.items():
            client = clients[next((role for role in clients if role in name), "technician")]
            fetch = partial(_ok, client.get, url.format(large=large))
            found[name].append(f"{p95_ms(fetch):.0f} ms")
    report("p95 of a page, by specimens", *(f"{size:,}" for size in sizes))
    for name, figures in found.items():
        report(name, *figures)
    _home_after_a_change(clients["technician"], trial)
    _typing(clients["technician"], trial)
    _signing(laboratory, issued)
    _registering(laboratory)


if __name__ == "__main__":
    with own_database():
        main([int(size) for size in sys.argv[1:]] or list(SIZES))
