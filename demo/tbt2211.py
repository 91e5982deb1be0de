"""Coil springs to TB/T 2211 through their inspections. All of it is made up."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from decimal import Decimal
from typing import Any

from campaigns.models import Measurement
from campaigns.services.samples import draw_retest
from campaigns.state.progress import Progress
from campaigns.state.tasks import State
from demo import pictures
from demo.laboratory import Item, Laboratory, span
from demo.play import Design, Play, receive
from equipment.models import Equipment
from lims.services.files import attach
from specimens.models import Batch, Specimen

COMMON = {
    "material_standard": "gbt1222",
    "steel_grade": "60Si2CrVA",
    "process": "GY-演示-01",
    "hand": "right",
    "bar_diameter_mm": 38,
    "bar_tolerance_mm": "0.2",
    "inner_diameter_mm": 182,
    "outer_diameter_mm": 258,
    "active_coils": "4.5",
    "total_coils": 6,
    "free_height_mm": 400,
    "reference_load_n": 34_400,
    "reference_height_mm": 320,
    "lower_load_n": 25_800,
    "upper_load_n": 43_000,
    "greatest_load_n": 47_300,
    "nominal_stiffness_n_per_mm": 430,
    "few_coils_tolerance": "formula",
    "stiffness_method": "points",
    "coating": "环氧底漆加面漆，黑色，不小于 120 μm",
    "coating_mm": "0.2",
    "needs_salt_spray": True,
    "chemistry": [
        {"name": "C", "minimum": "0.56", "maximum": "0.64"},
        {"name": "Si", "minimum": "1.40", "maximum": "1.80"},
        {"name": "Cr", "minimum": "0.90", "maximum": "1.20"},
        {"name": "P", "maximum": "0.025"},
    ],
    "inclusions": [{"name": "A", "maximum": "2.0"}, {"name": "B", "maximum": "1.5"}],
}
COACH = Design(
    "tbt2211",
    "DEMO-TH-A01",
    "客车二系悬挂弹簧",
    COMMON
    | {
        "spring_class": "A",
        "vehicle": "coach",
        "has_pads": True,
        "height_tolerance_mm": 3,
        "min_height_mm": 275,
        "nominal_lateral_n_per_mm": 300,
        "near_offset_mm": 10,
        "far_offset_mm": 30,
        "max_offset_mm": 60,
        "second_bowing_load_n": 43_000,
        "max_bowing_force_n": 600,
        "qualification_springs": 4,
    },
)
WAGON = Design(
    "tbt2211",
    "DEMO-TH-B02",
    "货车摇枕弹簧",
    COMMON | {"spring_class": "B", "vehicle": "wagon", "has_pads": False},
)
RIGS: dict[str, Item] = {
    "servo_rig": (
        "电液伺服疲劳试验机",
        "PLS-200",
        [
            span("static_load", 0, 200, error_percent=1),
            span("load_amplitude", 0, 100, error_percent=1),
            span("lateral_amplitude", 0, 80, error_percent=1),
            span("frequency", "0.1", 10),
            span("counter", 0, 99_999_999),
        ],
        200,
    )
}
INSTRUMENTS: dict[str, Item] = {
    "precise_press": ("弹簧试验机", "TLS-100", [span("force", 1, 100, error_percent="0.5")], 180),
    "rockwell_tester": ("洛氏硬度计", "HR-150", [span("rockwell", 20, 70, error=1)], 140),
    "profilometer": ("粗糙度仪", "CC-200", [span("roughness", "0.05", 16, error_percent=7)], 120),
    "field_meter": ("磁场强度计", "CT-3", [span("field_strength", 0, 20, error_percent=5)], 110),
    "spectrometer": ("直读光谱仪", "GP-8", [span("mass_fraction", "0.001", 30)], 160),
    "tensile_machine": ("万能试验机", "WE-300", [span("stress", 0, 2500, error_percent=1)], 150),
    "pendulum": ("冲击试验机", "JB-300", [span("energy", 0, 300, error_percent=1)], 170),
    "diffractometer": ("X 射线应力仪", "XY-35", [span("stress", 0, 1500, error=15)], 130),
    "microscope": ("Микроскоп", "ММ-7", [span("length", 0, 2, error="0.005")], 170),
}


def _figures(**found: str) -> list[dict[str, str]]:
    return [{"name": name, "found": figure} for name, figure in found.items()]


ANALYSIS = _figures(C="0.60", Si="1.62", Cr="1.05", P="0.012")
CREEP_MM = {0: "290.0", 24: "288.9", 48: "288.6", 72: "288.5", 96: "288.45"}
# Conforming readings for each step that is done once.
SOUND: dict[str, dict[str, Any]] = {
    "specification": {
        "occasion": "spring",
        "customer": "示例车辆厂（虚构）",
        "approval": "演示函第 12 号",
        "has_analysis": True,
        "is_approved": True,
    },
    "conditions": {
        "temperature_c": 22,
        "load_drift_percent": "0.4",
        "pressed_solid": True,
        "held_as_in_service": True,
    },
    "roughness": {"roughness_um": "1.6"},
    "magnetic": {
        "lengthwise_field": "3.4",
        "crosswise_field": "3.6",
        "ultraviolet_w_per_m2": 18,
        "ambient_lx": 6,
        "sensitivity_checked": True,
        "residual_field": "0.2",
    },
    "process": {
        "is_peened": True,
        "peening_record": "PW-演示-0392",
        "heat_treatment_record": "RC-演示-0388",
        "has_ordered_records": True,
    },
    "protection": {"coating_holds": True, "hours": 400, "withstood": True},
    "ultrasonics": {"certificate": "ZB-演示-0417", "no_flaw_echo": True, "back_echo_holds": True},
    "inclusions": {"figures": _figures(A="1.0", B="0.5")},
    "chemistry": {"figures": ANALYSIS},
    "mill_chemistry": {"certificate": "ZB-演示-0417", "figures": ANALYSIS},
    "decarburisation": {"no_ferrite_layer": True, "depth_mm": "0.21"},
    "grain_size": {"grain_size": "7.5"},
    "surface_hardness": {"lowest_hrc": 45, "highest_hrc": "46.5"},
    "core_hardness": {"core_hrc": "44.5", "surface_hrc": 46},
    "tensile": {"yield_mpa": 1390, "tensile_mpa": 1540, "elongation_percent": 8},
    "impact": {"impact_j": 16},
    "residual_stress": {"shallow_mpa": 620, "deep_mpa": 170},
    "creep": {
        "load_n": 47_300,
        "readings": [{"hours": hours, "height_mm": mm} for hours, mm in CREEP_MM.items()],
    },
    "after_creep": {"solid_height_mm": "217.2"},
}


def sound_spring(index: int) -> dict[str, Any]:
    """The readings of a conforming spring, a little different for each index."""
    tenth = Decimal(index % 5) / 10
    seen = ("fits_its_space", "ends_hold", "looks_sound", "magnetically_sound", "marks")
    return dict.fromkeys(seen, True) | {
        "height_mm": Decimal("319.4") + 4 * tenth,
        "height_at_lower_load_mm": Decimal("339.5") + 4 * tenth,
        "height_at_upper_load_mm": Decimal("299.9") + 2 * tenth,
        "near_with_bow_n": 2650,
        "far_with_bow_n": 8600 + 70 * (index % 4),
        "near_against_bow_n": 3550,
        "far_against_bow_n": 9700 + 90 * (index % 3),
        "first_direction_deg": (350 + 85 * index) % 360,
        "second_direction_deg": (350 + 85 * index + (14, -9, 22, -17)[index % 4]) % 360,
        "force_n": 410 - 45 * (index % 4),
        "measured_bar_mm": Decimal("37.9") + tenth / 2,
        "measured_inner_mm": Decimal("181.6") + 2 * tenth,
        "measured_outer_mm": Decimal("257.4") + 3 * tenth,
        "upper_end_mm": 6 + 3 * tenth,
        "lower_end_mm": 7 - 2 * tenth,
        "upper_contact_mm": 95 + 4 * (index % 3),
        "lower_contact_mm": 104 - 3 * (index % 4),
        "upper_tilt_mm": 3 + 4 * tenth,
        "lower_tilt_mm": 4 - 2 * tenth,
        "loaded_height_mm": Decimal("289.6") + 3 * tenth,
        "solid_height_mm": 217 + tenth,
    }


def receive_batch(
    laboratory: Laboratory, design: Design, number: str, size: int, heat: str = ""
) -> Batch:
    laboratory.equip(Equipment.Kind.RIG, RIGS, positions=2)
    laboratory.equip(Equipment.Kind.INSTRUMENT, INSTRUMENTS)
    details: dict[str, Any] = {"maker": "示例弹簧厂（虚构）", "heat": heat or f"L7{number}"}
    details |= {"qc_document": "", "qc_accepted_on": None}
    return receive(laboratory, design, number, size=size, registered=size, **details)


class Inspection(Play):
    def __init__(
        self,
        laboratory: Laboratory,
        design: Design,
        number: str,
        programme: str = "delivery",
        *,
        language: str = "zh-hans",
        size: int = 40,
        heat: str = "",
    ) -> None:
        super().__init__(
            laboratory, receive_batch(laboratory, design, number, size, heat), programme, language
        )

    def inspect(self, **first_springs_faults: Any) -> None:
        readings = {one: sound_spring(index) for index, one in enumerate(self.specimens)}
        readings[self.specimens[0]] |= first_springs_faults
        self.fill("springs", readings)

    def test(self, step: str, **changes: Any) -> None:
        named = {"serial": self.specimens[-1].serial} if step == "creep" else {}
        self.record(step, None, SOUND[step] | named | changes)
        if (files := self.campaign.get_programme().step(step).form.files) and files.is_required:
            entered = Measurement.objects.filter(campaign=self.campaign, step=step).latest("pk")
            attach(self.technician, entered, files=[pictures.certificate()])

    def test_the_rest(self) -> None:
        """Every step that is done once and has not been yet."""
        for task in Progress(self.campaign).in_state(State.TO_DO, State.BLOCKED):
            if task.step.key in SOUND:
                self.test(task.step.key)

    def to_fatigue(self, sample: int = 1) -> list[Specimen]:
        members = self.campaign.members.filter(sample=sample, place__lte=2)
        pair = [member.specimen for member in members]
        for specimen in pair:
            self.record(
                "before_fatigue", specimen, {"height_before_mm": "400.4", "runs_with_pads": True}
            )
        return pair

    def run_stage(self, stage: str, specimens: Sequence[Specimen], starts_at: datetime) -> datetime:
        """Run it through, and say when the rig is free again."""
        self.rig_step = stage
        run = self.book(starts_at, "servo_rig", 5 if stage == "axial" else 2, specimens)
        self.start(settle=False)
        return self.reach("end", run.target_cycles).at + timedelta(hours=2)

    def examine(self, specimen: Specimen, **changes: Any) -> None:
        readings = {"cracks_found": False, "height_after_mm": "400.1", "pads_sound": True}
        self.record("after_fatigue", specimen, readings | changes)

    def retest(self) -> None:
        draw_retest(self.technician, self.campaign)
