"""Leaf springs through their inspections and life tests. All but table В.1's lives is made up."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

from campaigns.services.samples import draw_retest
from campaigns.state.progress import Progress
from demo import pictures
from demo.laboratory import Item, Laboratory, span
from demo.play import Design, Play, receive
from equipment.models import Equipment
from lims.numbers import as_decimal
from lims.services.files import attach
from specimens.models import Batch, Specimen

SAG_INTERVAL = 100_000

LORRY = Design(
    "stb1274",
    "ДЕМО.2902.012",
    "Рессора передняя грузового автомобиля",
    {
        "steel_grade": "50ХГФА",
        "profile": "Полоса прямоугольная, ГОСТ 7419",
        "spring_class": 2,
        "kind": "multi",
        "drawn_ends": False,
        "eyes": "plain",
        "has_clips": True,
        "control_load_dan": 1500,
        "arc_height_mm": 38,
        "stiffness_dan_per_cm": 172,
        "arc_rule": "sorted",
        "has_vanadium": True,
        "max_decarburisation_mm": "0.15",
        "max_camber_mm": 3,
        "centre_hole_mm": "12.5",
        "leaves": [
            {"width_mm": 75, "thickness_mm": 10 if row < 3 else 9, "length_mm": 1500 - 120 * row}
            for row in range(11)
        ],
        "length_mm": 1500,
        "static_load_dan": 1500,
        "scragging_load_dan": 3600,
        "yield_strength_mpa": 1175,
        "torque_dan_m": 25,
        "centre_bolt_mm": 12,
        "bolt_length_mm": 120,
        "clip_opening_mm": "76.5",
        "clip_strip_mm": 25,
        "clip_thickness_mm": 8,
        "sample_springs": 3,
        "hardness_leaves": 4,
        "decarburisation_leaves": 3,
    },
)
RIGS: dict[str, Item] = {
    "leaf_rig": (
        "Стенд для листовых рессор",
        "СРЛ-5",
        [
            span("stroke", 20, 250, error="0.5"),
            span("static_deflection", 0, 200, error=1),
            span("frequency", 1, 4),
            span("counter", 0, 9_999_999),
        ],
        120,
    )
}
INSTRUMENTS: dict[str, Item] = {
    "feeler": ("Набор щупов", "Щ-4", [span("length", "0.02", 3, error="0.005")], 150),
    "microscope": ("Микроскоп", "ММ-7", [span("length", 0, 2, error="0.005")], 170),
    "hardness_tester": ("Твердомер", "ТБ-3000", [span("hardness", 95, 650, error_percent=3)], 130),
    "wrench": ("Ключ динамометрический", "КД-50", [span("torque", 5, 50, error_percent=4)], 100),
}
SOUND = dict.fromkeys(
    (
        *("assembly", "locking", "surfaces", "grease", "paint", "marks"),
        *("peened", "bushes_fixed", "sizes_hold", "clips_free"),
    ),
    True,
)


def receive_batch(laboratory: Laboratory, number: str, size: int, design: Design = LORRY) -> Batch:
    laboratory.equip(Equipment.Kind.RIG, RIGS, positions=5)
    laboratory.equip(Equipment.Kind.INSTRUMENT, INSTRUMENTS)
    maker = {"maker": "Рессорный завод «Образец» (вымышленный)", "maker_location": "г. Примерный"}
    details: dict[str, Any] = {"qc_document": "", "qc_accepted_on": None, **maker}
    return receive(laboratory, design, number, size=size, registered=size, **details)


def loads_for(stiffness_dan_per_cm: Decimal | int) -> dict[str, Decimal]:
    """The four loads of 7.7 for this stiffness, with friction that grows with the load."""
    low, high = (1500 + side * Decimal("2.5") * stiffness_dan_per_cm for side in (-1, 1))
    rising = {"rising_low_dan": low + 50, "rising_high_dan": high + 70}
    return rising | {"falling_high_dan": high - 70, "falling_low_dan": low - 50}


def sound_spring(index: int) -> dict[str, Any]:
    """The readings of a conforming spring, a little different for each index."""
    tenth = Decimal(index % 4) / 10
    return SOUND | {
        "hardness_leaves": 2,
        "lowest_hb": 388 + 3 * (index % 5),
        "highest_hb": 415 + 7 * (index % 3),
        "decarburisation_leaves": 1,
        "decarburisation_mm": Decimal("0.08") + tenth / 10,
        "camber_mm": 1 + 3 * tenth,
        "hole_mm": Decimal("12.4") + tenth,
        "hole_offset_mm": Decimal("0.3") + tenth,
        "leaf_length_mm": 10 * tenth - 1,
        "leaf_end_mm": Decimal("0.5") + tenth,
        "eye_axis_mm": 5 * tenth - 1,
        "eye_horizontal_mm": 1 + 4 * tenth,
        "eye_vertical_mm": 2 + 2 * tenth,
        "shift_mm": 1 + tenth,
        "end_width_mm": 1 + 5 * tenth,
        "clip_offset_mm": 2 + index % 2,
        "clip_gap_mm": 9 + index % 3,
        "scraggings": 2,
        "control_scragging_dan": 3600,
        "set_mm": 2 * tenth,
        "short_gap_mm": Decimal("0.2"),
        "long_gap_mm": 1 + tenth,
        "gap_length_percent": 15 + index % 4,
        "end_gap_mm": Decimal("0.2"),
        "measured_arc_mm": (34, 41, 44)[index % 3],
        "marked_group": (1, 2, 2)[index % 3],
        **loads_for(168 + 2 * (index % 4)),
    }


class Inspection(Play):
    def __init__(
        self,
        laboratory: Laboratory,
        number: str,
        programme: str = "acceptance",
        language: str = "ru",
        size: int = 40,
    ) -> None:
        super().__init__(laboratory, receive_batch(laboratory, number, size), programme, language)

    def look_at_all(self, **faults: int) -> None:
        none = dict.fromkeys(("assembly", "locking", "surfaces", "grease", "paint", "marks"), 0)
        readings = {"examined": self.batch.size, "removed": sum(faults.values())}
        self.record("every_spring", None, none | faults | readings)

    def inspect(self, sample: int = 1, **first_springs_faults: Any) -> None:
        readings = {one: sound_spring(index) for index, one in enumerate(self.sample(sample))}
        readings[next(iter(readings))] |= first_springs_faults
        self.fill("sample", readings)

    def double(self) -> None:
        draw_retest(self.technician, self.campaign)


class LifeTrial(Play):
    def __init__(
        self,
        laboratory: Laboratory,
        number: str,
        programme: str = "definitive",
        language: str = "ru",
        count: int = 15,
        agreement: str = "",
    ) -> None:
        batch = receive_batch(laboratory, number, count + 2)
        super().__init__(laboratory, batch, programme, language, count, agreement)

    def prepare(self) -> None:
        held = dict.fromkeys(("scragged", "clamped_alike", "air_cooled", "free_to_tilt"), True)
        serial = self.specimens[0].serial
        self.record("mounting", None, {"characterised": serial, "torque_dan_m": 25, **held})
        self.characterise("free", 172)
        self.characterise("clamped", 195)
        self.record("regime", None, {"stress_amplitude_dan_per_cm2": 3000})

    def characterise(self, step: str, stiffness_dan_per_cm: int) -> None:
        progress = Progress(self.campaign)
        rows = progress.suggestions(progress.task(step))["steps"]
        peak = len(rows) // 2
        for number, row in enumerate(rows):
            # Friction holds the spring back on the way up, and again on the way down.
            lag = Decimal("0.96") if number <= peak else Decimal("1.05")
            elastic_mm = 10 * Decimal(row["load_dan"]) / stiffness_dan_per_cm
            row["deflection_mm"] = as_decimal(elastic_mm * lag + 2 * (number > peak), 1)
        self.record(step, None, {"steps": rows})

    def read_sag(self, cycles: int, specimens: Sequence[Specimen], kind: str = "reading") -> None:
        sags = {
            str(one.pk): {"sag_mm": as_decimal((cycles / 60_000) ** 0.6 + one.pk % 4 / 5, 1)}
            for one in specimens
        }
        self.reach(kind, cycles, readings=sags, settle=kind == "end")

    def fracture(self, specimen: Specimen, cycles: int) -> None:
        varied = specimen.pk
        found = {
            "broken_leaves": ("1", "2", "3", "1, 2")[varied % 4],
            "part": "rear" if varied % 3 else "front",
            "from_centre_mm": 85 + 15 * (varied % 7),
            "from_edge_mm": 8 + 4 * (varied % 6),
            "face": "tension" if varied % 8 else "compression",
            "fretting": bool(varied % 5),
        }
        self.reach("fracture", cycles, specimen=specimen, readings={str(specimen.pk): found})

    def run_to_failure(self, lives: Mapping[Specimen, int]) -> None:
        mark = SAG_INTERVAL
        for specimen, life in sorted(lives.items(), key=lambda pair: pair[1]):
            while mark < life:
                self.read_sag(mark, [one for one in lives if lives[one] > mark])
                mark += SAG_INTERVAL
            self.fracture(specimen, life)

    def write(self, step: str, specimen: Specimen | None, **sections: str) -> None:
        self.record(step, specimen, sections)
        written = self.campaign.measurements.filter(step=step, specimen=specimen).earliest("pk")
        photos = [pictures.microstructure()]
        attach(self.technician, written, files=photos, caption="Микроструктура у излома, ×500")
