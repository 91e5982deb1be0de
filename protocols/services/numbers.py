"""Giving a document its number, by the laboratory's pattern."""

from itertools import count

from django.db.models import Exists, OuterRef
from django.utils import timezone

from lims import numbering
from lims.models import Laboratory
from lims.trail import writing as trail
from protocols.models import Protocol


def give_number(protocol: Protocol) -> None:
    """Number a document. It keeps its first number, and amendments add a suffix to it."""
    if first := protocol.campaign.protocols.filter(kind=protocol.kind).last():
        protocol.year, protocol.sequence, number = first.year, first.sequence, first.number
    else:
        laboratory, protocol.year = Laboratory.objects.get(), timezone.localdate().year
        pattern = laboratory.number_pattern
        start = laboratory.next_number or _last_sequence(pattern, protocol.year) + 1
        # A changed pattern or starting number may lead to numbers that are already taken.
        for sequence in count(start):
            number = numbering.fill(pattern, protocol.year, sequence)
            if not Protocol.objects.filter(number=number).exists():
                break
        protocol.sequence = sequence
        if laboratory.next_number:
            trail.update(protocol.submitted_by, laboratory, next_number=None)
    protocol.amendment = protocol.amends.amendment + 1 if protocol.amends else 0
    protocol.number = f"{number}-A{protocol.amendment}" if protocol.amendment else number


def _last_sequence(pattern: str, year: int) -> int:
    """Return the running number that was given last. A lower one may follow a mistyped start."""
    earlier = Protocol.objects.filter(
        campaign=OuterRef("campaign"), kind=OuterRef("kind"), pk__lt=OuterRef("pk")
    )
    firsts = Protocol.objects.filter(~Exists(earlier))
    series = firsts.filter(year=year) if numbering.restarts_yearly(pattern) else firsts
    return series.order_by("-pk").values_list("sequence", flat=True).first() or 0
