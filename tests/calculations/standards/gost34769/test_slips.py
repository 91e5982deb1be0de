"""Mistype each number of each method's sound input, and pin the slips that nothing notices."""

import pytest

from calculations.core.methods import Method
from calculations.core.working import by_limits
from calculations.standards.gost34769 import STANDARD
from demo.gost34769 import DESIGN, DRAWING, REPAIR, ROOM, SAND_HOLE, SUPPORTS, figures
from tests.calculations.slips import silent_slips
from tests.calculations.standards.gost34769.acceptance import test_batch
from tests.calculations.standards.gost34769.acceptance import test_beams_and_heats as sheets
from tests.calculations.standards.gost34769.fatigue.test_curve import ENTERED, NINE
from tests.calculations.standards.gost34769.service_life import test_service_life as lives

METHODS = {method.key.removeprefix("gost34769."): method for method in STANDARD.methods}
# These take no measured number, or judge nothing.
WITHOUT_SLIPS = {"heat_treatment", "passport", "retest", "rainflow"}
FORCES = {"static_load_kn": 765, "load_amplitude_kn": 471}
LEVEL = {"axle_load_kn": 245} | FORCES
LIFE = lives.BEAM | {"static_level": 580, "frequency_hz": "3.1"}


def measures(table):
    return {"limits": DRAWING[table]} | figures(table)


SOUND = {
    "conditions": ROOM,
    "loading_conditions": SUPPORTS | {"support_span_mm": 1750},
    "design": DESIGN,
    "chemistry": sheets.chemistry(),
    "mechanical_properties": sheets.mechanics(),
    "defects": {"defects": [SAND_HOLE | REPAIR], "walls": DRAWING["walls"]},
    "beam": sheets.SOUND,
    "rework": sheets.SOUND | {"is_reworked": True},
    "main_sizes": measures("main_sizes"),
    "main_sizes_again": measures("main_sizes") | {"is_reworked": True},
    "walls": measures("walls"),
    "batch": sheets.chemistry() | sheets.mechanics() | {"beams": [test_batch.SOUND]},
    "mass": measures("other_sizes") | {"mass_kg": 640, "min_mass_kg": 620, "max_mass_kg": 660},
    "static_strength": measures("stress_points"),
    "static_load": {"axle_load_kn": 265, "static_test_load_kn": 4400}
    | {"load_kn": 4500, "gave_way": False},
    "inner_defects": {"cavity_percent": 20, "cavities_are_closed": True, "inner_faces_hold": True},
    "microstructure": {"min_grain_size": 8, "grain_size": 9}
    | {"structure": "Ferrite, pearlite", "structure_holds": True},
    "welds": {"sections": [{"place": "Rib", "is_sound": True, "pore_mm": "0.8"}]},
    "level": LEVEL,
    "regime": LEVEL | {"entered_limit_kn": 262, "entered_slope_m": "4.3", "source": "Report 7"},
    "run": FORCES
    | {"target_cycles": 800_000, "cycles": 810_000, "broken": False, "settings": [FORCES]},
    "required_cycles": {"endurance_limit_kn": 262, "test_amplitude_kn": 471, "slope_m": "4.3"}
    | {"results": [{"cycles": n, "broken": True} for n in (1_240_000, 905_000, 810_000)]},
    "fatigue_curve": {"beams": NINE},
    "fatigue_curve entered": {"beams": NINE} | ENTERED,
    "endurance_estimate": {
        "tensile_strength_mpa": 500,
        "smooth_limit_mpa": 230,
        "reduction_factor": "4.5",
    },
    "premises": {
        "limit_kn": 250,
        "mpa_per_kn": "0.2",
        "loading": "formula",
        "quantity": "stress_mpa",
    },
    "service_life": LIFE,
    "service_life stresses": LIFE
    | {"quantity": "stress_mpa", "endurance_limit": 45, "static_level": 90},
    "service_life deviations": LIFE | {"deviations": lives.DEVIATIONS},
    "service_life spectrum": LIFE | {"spectrum": lives.SPECTRUM},
}
SILENT = {
    # A clean steel may well hold a tenth of the sulphur.
    "chemistry": {"elements.*.found": "÷10"},
    # Ten times too much rejects that heat, while the batch passes on its other heat. The counts
    # come from earlier steps, which doubt them.
    "batch": {
        "elements.*.found": "×10 ÷10",
        "beams.*.treatments_due": "÷10",
        "beams.*.heat_treatments": "×10",
    },
    # A flaw may be of any size, and nothing else measures it.
    "inner_defects": {"cavity_percent": "÷10"},
    "welds": {"sections.*.pore_mm": "÷10"},
    # Formula (1) takes the exponent without its sign, so that slip changes nothing.
    "regime": {"entered_slope_m": "−"},
    "fatigue_curve entered": {"entered_slope_m": "−"},
    "required_cycles": {"slope_m": "−", "retest_size": "×10 ÷10"},
    # Neither is typed. The rig's log holds the count against the clock.
    "run": {"target_cycles": "÷10", "cycles": "×10"},
    # Only the small amplitudes, which do almost none of the damage.
    "service_life spectrum": {"spectrum.*.amplitude": "÷10"},
}


def test_every_method_is_tried():
    assert {name.split()[0] for name in SOUND} == set(METHODS) - WITHOUT_SLIPS


@pytest.mark.parametrize("name", SOUND)
def test_only_these_slips_pass_in_silence(name):
    assert silent_slips(METHODS[name.split()[0]], SOUND[name]) == SILENT.get(name, {})


def test_only_these_slips_in_a_drawing_pass_in_silence():
    entered = Method("drawing", "Drawing", "4", STANDARD.drawing, by_limits(lambda given: ()))
    # An impurity's limit only becomes stricter.
    assert silent_slips(entered, DRAWING) == {"chemistry.*.maximum": "÷10"}
