"""Finding a rewritten trail, by the trail hash that each signed protocol contains."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from lims.models import TrailEntry
from protocols.models import Protocol, trusted_certificates


def anchor_faults(documents: Sequence[Path], **kwargs: Any) -> Iterator[str]:
    # pyHanko is slow to load, and this module is imported by every command.
    from protocols.checking.verification import open_protocol
    from protocols.pdf.reading import UnsoundError, load_certificates

    trusted = trusted_certificates()
    authorities = load_certificates(trusted.encode()) if trusted else []
    signed = Protocol.objects.filter(signatures__isnull=False).distinct().order_by("pk")
    sources: list[Protocol | Path] = [*signed.defer("data").select_related("file"), *documents]
    for source in sources:
        try:
            snapshot = open_protocol(_content(source), authorities).snapshot
        except (OSError, UnsoundError) as error:
            yield f"Protocol {source}: {error}"
            continue
        head = snapshot.trail_head
        if not TrailEntry.objects.filter(number=head.number, hash=head.hash).exists():
            yield (
                f"The trail was rewritten at or before entry {head.number}: "
                f"it is not the trail that protocol {snapshot.number} was signed with."
            )
        if isinstance(source, Protocol) and snapshot != Protocol.objects.get(pk=source.pk).snapshot:
            yield f"Protocol {source}: the register's data is not what was signed."


def _content(source: Protocol | Path) -> bytes:
    if isinstance(source, Path):
        return source.read_bytes()
    return source.file.read() if source.file else b""
