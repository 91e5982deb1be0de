"""Reported figures that are out of their tolerance."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from statistics import fmean

from django.utils.translation import gettext_noop

from calculations.core.ranges import Quantity
from calculations.core.rigs import Setting
from calculations.core.runlog import Kind, Log
from calculations.core.text import Text, say
from campaigns.models import RigMinute, Run
from campaigns.rigs.stops import SETTLING, Stop, minutes_of
from lims.numbers import as_decimal

# Where the standard gives no tolerance.
USUAL_TOLERANCE_PERCENT = 2
# What a report may give beside its counter, for the rig as a whole.
FIGURES = {
    Quantity.FREQUENCY: "frequency_hz",
    Quantity.STATIC_LOAD: "static_load_kn",
    Quantity.LOAD_AMPLITUDE: "load_amplitude_kn",
    Quantity.STATIC_DEFLECTION: "static_deflection_mm",
    Quantity.DEFLECTION_AMPLITUDE: "deflection_amplitude_mm",
    Quantity.LATERAL_AMPLITUDE: "lateral_amplitude_mm",
    Quantity.STROKE: "stroke_mm",
}


def strays(run: Run, stops: Sequence[Stop], since: datetime | None = None) -> Iterator[Text]:
    """The worst report of each setting that was out of its tolerance."""
    settings = run.work.drive(run.drive).settings
    worst: dict[Setting, tuple[float, float, float]] = {}
    for row in _steady(run, stops, since):
        for setting in settings:
            expected = _expected(run.log, setting, row.first_at)
            percent = float(setting.max_error_percent or USUAL_TOLERANCE_PERCENT)
            tolerance = setting.max_error or expected * percent / 100
            for figure in row.spans.get(FIGURES[setting.quantity], ()) if expected else ():
                if (off := round(abs(figure - expected) - tolerance, 9)) > 0:
                    worst[setting] = max(worst.get(setting, (0, 0, 0)), (off, figure, expected))
    for setting, (_off, figure, expected) in worst.items():
        yield say(
            gettext_noop("{quantity}: the rig reported {found} {unit} instead of {expected}."),
            quantity=say(setting.quantity.label),
            found=as_decimal(figure, 2),
            expected=as_decimal(expected, 2),
            unit=say(setting.quantity.unit),
        )


def _steady(run: Run, stops: Sequence[Stop], since: datetime | None) -> Iterator[RigMinute]:
    rows = minutes_of(run).filter(is_running=True)
    moments = [entry.at for entry in run.log.entries if entry.kind != Kind.READING]
    moments += [at for stop in stops for at in (stop.at, stop.resumed_at) if at]
    for row in (rows.filter(minute__gte=since) if since else rows).iterator():
        if not any(row.first_at - SETTLING < at < row.last_at + SETTLING for at in moments):
            yield row


def _expected(log: Log, setting: Setting, at: datetime) -> float:
    """Return the settings made at the start, for the specimens that were still whole."""
    figures = [
        float(own[setting.name])
        for specimen, own in log.entries[0].readings.items()
        if not (fracture := log.fracture_of(specimen)) or fracture.at > at
    ]
    return sum(figures) if setting.adds_up or not figures else fmean(figures)
