"""What equipment can do, and whether that is enough for a test."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from fractions import Fraction
from typing import Any

from pydantic import ValidationInfo, field_validator

from calculations.core import units
from calculations.core.declarations import declare, fields_of
from calculations.core.inputs import IS_TYPED, Input, Problem
from calculations.core.text import Text, _, say
from lims.numbers import Number, as_decimal, comparable, without_trailing_zeros


class Quantity(StrEnum):
    """A stored key, with its label and unit."""

    label: str
    unit: str

    def __new__(cls, key: str, label: str = "", unit: str = "") -> "Quantity":
        member = str.__new__(cls, key)
        member._value_, member.label, member.unit = key, label, unit
        return member

    @classmethod
    def define(cls, key: str, label: str, unit: str) -> "Quantity":
        """Add a quantity that a package's standard measures. If it is known, return that one."""
        quantity = QUANTITIES.setdefault(key, cls._unlisted(key, label, unit))
        if quantity.unit != unit:
            raise ValueError(f"The quantity {key!r} is already measured in {quantity.unit!r}.")
        fields_of(Range)["quantity"].choices[key] = quantity.label
        return quantity

    @classmethod
    def _missing_(cls, key: object) -> "Quantity | None":
        """A stored key stays readable after the package that defined it is removed."""
        return QUANTITIES.get(key) or cls._unlisted(key, key, "") if isinstance(key, str) else None

    @classmethod
    def _unlisted(cls, key: str, label: str, unit: str) -> "Quantity":
        quantity = str.__new__(cls, key)
        quantity._name_, quantity._value_ = key.upper(), key
        quantity.label, quantity.unit = label, unit
        return quantity

    FORCE = "force", _("Force"), units.KN
    LENGTH = "length", _("Length"), units.MM
    TEMPERATURE = "temperature", _("Temperature"), units.CELSIUS
    ILLUMINANCE = "illuminance", _("Illuminance"), units.LUX
    HARDNESS = "hardness", _("Hardness"), units.HB
    ROCKWELL = "rockwell", _("Rockwell hardness"), units.HRC
    VICKERS = "vickers", _("Vickers hardness"), units.HV
    ROUGHNESS = "roughness", _("Roughness"), units.MICROMETRE
    STRESS = "stress", _("Stress"), units.MPA
    ENERGY = "energy", _("Impact energy"), units.JOULE
    MASS_FRACTION = "mass_fraction", _("Mass fraction"), units.PERCENT
    FIELD_STRENGTH = "field_strength", _("Magnetic field strength"), units.KA_PER_M
    IMPACT_TOUGHNESS = "toughness", _("Impact toughness"), units.J_PER_CM2
    MASS = "mass", _("Mass"), units.KG
    TORQUE = "torque", _("Torque"), units.DAN_M
    STATIC_LOAD = "static_load", _("Static load"), units.KN
    LOAD_AMPLITUDE = "load_amplitude", _("Load amplitude"), units.KN
    STATIC_DEFLECTION = "static_deflection", _("Static deflection"), units.MM
    DEFLECTION_AMPLITUDE = "deflection_amplitude", _("Deflection amplitude"), units.MM
    LATERAL_AMPLITUDE = "lateral_amplitude", _("Lateral amplitude"), units.MM
    STROKE = "stroke", _("Stroke"), units.MM
    FREQUENCY = "frequency", _("Frequency"), units.HZ
    COUNTER = "counter", _("Cycle counter"), units.CYCLES


# Every quantity by its key, with those that packages define.
QUANTITIES: dict[str, Quantity] = {quantity.value: quantity for quantity in Quantity}
RIG_QUANTITIES = (
    Quantity.STATIC_DEFLECTION,
    Quantity.DEFLECTION_AMPLITUDE,
    Quantity.STATIC_LOAD,
    Quantity.LOAD_AMPLITUDE,
    Quantity.FREQUENCY,
    Quantity.COUNTER,
)


class Range(Input):
    quantity: Quantity = declare(
        _("Quantity"), choices={quantity: quantity.label for quantity in Quantity}
    )
    low: Decimal = declare(_("Lower end"), ge=-(10**12), le=10**12)
    high: Decimal = declare(_("Upper end"), ge=-(10**12), le=10**12)
    error: Decimal | None = declare(_("Absolute error"), gt=0, le=10**6, default=None)
    error_percent: Decimal | None = declare(
        _("Relative error"), "", "%", gt=0, le=100, default=None
    )

    @field_validator("quantity", mode="wrap")
    @classmethod
    def _keep_stored(cls, key: Any, check: Callable[[Any], Any], info: ValidationInfo) -> Any:
        """Only typed ranges are held to the quantities that are known now."""
        return check(key) if info.context == IS_TYPED else Quantity(key)

    def error_at(self, value: Number) -> Fraction | None:
        """Return the limit of error, a + b·reading, or None if neither part is recorded."""
        relative = Fraction(self.error_percent or 0) * abs(Fraction(value)) / 100
        return Fraction(self.error or 0) + relative if self.error or self.error_percent else None


class Ranges(Input):
    ranges: list[Range] = declare(
        _("Ranges and accuracy"),
        hint=_("If a range has both errors, they add up: a + b·reading."),
        min_length=1,
        max_length=30,
    )

    def problems(self) -> Iterator[Problem]:
        for row, span in enumerate(self.ranges):
            if span.high < span.low:
                yield Problem(f"ranges.{row}.high", say(_("The upper end is below the lower one.")))


@dataclass(frozen=True)
class Demand:
    """Equipment must reach this value, and be this accurate there."""

    quantity: Quantity
    value: Number
    max_error_percent: Decimal | int | None = None
    max_error: int | None = None

    @property
    def name(self) -> Text:
        return say(self.quantity.label)

    def shortfall(self, ranges: Sequence[Range]) -> Text | None:
        """Say why equipment with these ranges will not do."""
        spans = [span for span in ranges if span.quantity == self.quantity]
        if not spans:
            return say(_("{quantity}: no range is recorded."), quantity=self.name)
        reaching = [span for span in spans if span.low <= comparable(self.value) <= span.high]
        if not reaching:
            return say(
                _("{quantity}: {value} {unit} is outside the range of {low} to {high}."),
                quantity=self.name,
                value=without_trailing_zeros(as_decimal(self.value)),
                unit=say(self.quantity.unit),
                low=spans[0].low,
                high=spans[0].high,
            )
        limit: Decimal | int
        if self.max_error is not None:
            limit, unit, allowed = self.max_error, self.quantity.unit, Fraction(self.max_error)
        elif self.max_error_percent is not None:
            limit, unit = self.max_error_percent, units.PERCENT
            allowed = abs(Fraction(self.value)) * Fraction(limit) / 100
        else:
            return None
        errors = [span.error_at(self.value) for span in reaching]
        if any(error is not None and error <= allowed for error in errors):
            return None
        message = _("{quantity}: the error must be known and within ±{limit} {unit}.")
        return say(message, quantity=self.name, limit=limit, unit=say(unit))


def span_for(ranges: Sequence[Range], quantity: Quantity, reading: Decimal) -> Range | None:
    """Return the most accurate range that has this reading and a recorded error.

    A reading's sign may only give its direction, and every range is zeroed before it is used.
    """
    own = (one for one in ranges if one.quantity == quantity)
    known = [one for one in own if one.error is not None or one.error_percent is not None]
    for number in (reading, abs(reading)):
        if reaching := [span for span in known if not number or span.low <= number <= span.high]:
            if len(reaching) == 1:
                return reaching[0]
            return min(reaching, key=lambda span: span.error_at(reading) or 0)
    return None
