"""A campaign of any standard, played step by step through the services."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

from django.utils import timezone

from calculations.registry import standards
from campaigns.models import Run, RunEntry
from campaigns.models.runs import time_for
from campaigns.rigs.availability import Booking
from campaigns.services.bookings import book_run
from campaigns.services.campaigns import open_campaign
from campaigns.services.decisions import decide
from campaigns.services.measuring import record_measurement, record_sheet
from campaigns.services.runs import log_entry
from campaigns.state.progress import Progress
from demo.laboratory import Laboratory
from lims.numbers import as_decimal
from protocols.models import Protocol
from protocols.services.register import submit
from protocols.services.signing import sign_with
from specimens.customers.models import CustomerRequest
from specimens.models import Batch, Product, Specimen
from specimens.services import create_batch, create_product, register_specimens


@dataclass(frozen=True)
class Design:
    standard: str
    designation: str
    name: str
    drawing: dict[str, Any]

    def product(self, laboratory: Laboratory) -> Product:
        return Product.objects.filter(designation=self.designation).first() or create_product(
            laboratory.people["manager"],
            standard=self.standard,
            designation=self.designation,
            name=self.name,
            label="А",
            drawing=standards()[self.standard].drawing.read(self.drawing),
        )


def receive(
    laboratory: Laboratory, design: Design, number: str, *, registered: int, **details: Any
) -> Batch:
    technician, today = laboratory.people["technician"], timezone.localdate()
    usual = {
        "heat": f"П-7{number}",
        "made_on": today - timedelta(days=6),
        "qc_document": f"Акт ОТК № {number}",
        "qc_accepted_on": today - timedelta(days=3),
    }
    revision = design.product(laboratory).revisions.first()
    batch = create_batch(technician, revision=revision, number=number, **usual | details)
    serials = [f"{number}-{count:02}" for count in range(1, registered + 1)]
    register_specimens(technician, batch, serials=serials)
    return batch


class Play:
    rig_step = "fatigue"

    def __init__(
        self,
        laboratory: Laboratory,
        batch: Batch,
        programme: str,
        language: str,
        count: int = 0,
        agreement: str = "",
        request: CustomerRequest | None = None,
    ) -> None:
        self.laboratory, self.batch = laboratory, batch
        self.technician = laboratory.people["technician"]
        self.campaign = open_campaign(
            self.technician,
            batch,
            programme=programme,
            specimens=list(batch.specimens.order_by("pk")[:count]),
            language=language,
            agreement=agreement,
            request=request,
        )
        self.specimens = self.sample()
        self.laboratory.settle()

    def sample(self, number: int = 1) -> list[Specimen]:
        members = self.campaign.members.filter(sample=number).select_related("specimen")
        return [member.specimen for member in members]

    def record(
        self, step: str, specimen: Specimen | None, readings: dict[str, Any], reason: str = ""
    ) -> None:
        versions = list(self.campaign.measurements.filter(step=step, specimen=specimen))
        record_measurement(
            self.technician,
            self.campaign,
            step,
            specimen,
            readings=readings,
            instruments=self.laboratory.equipment,
            measured_on=versions[-1].measured_on if versions else timezone.localdate(),
            based_on=len(versions),
            reason=reason,
        )
        self.laboratory.settle()

    def fill(self, step: str, readings: dict[Specimen, dict[str, Any]], reason: str = "") -> None:
        members = self.campaign.members.filter(is_dropped=False).values("specimen")
        record_sheet(
            self.technician,
            self.campaign,
            step,
            readings=readings,
            instruments=self.laboratory.equipment,
            measured_on=timezone.localdate(),
            based_on=self.campaign.measurements.filter(step=step, specimen__in=members).count(),
            reason=reason,
        )
        self.laboratory.settle()

    def book(
        self,
        starts_at: datetime,
        rig: str = "big_rig",
        frequency_hz: int = 5,
        specimens: Sequence[Specimen] = (),
    ) -> Run:
        work = self.campaign.get_programme().rig_work(self.rig_step)
        booking = Booking(
            self.rig_step,
            specimens or self.specimens,
            work.drives[0].key,
            Decimal(frequency_hz),
            Progress(self.campaign).base_cycles(work),
            starts_at,
        )
        self.run = book_run(
            self.technician, self.campaign, rig=self.laboratory.equipment[rig], booking=booking
        )
        return self.run

    def log(
        self, kind: str, at: datetime, counter: int, *, settle: bool = True, **values: Any
    ) -> RunEntry:
        """Without `settle`, the calculations wait, as they do when the worker is busy."""
        entry = log_entry(self.technician, self.run, kind=kind, at=at, counter=counter, **values)
        if settle:
            self.laboratory.settle()
        return entry

    def start(self, *, settle: bool = True) -> RunEntry:
        progress, settings = Progress(self.campaign), {}
        names = [field.name for field in self.run.fields_of_entry("start")]
        for specimen in self.run.specimens:
            regime = progress.regime_of(self.run.work, specimen) or {}
            settings[str(specimen.pk)] = {name: as_decimal(regime[name], 1) for name in names}
        frequency_hz = self.run.frequency_hz
        return self.log(
            "start",
            self.run.starts_at,
            0,
            settle=settle,
            frequency_hz=frequency_hz,
            readings=settings,
        )

    def reach(self, kind: str, counter: int, **values: Any) -> RunEntry:
        """Log an entry at the time when the rig, running on, gets to that count."""
        last = self.run.log.entries[-1]
        at = last.at + time_for(counter - last.counter, self.run.frequency_hz)
        return self.log(kind, at, counter, **values)

    def pause(self, counter: int, hours: int, note: str) -> None:
        paused = self.reach("pause", counter, note=note)
        resumed_at = paused.at + timedelta(hours=hours)
        self.log("resume", resumed_at, counter, frequency_hz=self.run.frequency_hz)

    def submit(self, deviation_reason: str = "") -> Protocol:
        self.protocol = submit(self.technician, self.campaign, deviation_reason=deviation_reason)
        self.laboratory.settle()
        self.protocol.refresh_from_db()
        return self.protocol

    def sign(self, usernames: Sequence[str] = (), protocol: Protocol | None = None) -> Protocol:
        protocol = protocol or self.protocol
        for username in usernames or protocol.snapshot.signers:
            signer, key = self.laboratory.people[username], self.laboratory.key_of(username)
            sign_with(signer, protocol, key, accepts_deviations=True)
        return protocol

    def decide(self, status: str, reason: str = "") -> None:
        decide(self.laboratory.people["manager"], self.batch, status=status, reason=reason)
        self.laboratory.settle()

    def sign_release(self) -> Protocol:
        return self.sign(protocol=self.campaign.protocols.latest("pk"))
