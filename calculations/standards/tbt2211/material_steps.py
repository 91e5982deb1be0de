"""The rows of table 6 that are tested on the steel or on one spring, not on the whole sample."""

from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from typing import Any

from calculations.sdk import (
    DRAWING,
    SPECIMEN,
    Distinct,
    EvenAfterFailure,
    Facts,
    Files,
    Form,
    From,
    If,
    Method,
    Need,
    Quantity,
    Scope,
    Step,
    Suggest,
    _,
    assays,
    fields_of,
    take,
)
from calculations.standards.tbt2211 import (
    clearance,
    conditions,
    creep,
    process,
    scales,
    steel,
    strength,
    surface,
)
from calculations.standards.tbt2211.drawing import Drawing

ULTRASONICS_ABOVE_MM = 20
CERTIFICATE = Files(_("Mill's certificate"), is_required=True)
TESTERS = {
    "hrc": ("rockwell_tester", Quantity.ROCKWELL),
    "hbw": ("brinell_tester", Quantity.HARDNESS),
    "hv": ("vickers_tester", Quantity.VICKERS),
}


def _step(method: Method[Any], **options: Any) -> Step:
    """Make a step for the whole campaign. It takes every input that the drawing has."""
    fields = fields_of(method.input)
    sources = take(DRAWING, *(name for name in fields if name in fields_of(Drawing)))
    sources |= options.pop("sources", {})
    figures = [name for name, field in fields.items() if field.unit and name not in sources]
    options.setdefault("headline", tuple(figures))
    key = options.pop("key", method.key.partition(".")[2])
    title = options.pop("title", method.title)
    options.setdefault("scope", Scope.CAMPAIGN)
    return Step(key, title, method, sources=sources, **options)


def of_class(letter: str) -> Callable[[Facts], bool]:
    return lambda facts: bool(facts[DRAWING]["spring_class"] == letter)


def _hardness_form(hardness: type[scales.Hardness]) -> Form:
    """Make a form for the scale that the drawing names, with a tester for that scale."""
    needs = (
        Need(
            key,
            _("Hardness tester"),
            quantity,
            "7.7.1",
            tuple(f"{p}_{scale}" for p in hardness.points),
        )
        for scale, (key, quantity) in TESTERS.items()
    )
    return Form(instruments=tuple(needs), omits=hardness.not_asked)


CONDITIONS = _step(
    conditions.CONDITIONS,
    title=_("Conditions"),
    entry=Form(
        is_of_room=True,
        instruments=(
            Need(
                "thermometer", _("Thermometer"), Quantity.TEMPERATURE, "7.1.1", ("temperature_c",)
            ),
        ),
    ),
    when=EvenAfterFailure(),
)
MAGNETIC = _step(
    conditions.MAGNETIC,
    entry=Form(
        instruments=(
            Need(
                "field_meter",
                _("Field meter"),
                Quantity.FIELD_STRENGTH,
                "B.2",
                ("lengthwise_field", "crosswise_field", "residual_field"),
            ),
        )
    ),
    headline=(),
)
ROUGHNESS = _step(
    surface.ROUGHNESS,
    entry=Form(
        instruments=(
            Need(
                "profilometer",
                _("Roughness measured with"),
                Quantity.ROUGHNESS,
                "7.6.1.2",
                ("roughness_um",),
            ),
        )
    ),
)
ULTRASONICS = _step(
    steel.SOUNDNESS,
    scope=Scope.HEAT,
    entry=Form(files=CERTIFICATE),
    when=If(lambda facts: Decimal(facts[DRAWING]["bar_diameter_mm"]) > ULTRASONICS_ABOVE_MM),
    headline=("certificate",),
)
CHEMISTRY = _step(
    steel.CHEMISTRY,
    sources=take(DRAWING, limits="chemistry"),
    entry=Form(
        instruments=(
            Need("spectrometer", _("Analysed with"), Quantity.MASS_FRACTION, "7.6.6", ("found",)),
        ),
        prefill=Suggest(assays.suggest),
    ),
)
MILL_CHEMISTRY = replace(
    CHEMISTRY,
    key="mill_chemistry",
    title=_("Chemical composition, by the mill's certificate"),
    scope=Scope.HEAT,
    entry=Form(prefill=Suggest(assays.suggest), files=CERTIFICATE),
    when=If(of_class("B")),
    headline=("certificate",),
)
INCLUSIONS = _step(
    steel.INCLUSIONS,
    sources=take(DRAWING, limits="inclusions"),
    entry=Form(prefill=Suggest(assays.suggest)),
)
DECARBURISATION = _step(
    steel.DECARBURISATION,
    entry=Form(
        instruments=(
            Need(
                "microscope",
                _("Decarburisation measured with"),
                Quantity.LENGTH,
                "7.6.3",
                ("depth_mm",),
            ),
        )
    ),
)
GRAIN = _step(steel.GRAIN, headline=("grain_size",))
SURFACE_HARDNESS = _step(
    strength.SURFACE,
    entry=_hardness_form(strength.SurfaceHardness),
    headline=("lowest_hrc", "highest_hrc", "lowest_converted_hrc", "highest_converted_hrc"),
)
CORE_HARDNESS = _step(
    strength.CORE,
    entry=_hardness_form(strength.CoreHardness),
    headline=("core_hrc", "surface_hrc", "core_converted_hrc", "surface_converted_hrc"),
)
TENSILE = _step(
    strength.TENSILE,
    entry=Form(
        instruments=(
            Need(
                "tensile_machine",
                _("Testing machine"),
                Quantity.STRESS,
                "7.7.2",
                ("yield_mpa", "tensile_mpa"),
            ),
        )
    ),
)
IMPACT = _step(
    strength.IMPACT,
    entry=Form(
        instruments=(
            Need("pendulum", _("Testing machine"), Quantity.ENERGY, "7.7.3", ("impact_j",)),
        )
    ),
)
RESIDUAL_STRESS = _step(
    surface.RESIDUAL_STRESS,
    entry=Form(
        instruments=(
            Need(
                "diffractometer",
                _("Stress measured with"),
                Quantity.STRESS,
                "7.6.2",
                ("shallow_mpa", "deep_mpa"),
            ),
            Need(
                "almen_gauge",
                _("Arc height measured with"),
                Quantity.LENGTH,
                "7.6.2",
                ("almen_mm",),
            ),
        ),
        omits=surface.not_asked_of_peening,
    ),
)
PROCESS = _step(process.METHOD, entry=Form(files=Files(_("Process records"))))
PROTECTION = _step(surface.PROTECTION, entry=Form(omits=surface.not_asked))
CREEP = _step(
    creep.METHOD,
    sources={"sample": Distinct(From(SPECIMEN, "serial"))},
    entry=Form(
        instruments=(
            Need(
                "precise_press",
                _("Press"),
                Quantity.FORCE,
                "7.2.1",
                ("load_n",),
                max_error_percent=Decimal("0.5"),
                scale=Decimal("0.001"),
            ),
            Need(
                "height_gauge", _("Height measured with"), Quantity.LENGTH, "7.2.3", ("height_mm",)
            ),
        ),
        prefill=Suggest(creep.suggest),
    ),
    headline=("creep_percent", "next_reading_hours"),
)
AFTER_CREEP = _step(
    clearance.RESIDUAL_METHOD,
    key="after_creep",
    title=_("Clearance after creep"),
    sources=take("creep", loaded_height_mm="last_height_mm"),
    entry=Form(
        instruments=(
            Need(
                "height_gauge",
                _("Height measured with"),
                Quantity.LENGTH,
                "A.6.2",
                ("solid_height_mm",),
            ),
        )
    ),
    headline=("residual_mm",),
)
