from dataclasses import replace
from typing import Any

from rest_framework import serializers

from calculations.api.inputs import require_choice
from campaigns.api.campaigns import specimens_field
from campaigns.models import Campaign, Mount, Run
from campaigns.rigs import availability
from campaigns.rigs.availability import Booking
from campaigns.services import bookings
from campaigns.services.confirmations import confirm_reports
from campaigns.services.runs import confirm_count
from campaigns.state.progress import Progress
from equipment.models import Equipment
from lims.api.files import AttachableResource
from lims.api.resources import command
from lims.api.serializers import ChangeSerializer, ReasonSerializer, RecordSerializer
from lims.models import Role

BOOKING = ["rig", "drive", "frequency_hz", "target_cycles", "starts_at"]
BOUNDS: dict[str, dict[str, Any]] = {
    "rig": {"queryset": Equipment.objects.filter(kind=Equipment.Kind.RIG)},
    "target_cycles": {"required": False},
}


class MountSerializer(RecordSerializer[Mount]):
    serial = serializers.CharField(source="specimen.serial")

    class Meta:
        model = Mount
        fields = ["id", "run", "specimen", "serial"]


class MountViewSet(AttachableResource[Mount]):
    """One specimen in one run. The photos of its fracture are attached here."""

    queryset = Mount.objects.select_related("specimen")
    serializer_class = MountSerializer
    filterset_fields = ["run", "specimen"]


class RunSerializer(RecordSerializer[Run]):
    mounts = MountSerializer(many=True)
    cycles = serializers.IntegerField(source="log.cycles", help_text="So far, by its log.")

    class Meta:
        model = Run
        fields = ["id", "campaign", "step", *BOOKING, "ends_at", "status", "cycles", "mounts"]
        extra_kwargs = {"ends_at": {"help_text": "A forecast, until it has ended."}}


class BookingSerializer(RecordSerializer[Run]):
    """Without `target_cycles`, it is booked for what its specimens still lack."""

    specimens = specimens_field(min_length=1)

    class Meta:
        model = Run
        fields = ["campaign", "step", "specimens", *BOOKING]
        extra_kwargs = BOUNDS


class BookingChangeSerializer(ChangeSerializer[Run]):
    reason = None  # type: ignore[assignment]

    class Meta:
        model = Run
        fields = BOOKING
        extra_kwargs = BOUNDS


class ConfirmationSerializer(serializers.Serializer[Any]):
    ends = serializers.BooleanField(help_text="Also log the end, at the rig's last count.")
    reason = serializers.CharField(max_length=200, default="", help_text="For stops without one.")


class RunViewSet(AttachableResource[Run]):
    """Specimens on a rig: first a booking, then what its log says."""

    queryset = Run.objects.prefetch_related("entries", "mounts__specimen")
    serializer_class = RunSerializer
    filterset_fields = ["campaign", "rig", "status"]

    @command(BookingSerializer, by=[Role.TECHNICIAN])
    def create(self, campaign: Campaign, step: str, rig: Equipment, **values: Any) -> Run:
        """Book a rig. If it cannot take the run, the errors at `rig` say why."""
        require_choice("step", step, [one.key for one in campaign.get_programme().steps if one.rig])
        lacking = availability.remaining_cycles(
            Progress(campaign), campaign.get_programme().rig_work(step), step
        )
        booking = Booking(step, target_cycles=values.pop("target_cycles", lacking), **values)
        return bookings.book_run(self.actor, campaign, rig=rig, booking=booking)

    @command(BookingChangeSerializer, by=[Role.TECHNICIAN])
    def partial_update(self, run: Run, rig: Equipment | None = None, **changes: Any) -> Run:
        """Move or change a booking that has not started."""
        booked = Booking(
            run.step, run.specimens, run.drive, run.frequency_hz, run.target_cycles, run.starts_at
        )
        booking = replace(booked, **changes)
        return bookings.change_booking(self.actor, run, rig=rig or run.rig, booking=booking)

    @command(ConfirmationSerializer, by=[Role.TECHNICIAN])
    def confirm_reports(self, run: Run, **values: Any) -> Run:
        """Enter in the log the stops that the rig's controller has reported."""
        return confirm_reports(self.actor, run, **values)

    @command(ReasonSerializer, by=(Role.MANAGER, Role.HEAD))
    def confirm_count(self, run: Run, reason: str) -> Run:
        """Confirm a count in the log that the rig's reports contradict."""
        return confirm_count(self.actor, run, reason=reason)

    @command(ReasonSerializer, by=(Role.TECHNICIAN, Role.MANAGER))
    def cancel(self, run: Run, reason: str) -> Run:
        """Cancel a booking that has not started."""
        return bookings.cancel_booking(self.actor, run, reason=reason)
