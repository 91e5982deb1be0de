"""Whose signature each document waits for, stored so that no list has to read a snapshot."""

from django.db.models import QuerySet

from lims.trail.extracts import Extracts
from protocols.models import Protocol, Turn


def _being_signed() -> QuerySet[Protocol]:
    waiting = Protocol.objects.filter(status=Protocol.Status.SIGNING, lead=None)
    return waiting.select_related("campaign", "submitted_by").prefetch_related("signatures__key")


def _turn_of(protocol: Protocol) -> Turn:
    # Every command loads this module, and signing loads the PDF libraries.
    from protocols.services.signing import possible_signers

    signed_at = [signature.signed_at for signature in protocol.signatures.all()]
    return Turn(
        protocol=protocol,
        role=protocol.next_role or "",
        signers=[person.pk for person in possible_signers(protocol)],
        since=max(signed_at, default=protocol.requested_at),
    )


TURNS = Extracts(
    Turn,
    _being_signed,
    _turn_of,
    paths={
        "protocols.protocol": ("pk",),
        "campaigns.campaign": ("campaign",),
        "campaigns.run": ("campaign__runs",),
        "campaigns.measurement": ("campaign__measurements",),
        "calculations.calculation": (),
        "specimens.batch": (),
        "specimens.specimen": (),
    },
)
