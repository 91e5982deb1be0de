"""The rigs and instruments that a programme needs, and which of them are lacking."""

from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from calculations.core.entries import Need
from calculations.core.evaluation import Evidence, evaluate
from calculations.core.programmes import Programme
from calculations.core.ranges import Quantity
from calculations.core.rigs import RigRun
from calculations.core.sources import Known
from calculations.presentation.wording import words
from equipment.models import Equipment

# Names to offer where a need's own label says what is measured and not what measures it.
USUAL_NAMES = {
    "almen_gauge": gettext_noop("Almen gauge"),
    "analyser": gettext_noop("Spectrometer"),
    "caliper": gettext_noop("Caliper"),
    "diffractometer": gettext_noop("Diffractometer"),
    "feeler": gettext_noop("Feeler gauge"),
    "height_gauge": gettext_noop("Height gauge"),
    "microscope": gettext_noop("Microscope"),
    "plate": gettext_noop("Surface plate"),
    "profilometer": gettext_noop("Profilometer"),
    "scales": gettext_noop("Scales"),
    "span_gauge": gettext_noop("Tape measure"),
    "spectrometer": gettext_noop("Spectrometer"),
    "strain_gauges": gettext_noop("Strain gauges"),
    "wall_gauge": gettext_noop("Thickness gauge"),
}


@dataclass(frozen=True)
class Piece:
    """A rig or an instrument that is needed."""

    key: str
    kind: Equipment.Kind
    name: str
    # Each quantity that it may have a range of, with the greatest relative error that is allowed.
    quantities: dict[Quantity, Decimal | int | None]
    # What it is needed for. Each duty has its ways: the quantities that together are enough. A
    # rig has a duty for each kind of run, and a way for each kind of control.
    duties: list[list[list[Quantity]]]

    @property
    def ways(self) -> list[list[Quantity]]:
        return [way for duty in self.duties for way in duty]

    def is_met_by(self, owned: Sequence[Equipment]) -> bool:
        """The duties may be shared between several rigs."""
        alike = [one for one in owned if one.kind == self.kind]
        return all(
            any(all(map(one.measures, way)) for one in alike for way in duty)
            for duty in self.duties
        )


def kit_for(programme: Programme, drawing: Known) -> list[Piece]:
    """Return what a first specimen of this drawing needs, if nothing about it fails."""
    nothing_measured = Evidence(
        drawing=drawing,
        batch_size=1,
        made_on=None,
        sample_size=1,
        retest_size=None,
        reference_test={},
        recordings=(),
        specimens={"1": {"sample": 1, "place": 1, "batch": "1", "heat": "1"}},
        readings={},
        runs={},
    )
    tasks = evaluate(programme, nothing_measured, lambda task: None).tasks.values()
    needs: dict[str, Need] = {}
    runs = []
    for step, sourced in ((task.step, task.sourced) for task in tasks if not task.is_waived):
        own = step.form.instruments if sourced is None else step.needs_for(sourced)
        needs |= {need.key: need for need in own if need.key not in needs}
        runs += [step.rig] if step.rig else []
    return [*map(_instrument, needs.values()), *([_rig(runs)] if runs else [])]


def lacking(kit: Sequence[Piece], owned: Sequence[Equipment]) -> list[Piece]:
    return [piece for piece in kit if not piece.is_met_by(owned)]


def in_service() -> list[Equipment]:
    return list(Equipment.objects.filter(in_service=True).prefetch_related("certificates"))


def _instrument(need: Need) -> Piece:
    name = words(USUAL_NAMES.get(need.key, need.label))
    limits = {need.quantity: need.max_error_percent}
    return Piece(need.key, Equipment.Kind.INSTRUMENT, name, limits, [[[need.quantity]]])


def _rig(runs: Sequence[RigRun]) -> Piece:
    limits: dict[Quantity, Decimal | int | None] = {}
    always, duties = [Quantity.FREQUENCY], []
    for run in runs:
        always += [demand.quantity for demand in run.demands if demand.quantity not in always]
        for drive in run.drives:
            limits |= {one.quantity: one.max_error_percent for one in drive.settings}
        duties.append([[*(one.quantity for one in way.settings), *always] for way in run.drives])
    return Piece(
        "rig", Equipment.Kind.RIG, _("Fatigue rig"), limits | dict.fromkeys(always), duties
    )
