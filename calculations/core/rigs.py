"""What a step that runs on a fatigue rig asks of the rig, and of its log."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from typing import Any

from calculations.core.declarations import fields_of
from calculations.core.inputs import Input
from calculations.core.ranges import Demand, Quantity, Range
from calculations.core.results import Breach
from calculations.core.sources import Fixed, From
from calculations.core.text import Text, _, say
from calculations.core.working import Working


@dataclass(frozen=True)
class Setting:
    """Something that is set on the rig, from the regime's number of the same name."""

    name: str
    quantity: Quantity
    max_error_percent: Decimal | int | None = None
    max_error: int | None = None
    # Specimens side by side share a deflection, but their loads add up.
    adds_up: bool = False


@dataclass(frozen=True)
class Drive:
    """One way in which a rig may hold the regime."""

    key: str
    label: str
    settings: tuple[Setting, ...]


@dataclass(frozen=True)
class RigRun:
    clause: str
    regime_step: str
    # How far a run is booked to go.
    cycles: Fixed | From
    # What may be set on the rig for one specimen; a drive names the fields that it uses.
    settings: type[Input]
    drives: tuple[Drive, ...]
    demands: tuple[Demand, ...]
    # The regime's numbers that the card of rig settings prints.
    card: tuple[str, ...]
    frequency_hz: tuple[Decimal | int, int] | None = None
    max_pause_hours: int | None = None
    # What is measured on each specimen in the course of the run.
    observations: type[Input] | None = None
    # The step's value that gives the count at which the next observation is due.
    due: str = ""
    fracture_kinds: Mapping[str, str] = field(default_factory=dict)
    fracture_details: type[Input] | None = None

    def drive(self, key: str) -> Drive:
        return next(drive for drive in self.drives if drive.key == key)

    def readings_of(self, kind: str) -> type[Input] | None:
        """What a log entry of this kind says about a specimen."""
        models = {"start": self.settings, "fracture": self.fracture_details, "resume": None}
        return models.get(kind, self.observations)

    def shortfalls(
        self,
        ranges: Sequence[Range],
        drive: Drive,
        regimes: Sequence[Mapping[str, Any]],
        frequencies_hz: Sequence[Decimal],
    ) -> Iterator[Text]:
        """Say why a rig with these ranges cannot run these specimens together."""
        declared = {span.quantity for span in ranges}
        demands = [*(Demand(Quantity.FREQUENCY, hz) for hz in frequencies_hz), *self.demands]
        for setting in (setting for way in self.drives for setting in way.settings):
            numbers = [float(regime[setting.name]) for regime in regimes]
            # Rounded, or a float's last bit could put 3 × 23.3 over a limit of 69.9.
            value = Decimal(f"{sum(numbers) if setting.adds_up else max(numbers, default=0):.2f}")
            if setting in drive.settings:
                accuracy = setting.max_error_percent, setting.max_error
                demands.append(Demand(setting.quantity, value, *accuracy))
            elif setting.quantity in declared:
                # It is not controlled, but the rig must still bear it.
                demands.append(Demand(setting.quantity, value))
        yield from filter(None, (demand.shortfall(ranges) for demand in demands))


def check_settings(
    working: Working,
    clause: str,
    regime: Input,
    settings: Iterable[Input],
    errors_percent: Mapping[str, Decimal | int],
    milder_when_higher: Collection[str] = (),
) -> None:
    """Check that what was set on the rig, in each run, lies this close to the regime.

    A milder setting proves nothing, so it leaves the test incomplete. A harsher one is a deviation.
    """
    for run, setting in enumerate(settings):
        for name, percent in errors_percent.items():
            applied, calculated = getattr(setting, name), getattr(regime, name)
            if applied is not None and calculated is not None:
                field = fields_of(type(setting))[name]
                error = abs(Fraction(calculated)) * Fraction(percent) / 100
                is_milder = (applied > calculated) == (name in milder_when_higher)
                working.check(
                    say(_("{quantity}, as set"), quantity=say(field.label)),
                    clause,
                    applied,
                    minimum=Fraction(calculated) - error,
                    maximum=Fraction(calculated) + error,
                    unit=field.unit,
                    breach=Breach.INCOMPLETE if is_milder else Breach.DEVIATION,
                    field=f"settings.{run}.{name}",
                )
