"""The conditions of the tests (7.1, 7.2.1) and of magnetic inspection (annex B)."""

from decimal import Decimal
from functools import partial

from calculations.sdk import (
    CELSIUS,
    KA_PER_M,
    LUX,
    PERCENT,
    W_PER_M2,
    Breach,
    Input,
    Limit,
    Method,
    _,
    by_limits,
    declare,
)

condition = partial(Limit, breach=Breach.DEVIATION)
# A weaker field or lamp can miss a crack, so the inspection proves nothing.
sensitivity = partial(Limit, breach=Breach.INCOMPLETE)
field_strength = partial(declare, unit=KA_PER_M, ge=0, le=1000)


class Conditions(Input):
    temperature_c: Decimal = declare(_("Room temperature"), unit=CELSIUS, ge=-60, le=70)
    load_drift_percent: Decimal = declare(
        _("Greatest departure of a held load"), unit=PERCENT, ge=0, le=100
    )
    pressed_solid: bool = declare(_("Pressed solid, or as far as allowed, beforehand"))
    held_as_in_service: bool = declare(_("Centred and held as in the suspension"))


class Magnetic(Input):
    lengthwise_field: Decimal = field_strength(_("Field for lengthwise defects"), usual=(None, 15))
    crosswise_field: Decimal = field_strength(_("Field for crosswise defects"), usual=(None, 15))
    ultraviolet_w_per_m2: Decimal = declare(
        _("Ultraviolet light at 0.3 m"), unit=W_PER_M2, ge=0, le=10_000, usual=(None, 100)
    )
    ambient_lx: Decimal = declare(_("Ambient light"), unit=LUX, ge=0, le=200_000)
    sensitivity_checked: bool = declare(_("Sensitivity checked on a reference piece"))
    residual_field: Decimal = field_strength(_("Greatest field left in a spring"))


CONDITIONS = Method(
    "tbt2211.conditions",
    _("Test conditions"),
    "7.1, 7.2.1",
    Conditions,
    by_limits(
        lambda given: (
            condition("temperature_c", "7.1.1", 10, 30),
            condition("load_drift_percent", "7.2.1", maximum=1),
            condition("pressed_solid", "7.2.1"),
            condition("held_as_in_service", "7.1.2"),
        )
    ),
)
MAGNETIC = Method(
    "tbt2211.magnetic",
    _("Conditions of magnetic inspection"),
    "B",
    Magnetic,
    by_limits(
        lambda given: (
            sensitivity("lengthwise_field", "B.2", minimum=3),
            sensitivity("crosswise_field", "B.2", minimum=3),
            sensitivity("ultraviolet_w_per_m2", "B.2", minimum=15),
            condition("ambient_lx", "B.2", maximum=10),
            condition("sensitivity_checked", "B.2"),
            Limit("residual_field", "B.3", maximum=Decimal("0.3")),
        )
    ),
    version=2,
)
