"""A standard's programmes: which methods run on what, in what order, and on which inputs."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import Any

from calculations.core.declarations import Declared, fields_of
from calculations.core.inputs import Input
from calculations.core.methods import Method
from calculations.core.ranges import Demand, Quantity, Range
from calculations.core.text import Text

# Named numbers and words, by where they come from: DRAWING, RUNS or an earlier step's key.
Facts = Mapping[str, Mapping[str, Any]]

DRAWING = "drawing"
RUNS = "runs"


@dataclass(frozen=True)
class From:
    origin: str
    name: str


@dataclass(frozen=True)
class Fixed:
    value: Any


def take(origin: str, *names: str, **renamed: str) -> dict[str, From | Fixed]:
    """Sources for inputs that have the same name in `origin`, or the name given."""
    pairs = {name: name for name in names} | renamed
    return {name: From(origin, source) for name, source in pairs.items()}


@dataclass(frozen=True)
class Need:
    """An instrument that a step is measured with."""

    key: str
    label: str
    quantity: Quantity
    clause: str
    # The inputs, or columns, whose readings its range must cover.
    reads: tuple[str, ...]
    max_error_percent: int | None = None

    def shortfall(self, ranges: Sequence[Range], inputs: Mapping[str, Any]) -> Text | None:
        rows = [row for table in inputs.values() if isinstance(table, list) for row in table]
        readings = [
            Decimal(row[name]) for row in (inputs, *rows) for name in self.reads if name in row
        ]
        least = Demand(self.quantity, min(filter(None, readings), default=max(readings)))
        largest = Demand(self.quantity, max(readings), self.max_error_percent)
        return largest.shortfall(ranges) or least.shortfall(ranges)


@dataclass(frozen=True)
class Setting:
    """Something that is set on the rig, from the regime's number of the same name."""

    name: str
    quantity: Quantity
    max_error_percent: int
    # Specimens side by side share a deflection, but their loads add up.
    adds_up: bool = False


@dataclass(frozen=True)
class Drive:
    """One way in which a rig may hold the regime."""

    key: str
    label: str
    settings: tuple[Setting, ...]


@dataclass(frozen=True)
class RigWork:
    """What a step that runs on a fatigue rig asks of it."""

    clause: str
    regime_step: str
    base_cycles: int
    frequency_hz: tuple[int, int]
    # What may be set on the rig for one specimen; a drive names the fields that it uses.
    settings: type[Input]
    drives: tuple[Drive, ...]
    demands: tuple[Demand, ...]
    # The regime's numbers that the card of rig settings prints.
    card: tuple[str, ...]
    fracture_kinds: Mapping[str, str]

    def drive(self, key: str) -> Drive:
        return next(drive for drive in self.drives if drive.key == key)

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
            value = Decimal(f"{sum(numbers) if setting.adds_up else max(numbers):.2f}")
            if setting in drive.settings:
                demands.append(Demand(setting.quantity, value, setting.max_error_percent))
            elif setting.quantity in declared:
                # It is not controlled, but the rig must still bear it.
                demands.append(Demand(setting.quantity, value))
        yield from filter(None, (demand.shortfall(ranges) for demand in demands))


@dataclass(frozen=True)
class Step:
    key: str
    title: str
    method: Method[Any]
    per_specimen: bool = True
    # The method's other inputs are typed by the technician.
    sources: Mapping[str, From | Fixed] = field(default_factory=dict)
    needs: tuple[Need, ...] = ()
    # The inputs and values that sum it up on the campaign's page.
    headline: tuple[str, ...] = ()
    # Proposes typed values from the sourced ones.
    suggest: Callable[[Mapping[str, Any]], dict[str, Any]] | None = None
    rig: RigWork | None = None

    @property
    def typed(self) -> list[Declared]:
        return [f for name, f in fields_of(self.method.input).items() if name not in self.sources]

    @property
    def sourced_fields(self) -> list[Declared]:
        return [f for name, f in fields_of(self.method.input).items() if name in self.sources]

    @property
    def origins(self) -> set[str]:
        return {source.origin for source in self.sources.values() if isinstance(source, From)}

    def sourced(self, facts: Facts) -> dict[str, Any]:
        values = {
            name: source.value
            if isinstance(source, Fixed)
            else facts[source.origin].get(source.name)
            for name, source in self.sources.items()
        }
        return {name: value for name, value in values.items() if value is not None}


@dataclass(frozen=True)
class Programme:
    key: str
    title: str
    clause: str
    specimen_count: int
    steps: tuple[Step, ...]
    # Roles, in the order in which they sign.
    signers: tuple[str, ...]
    document: str = "protocol"
    # Raised when a step or a source is added, so that older protocols are not held to it.
    version: int = 1

    @property
    def kind(self) -> str:
        return f"{self.key}_{self.document}"

    def step(self, key: str) -> Step:
        return {step.key: step for step in self.steps}[key]

    def rig_work(self, key: str) -> RigWork:
        return {step.key: step.rig for step in self.steps if step.rig}[key]


@dataclass(frozen=True)
class Standard:
    key: str
    designation: str
    subject: str
    drawing: type[Input]
    methods: tuple[Method[Any], ...]
    programmes: tuple[Programme, ...]

    def programme(self, key: str) -> Programme:
        return {programme.key: programme for programme in self.programmes}[key]
