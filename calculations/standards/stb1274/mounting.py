"""How the springs are prepared and held, on the press and on the rig (В.2.1.1, В.3.1, В.4.1)."""

from decimal import Decimal

from calculations.sdk import Breach, Input, Limit, Method, Result, Working, _, declare
from calculations.standards.stb1274 import spring

# The drawing gives one figure, and a torque wrench holds it to about this.
TORQUE_TOLERANCE = Decimal("0.05")


class Mounting(Input):
    characterised: str = declare(
        _("Spring whose characteristic is taken"),
        hint=_("Its serial."),
        min_length=1,
        max_length=60,
    )
    torque_dan_m: Decimal = spring.torque(_("Torque of the U-bolt nuts"))
    scragged: bool = declare(_("Scragged as the drawing says"))
    clamped_alike: bool = declare(_("Clamped as on the vehicle, on both press and rig"))
    air_cooled: bool = declare(_("Cooled by air on the rig"))
    free_to_tilt: bool = declare(_("Driven through a bearing, if its ends differ"))
    nominal_torque_dan_m: Decimal = spring.torque(_("Torque on the drawing"))


def judge(mounting: Mounting) -> Result:
    working = Working(mounting)
    low, high = (mounting.nominal_torque_dan_m * (1 + sign * TORQUE_TOLERANCE) for sign in (-1, 1))
    working.limits(
        [
            Limit("torque_dan_m", "В.3.1.3", low, high, Breach.DEVIATION),
            Limit("scragged", "В.3.1.1", breach=Breach.DEVIATION),
            Limit("clamped_alike", "В.4.1.1", breach=Breach.DEVIATION),
            Limit("air_cooled", "В.2.1.1", breach=Breach.DEVIATION),
            Limit("free_to_tilt", "В.4.1.3", breach=Breach.DEVIATION),
        ]
    )
    return working.result()


METHOD = Method("stb1274.mounting", _("Preparation and mounting"), "В.3.1, В.4.1", Mounting, judge)
