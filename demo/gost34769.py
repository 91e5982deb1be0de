"""Bolster beams to GOST 34769. All of it is made up, also the limits for the steel."""

from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

import numpy as np
from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone

from calculations.core.declarations import fields_of
from calculations.standards.gost34769 import conditions
from calculations.standards.gost34769.acceptance import papers
from campaigns.services.recordings import add_recording
from campaigns.services.samples import draw_retest
from campaigns.state.progress import Progress
from campaigns.state.tasks import State
from demo import pictures
from demo.laboratory import Item, Laboratory, span
from demo.play import Design, Play, receive
from demo.tbt2211 import INSTRUMENTS as STEEL_INSTRUMENTS
from equipment.models import Equipment
from lims.services.files import attach
from specimens.models import Batch, Specimen
from specimens.services import register_specimens


def _limits(*rows: tuple[str, Any, Any]) -> list[dict[str, Any]]:
    return [{"name": name, "minimum": low, "maximum": high} for name, low, high in rows]


DRAWING: dict[str, Any] = {
    "axle_load_kn": 245,
    "min_mass_kg": 620,
    "max_mass_kg": 660,
    "min_yield_mpa": 300,
    "min_tensile_mpa": 500,
    "min_elongation_percent": 18,
    "min_reduction_percent": 25,
    "min_toughness": 25,
    "steel_grade": "20ГЛ",
    "min_grain_size": 8,
    "assigned_life_years": 22,
    "wagon": "gondola",
    "design_speed_km_per_h": 90,
    "suspension_deflection_mm": 52,
    "support_span_mm": 1750,
    "chemistry": _limits(("C", "0.17", "0.25"), ("Mn", "1.10", "1.40"), ("S", None, "0.020")),
    "main_sizes": _limits(("База опор", 1748, 1752), ("Диаметр подпятника", 402, 404)),
    "other_sizes": _limits(("Длина", 2095, 2105), ("Высота", 447, 453)),
    "walls": _limits(("Верхний пояс", 24, 29), ("Нижний пояс", 26, 31)),
    "stress_points": _limits(("Т1, режим I", None, 255), ("Т2, режим I", None, 255)),
}
BEAM = Design("gost34769", "ДЕМО.4522.00.010", "Балка шкворневая", DRAWING)
RIGS: dict[str, Item] = {
    "pulsator": (
        "Пульсатор гидравлический",
        "ПГ-2000",
        [
            span("static_load", 0, 2000, error_percent=1),
            span("load_amplitude", 0, 1000, error_percent=2),
            span("frequency", 1, 10),
            span("counter", 0, 99_999_999),
        ],
        220,
    )
}
INSTRUMENTS: dict[str, Item] = {
    "microscope": STEEL_INSTRUMENTS["microscope"],
    "analyser": ("Спектрометр эмиссионный", "СЭ-8", [span("mass_fraction", "0.001", 30)], 160),
    "tensile": ("Машина разрывная", "Р-50", [span("stress", 0, 2500, error_percent=1)], 150),
    "impact": ("Копёр маятниковый", "МК-30", [span("toughness", 0, 300, error_percent=1)], 170),
    "plate": ("Машина координатная", "КИМ-2500", [span("length", 0, 2500, error="0.05")], 240),
    "wall_gauge": (
        "Толщиномер ультразвуковой",
        "УТ-93",
        [span("length", 1, 300, error="0.1")],
        130,
    ),
    "scales": ("Весы крановые", "ВК-1000", [span("mass", 20, 1000, error="0.5")], 150),
    "beam_press": (
        "Пресс гидравлический",
        "П-5000",
        [span("force", 100, 5000, error_percent=1)],
        190,
    ),
    "strain_gauges": ("Тензостанция", "ТС-32", [span("stress", 0, 600, error_percent=2)], 120),
    "span_gauge": ("Рулетка измерительная", "Р3", [span("length", 0, 3000, error="0.5")], 200),
}
ANALYSIS = {"C": "0.21", "Mn": "1.24", "S": "0.012"}
PROPERTIES = {
    "yield_mpa": 345,
    "tensile_mpa": 560,
    "elongation_percent": 24,
    "reduction_percent": 46,
    "first_toughness": 38,
    "second_toughness": 41,
}
SEEN = (
    "looks_sound",
    "gates_hold",
    "defects_are_listed",
    "magnetic_test_is_done",
    "sizes_hold",
    "is_heat_treated",
)
SEEN_TOO = ("lug_is_sound", "marks_are_legible", "is_stamped", "has_inspector_stamp")
ROOM = {"temperature_c": 21}
SUPPORTS = ROOM | {"span_mm": 1750, "is_loaded_evenly": True}
DESIGN = dict.fromkeys(fields_of(papers.Design), True)
SAND_HOLE = {
    "kind": "sand_hole",
    "place": "Нижний пояс, 420 мм от оси",
    "surface": "outer",
    "is_machined": False,
    "zone": "b",
    "side": "left",
    "stage": "before",
    "wall_mm": 26,
    "cut_mm": 42,
    "cut_depth_mm": 7,
    "weld_cm3": 9,
}
REPAIR = {"is_repaired": True, "welder_stamp": "С-4", "weld_is_sound": True} | dict.fromkeys(
    ("is_heat_treated", "ndt_is_repeated"), True
)
LONG_CRACK = {"kind": "hot_crack", "place": "У технологического окна", "length_mm": 64}
SAMPLING_HZ = 50


def figures(table: str, **changes: Any) -> dict[str, Any]:
    """Each within its limits, unless the row is changed by its number: `row_1=30`."""
    rows = []
    for number, limit in enumerate(DRAWING[table], start=1):
        usual = (limit["maximum"] + (limit["minimum"] or 0)) / Decimal(2)
        rows.append({"name": limit["name"], "found": changes.get(f"row_{number}", usual)})
    return {"figures": rows}


def receive_batch(laboratory: Laboratory, number: str, size: int, design: Design = BEAM) -> Batch:
    """The last third is of a second heat."""
    laboratory.equip(Equipment.Kind.RIG, RIGS, positions=2)
    laboratory.equip(Equipment.Kind.INSTRUMENT, INSTRUMENTS)
    first = size - size // 3
    details = {"maker": "Сталелитейный завод «Пример» (вымышленный)", "size": size}
    batch = receive(laboratory, design, number, registered=first, **details)
    serials = [f"{number}-{count:02}" for count in range(first + 1, size + 1)]
    register_specimens(
        laboratory.people["technician"], batch, serials=serials, own_heat=f"П-8{number}"
    )
    return batch


class Acceptance(Play):
    def __init__(
        self, laboratory: Laboratory, number: str, size: int, language: str = "ru"
    ) -> None:
        super().__init__(
            laboratory, receive_batch(laboratory, number, size), "acceptance", language
        )

    def find(self, beam: Specimen, *defects: dict[str, Any], photo: bool = False) -> None:
        self.record("defects", beam, {"defects": list(defects)})
        if photo:
            entered = self.campaign.measurements.latest("pk")
            attach(self.technician, entered, files=[pictures.fracture()], caption="№ 1")

    def test_steel(self, **last_heats_changes: Any) -> None:
        heats = self.batch.heats
        elements = [{"heat": h, "name": n, "found": x} for h in heats for n, x in ANALYSIS.items()]
        properties = [{"heat": heat, **PROPERTIES} for heat in heats]
        properties[-1] |= last_heats_changes
        self.record("conditions", None, ROOM)
        self.record("design", None, DESIGN)
        self.record("chemistry", None, {"elements": elements})
        regime = {"regime": "Нормализация, 930 °C, 3 ч", "charts": f"Д-{self.batch}"}
        self.record("treatment", None, regime | {"is_one_regime": True})
        self.record("mechanics", None, {"properties": properties})

    def sound_beam(self) -> dict[str, Any]:
        year = (self.batch.made_on or timezone.localdate()).year
        marks = {"heat_treatments": 1, "made_year": year % 100, "end_year": (year + 22) % 100}
        return dict.fromkeys((*SEEN, *SEEN_TOO), True) | marks

    def inspect(self, faults: dict[Specimen, dict[str, Any]] | None = None) -> None:
        due = (task.specimen for task in Progress(self.campaign).due("beams") if task.specimen)
        self.fill("beams", {one: self.sound_beam() | (faults or {}).get(one, {}) for one in due})

    def measure(self) -> None:
        """Whatever is due on the plate, and of the walls."""
        for task in Progress(self.campaign).in_state(State.TO_DO):
            key = task.step.key
            if key.startswith(("plate", "walls")) and key != "plate_again":
                self.record(
                    key, task.specimen, figures("walls" if "walls" in key else "main_sizes")
                )

    def describe(self) -> None:
        today = timezone.localdate()
        details = {
            "certificate": "ДЕМО № 0000001",
            "certified_from": today - timedelta(days=400),
            "certified_until": today + timedelta(days=1400),
            "country": "Россия",
            "maker_details": "г. Примерный, ул. Литейная, 2",
            "issuer": "ОТК завода «Пример» (вымышленного)",
            "consignee": "Вагонный завод «Образец» (вымышленный)",
            "disposal": "Сдать на переплавку как стальной лом",
        }
        self.record("passport", None, details)

    def finish(self) -> None:
        self.test_steel()
        self.inspect()
        self.measure()
        self.describe()


class Periodic(Play):
    rig_step = "run"

    def __init__(self, accepted: Acceptance, programme: str) -> None:
        super().__init__(accepted.laboratory, accepted.batch, programme, accepted.campaign.language)
        step = self.campaign.get_programme().step("conditions")
        self.record("conditions", None, ROOM if step is conditions.IN_ROOM else SUPPORTS)

    def retest(self) -> list[Specimen]:
        draw_retest(self.technician, self.campaign)
        self.laboratory.settle()
        return self.sample(2)

    def weigh(self, beam: Specimen, mass_kg: int) -> None:
        self.record("mass", beam, {"mass_kg": mass_kg, **figures("other_sizes")})

    def take_level(self, beam: Specimen) -> Decimal:
        progress = Progress(self.campaign)
        forces = progress.suggestions(progress.task("level", beam))
        self.record("level", beam, forces)
        return Decimal(forces["load_amplitude_kn"])

    def run_beam(
        self, beam: Specimen, cycles: int, at: datetime, *, breaks: bool = True
    ) -> datetime:
        """Say when the rig is free again."""
        self.book(at, "pulsator", 8, [beam])
        self.start(settle=False)
        if breaks:
            last = self.reach("fracture", cycles, specimen=beam, fracture_kind="fracture")
        else:
            last = self.reach("end", cycles)
        return last.at + timedelta(hours=2)

    def upload(self, track: str, band: int, deviation_kn: float, seconds: int = 30) -> None:
        """A narrow-band signal of about 3.5 Hz around the static force."""
        random, time_s = np.random.default_rng(band), np.arange(seconds * SAMPLING_HZ) / SAMPLING_HZ
        waves = [
            np.sin(2 * np.pi * hz * time_s + random.uniform(0, 6)) for hz in random.uniform(3, 4, 8)
        ]
        lines = (f"{kn:.2f}" for kn in 580 + deviation_kn / 2 * np.sum(waves, axis=0))
        content = "\n".join(["Force, kN (made up)", *lines]).encode()
        add_recording(
            self.technician,
            self.campaign,
            file=SimpleUploadedFile(f"{track}-{band}.csv", content),
            conditions={"track": track, "speed_band": band},
            quantity="force_kn",
            sampling_hz=Decimal(SAMPLING_HZ),
        )
