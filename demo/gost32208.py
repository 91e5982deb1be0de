"""Coil springs through their tests.

The diameters, static loads and deflections are those of annexes В and Г; the rest is made up.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

from django.utils import timezone

from calculations.standards.gost32208.drawing import Drawing
from calculations.standards.gost32208.durability import CONTROL_CYCLES
from campaigns.booking import Plan
from campaigns.models import Run, RunEntry
from campaigns.models.runs import time_for
from campaigns.progress import Progress
from campaigns.services.bookings import book_run
from campaigns.services.campaigns import open_campaign
from campaigns.services.decisions import decide
from campaigns.services.measuring import record_measurement
from campaigns.services.runs import log_entry
from demo.laboratory import Laboratory
from lims import jobs
from lims.numbers import as_decimal
from protocols.models import Protocol
from protocols.services.register import submit
from protocols.services.signing import sign_with
from specimens.models import Batch, Product, Specimen
from specimens.services import create_batch, create_product, register_specimens

MAKER = "Пружинный завод «Образец» (вымышленный)"
COMMON = {
    "heat_treatment": "Закалка в масле, отпуск",
    "surface_factor": "1.2",
    "shot_peened": True,
    "bar_tolerance_mm": "0.3",
}


@dataclass(frozen=True)
class Spring:
    designation: str
    name: str
    drawing: dict[str, Any]
    static_deflection_mm: Decimal

    def product(self, laboratory: Laboratory) -> Product:
        return Product.objects.filter(designation=self.designation).first() or create_product(
            laboratory.people["manager"],
            standard="gost32208",
            designation=self.designation,
            name=self.name,
            label="А",
            drawing=Drawing.read(COMMON | self.drawing),
        )


LOCOMOTIVE = Spring(
    "ДЕМО.25.001",
    "Пружина буксовая тепловоза 2ТЭ25А",
    {
        "steel_grade": "60С2ХФА",
        "rolled_stock": "Круг 42 обточенный, ГОСТ 14955",
        "active_coils": "4.5",
        "bar_diameter_mm": 42,
        "outer_diameter_mm": 278,
        "coil_tolerance_mm": 3,
        "free_height_mm": 400,
        "height_plus_mm": 7,
        "height_minus_mm": 2,
        "static_load_kn": "45.5",
        "proof_load_kn": 80,
    },
    Decimal(60),
)
WAGON = Spring(
    "ДЕМО.194.002",
    "Пружина наружная тележки 18-194",
    {
        "steel_grade": "60С2ХА",
        "rolled_stock": "Круг 27 обточенный, ГОСТ 14955",
        "active_coils": "4.3",
        "bar_diameter_mm": 27,
        "outer_diameter_mm": 198,
        "coil_tolerance_mm": "2.5",
        "free_height_mm": 290,
        "height_plus_mm": 7,
        "height_minus_mm": 2,
        "static_load_kn": "18.27",
        "proof_load_kn": 32,
    },
    Decimal("75.5"),
)


def receive_batch(laboratory: Laboratory, spring: Spring, number: str) -> Batch:
    technician, today = laboratory.people["technician"], timezone.localdate()
    batch = create_batch(
        technician,
        revision=spring.product(laboratory).revisions.first(),
        number=number,
        maker=MAKER,
        heat=f"П-7{number}",
        size=240,
        made_on=today - timedelta(days=6),
        qc_document=f"Акт ОТК № {number}",
        qc_accepted_on=today - timedelta(days=3),
    )
    register_specimens(technician, batch, serials=[f"{number}-{n:02}" for n in range(1, 7)])
    return batch


class Trial:
    """One campaign, played step by step. The first spring has the annex's very figures."""

    def __init__(
        self,
        laboratory: Laboratory,
        spring: Spring,
        number: str,
        programme: str = "periodic",
        language: str = "ru",
    ) -> None:
        self.laboratory, self.spring = laboratory, spring
        self.technician = laboratory.people["technician"]
        self.batch = receive_batch(laboratory, spring, number)
        self.specimens = list(self.batch.specimens.order_by("pk")[:2])
        self.campaign = open_campaign(
            self.technician,
            self.batch,
            programme=programme,
            specimens=self.specimens,
            language=language,
        )

    def record(
        self, step: str, specimen: Specimen | None, readings: dict[str, Any], reason: str = ""
    ) -> None:
        slot = Progress(self.campaign).slot(step, specimen)
        record_measurement(
            self.technician,
            self.campaign,
            step,
            specimen,
            readings=readings,
            instruments=self.laboratory.equipment,
            measured_on=slot.measurement.measured_on if slot.measurement else timezone.localdate(),
            based_on=len(slot.measurements),
            reason=reason,
        )
        jobs.run_pending()

    def conditions(self, temperature_c: str = "21.5") -> None:
        readings = {"temperature_c": temperature_c, "soak_hours": 18, "illuminance_lx": 520}
        self.record("conditions", None, readings)

    def sizes(self, index: int, reason: str = "", **overrides: Any) -> None:
        drawing = self.spring.drawing
        readings = {
            "bar_diameter_mm": drawing["bar_diameter_mm"] - Decimal("0.1") * index,
            "outer_diameter_mm": drawing["outer_diameter_mm"] + Decimal("0.6") * index,
            "free_height_mm": drawing["free_height_mm"] + Decimal("1.2") * index,
        }
        self.record("sizes", self.specimens[index], readings | overrides, reason)

    def tarring(self, index: int) -> None:
        slot = Progress(self.campaign).slot("tarring", self.specimens[index])
        assert slot.sourced is not None
        assert slot.step.suggest is not None
        static_load, free_height = (
            Decimal(slot.sourced[n]) for n in ("static_load_kn", "free_height_mm")
        )
        steps = slot.step.suggest(slot.sourced)["steps"]
        for step in steps:
            share = Decimal(step["load_kn"]) / static_load
            # A real spring stiffens a little as its end coils settle.
            deflection = self.spring.static_deflection_mm * share * (1 + (1 - share) / 60)
            step["height_mm"] = as_decimal(free_height - deflection * (1 + Decimal(index) / 110), 1)
        self.record("tarring", self.specimens[index], {"steps": steps})

    def measure(self, temperature_c: str = "21.5") -> None:
        self.conditions(temperature_c)
        for index in (0, 1):
            self.sizes(index)
            self.tarring(index)

    def book(self, starts_at: datetime, rig: str = "big_rig", frequency_hz: int = 5) -> Run:
        plan = Plan(
            "fatigue",
            self.specimens,
            "deflection",
            Decimal(frequency_hz),
            CONTROL_CYCLES,
            starts_at,
        )
        self.run = book_run(
            self.technician, self.campaign, rig=self.laboratory.equipment[rig], plan=plan
        )
        return self.run

    def log(self, kind: str, at: datetime, counter: int, **values: Any) -> RunEntry:
        entry = log_entry(self.technician, self.run, kind=kind, at=at, counter=counter, **values)
        jobs.run_pending()
        return entry

    def start(self) -> RunEntry:
        progress, settings = Progress(self.campaign), {}
        for specimen in self.specimens:
            regime = progress.regime_of(self.run.work, specimen) or {}
            names = [field.name for field in self.run.setting_fields]
            settings[str(specimen.pk)] = {name: as_decimal(regime[name], 1) for name in names}
        frequency_hz = self.run.frequency_hz
        return self.log(
            "start", self.run.starts_at, 0, frequency_hz=frequency_hz, settings=settings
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
        jobs.run_pending()
        self.protocol.refresh_from_db()
        return self.protocol

    def sign(self, usernames: Sequence[str] = ()) -> Protocol:
        for username in usernames or self.campaign.plan.signers:
            signer, key = self.laboratory.people[username], self.laboratory.key_of(username)
            sign_with(signer, self.protocol, key, accepts_deviations=True)
        return self.protocol

    def decide(self, status: str, reason: str = "") -> None:
        decide(self.laboratory.people["manager"], self.batch, status=status, reason=reason)
