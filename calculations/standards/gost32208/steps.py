"""The steps and the rig's work that all four kinds of test share."""

from calculations.sdk import (
    DRAWING,
    RUNS,
    Computed,
    Demand,
    Drive,
    EvenAfterFailure,
    Fixed,
    Form,
    Need,
    Quantity,
    RigRun,
    Scope,
    Setting,
    Step,
    Suggest,
    _,
    take,
)
from calculations.standards.gost32208 import conditions, durability, regime, sizes, tarring
from calculations.standards.gost32208.durability import (
    AMPLITUDE_ERROR_PERCENT,
    STATIC_ERROR_PERCENT,
)
from calculations.standards.gost32208.spring import CONTROL_CYCLES

# Only springs that the maker's QC has accepted are tested (8.1).
BATCH_NEEDS = ("qc_document", "qc_accepted_on")
DIAMETERS = ("bar_diameter_mm", "outer_diameter_mm", "inner_diameter_mm")

CONDITIONS = Step(
    "conditions",
    _("Conditions"),
    conditions.METHOD,
    scope=Scope.CAMPAIGN,
    entry=Form(
        is_of_room=True,
        instruments=(
            Need("thermometer", _("Thermometer"), Quantity.TEMPERATURE, "6", ("temperature_c",)),
            Need("light_meter", _("Light meter"), Quantity.ILLUMINANCE, "4.2", ("illuminance_lx",)),
        ),
    ),
    when=EvenAfterFailure(),
    headline=("temperature_c", "soak_hours", "illuminance_lx"),
)

SIZES = Step(
    "sizes",
    _("Sizes"),
    sizes.METHOD,
    sources=take(
        DRAWING,
        "bar_tolerance_mm",
        "coil_tolerance_mm",
        "height_plus_mm",
        "height_minus_mm",
        nominal_bar_mm="bar_diameter_mm",
        nominal_outer_mm="outer_diameter_mm",
        nominal_inner_mm="inner_diameter_mm",
        nominal_height_mm="free_height_mm",
    ),
    entry=Form(
        instruments=(
            Need("caliper", _("Diameters measured with"), Quantity.LENGTH, "6", DIAMETERS),
            Need(
                "height_gauge", _("Height measured with"), Quantity.LENGTH, "6", ("free_height_mm",)
            ),
        )
    ),
    headline=(*DIAMETERS, "free_height_mm"),
)

TARRING = Step(
    "tarring",
    _("Tarring"),
    tarring.METHOD,
    sources=take("sizes", "free_height_mm") | take(DRAWING, "static_load_kn", "proof_load_kn"),
    entry=Form(
        instruments=(
            Need(
                "press",
                _("Press"),
                Quantity.FORCE,
                "7.1",
                ("load_kn",),
                tarring.PRESS_ERROR_PERCENT,
            ),
            Need("height_gauge", _("Height measured with"), Quantity.LENGTH, "8.2", ("height_mm",)),
        ),
        prefill=Suggest(tarring.suggest_steps),
    ),
    headline=("static_deflection_mm", "static_height_mm"),
)

REGIME = Step(
    "regime",
    _("Regime"),
    regime.METHOD,
    sources={"base": Fixed("control")}
    | take("sizes", *DIAMETERS)
    | take("tarring", "static_deflection_mm", "static_height_mm")
    | take(DRAWING, "static_load_kn", "active_coils", "surface_factor", "shot_peened"),
    entry=Computed(),
    headline=("static_stress_mpa", "deflection_amplitude_mm", "load_amplitude_kn"),
)

BY_DEFLECTION = Drive(
    "deflection",
    _("By deflection"),
    (
        Setting("static_deflection_mm", Quantity.STATIC_DEFLECTION, STATIC_ERROR_PERCENT),
        Setting("deflection_amplitude_mm", Quantity.DEFLECTION_AMPLITUDE, AMPLITUDE_ERROR_PERCENT),
    ),
)
BY_LOAD = Drive(
    "load",
    _("By load"),
    (
        Setting("static_load_kn", Quantity.STATIC_LOAD, STATIC_ERROR_PERCENT, adds_up=True),
        Setting(
            "load_amplitude_kn", Quantity.LOAD_AMPLITUDE, AMPLITUDE_ERROR_PERCENT, adds_up=True
        ),
    ),
)

# Annex Е.
FRACTURE_KINDS = {
    "fatigue": _("Fatigue: from the inner side of an active coil, at about 45°"),
    "contact": _("First active coil: from contact with the end coil"),
    "end_coil": _("End coil: from its bending or from grinding burns"),
    "defect": _("From a defect of the steel or of its processing"),
    "other": _("Other, or not yet determined"),
}

RUN_SOURCES = take(
    RUNS,
    *("cycles", "broken", "settings", "lowest_frequency_hz", "highest_frequency_hz"),
    *("longest_pause_s", "longest_stop_s", "longest_unlogged_s"),
)
RIG_RUN = RigRun(
    clause="7.2",
    regime_step="regime",
    cycles=Fixed(CONTROL_CYCLES),
    frequency_hz=durability.FREQUENCY_HZ,
    max_pause_hours=durability.MAX_PAUSE_HOURS,
    settings=durability.Loading,
    drives=(BY_DEFLECTION, BY_LOAD),
    # A counter of seven decades.
    demands=(Demand(Quantity.COUNTER, 9_999_999),),
    card=(
        *("static_height_mm", "static_deflection_mm", "deflection_amplitude_mm"),
        *("static_load_kn", "load_amplitude_kn", "lowest_height_mm", "solid_height_mm"),
    ),
    fracture_kinds=FRACTURE_KINDS,
)
