"""The room in which the springs are measured and tested (section 6 and 4.2)."""

from decimal import Decimal

from calculations.sdk import (
    CELSIUS,
    HOURS,
    LUX,
    Breach,
    Input,
    Limit,
    Method,
    _,
    by_limits,
    declare,
)


class Conditions(Input):
    temperature_c: Decimal = declare(_("Room temperature"), unit=CELSIUS, ge=-60, le=70)
    soak_hours: Decimal = declare(
        _("Time in the room before measuring"), unit=HOURS, ge=0, le=10_000
    )
    illuminance_lx: Decimal = declare(
        _("Illuminance"), unit=LUX, ge=0, le=200_000, usual=(None, 3000)
    )


LIMITS = (
    Limit("temperature_c", "6", minimum=15, maximum=30, breach=Breach.DEVIATION),
    Limit("soak_hours", "6", minimum=4, breach=Breach.DEVIATION),
    Limit("illuminance_lx", "4.2", minimum=400, breach=Breach.DEVIATION),
)


METHOD = Method(
    "gost32208.conditions",
    _("Test conditions"),
    "4.2, 6",
    Conditions,
    by_limits(lambda given: LIMITS),
    version=2,
)
