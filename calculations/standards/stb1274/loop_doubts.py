"""What an honest loop of loading and unloading looks like.

A loop has real corners: where the friction turns round, and where a helper leaf starts to work.
So no single line is fitted. Each row is compared only with the rows next to it.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from calculations.sdk import Expectation, Near, Suspect, _

# A deflection may be off by this much: the press and the gauge are each good to 1 %.
SLACK_MM = 1
SLACK_SHARE = 0.02
# Friction and the seating of the ends move the start of the line by less than this.
ORIGIN_SHARE = 0.1


class Row(NamedTuple):
    number: int
    load_dan: float
    deflection_mm: float

    @property
    def field(self) -> str:
        return f"steps.{self.number}.deflection_mm"

    @property
    def slack_mm(self) -> float:
        return SLACK_MM + SLACK_SHARE * self.deflection_mm


def expectations(rows: Sequence[Row], peak: int) -> Iterator[Expectation]:
    loading, unloading = rows[: peak + 1], rows[peak:]
    for branch in (loading, unloading):
        yield from _beside_neighbours(branch)
    yield from _ends(loading)
    yield from _friction(loading, unloading[1:])


def _through(first: Row, second: Row, load_dan: float) -> float | None:
    """Return the deflection at this load, on the straight line through two rows."""
    if first.load_dan == second.load_dan:
        return None
    share = (load_dan - first.load_dan) / (second.load_dan - first.load_dan)
    return first.deflection_mm + share * (second.deflection_mm - first.deflection_mm)


def _beside_neighbours(branch: Sequence[Row]) -> Iterator[Expectation]:
    """An honest row lies between its neighbours' chord and the lines that lead up to it."""
    for place, row in enumerate(branch[1:-1], start=1):
        before, after = branch[max(place - 2, 0) : place], branch[place + 1 : place + 3]
        pairs = [(before[-1], after[0]), *(side for side in (before, after) if len(side) == 2)]
        guesses = [mm for a, b in pairs if (mm := _through(a, b, row.load_dan)) is not None]
        if len(guesses) > 1 and not (
            min(guesses) - row.slack_mm <= row.deflection_mm <= max(guesses) + row.slack_mm
        ):
            source = _("from the neighbouring rows")
            yield Near(row.field, guesses[0], source, margin=row.slack_mm, clause="В.3.1.5")


def _ends(loading: Sequence[Row]) -> Iterator[Expectation]:
    loaded = [row for row in loading if row.load_dan]
    if not loading[0].load_dan:
        yield Near(loading[0].field, 0, _("with no load"), margin=2 * SLACK_MM, clause="В.3.2.2")
    if len(loaded) < 4:
        return
    *_rest, earlier, previous, peak = loaded
    onward = _through(earlier, previous, peak.load_dan)
    # A spring may stiffen at its peak, but it does not soften.
    if onward is not None and peak.deflection_mm > onward + 2 * peak.slack_mm:
        yield Near(peak.field, onward, _("from the neighbouring rows"), clause="В.3.1.5")
    start = _through(loaded[0], loaded[2], 0)
    if start is not None and abs(start) > SLACK_MM + ORIGIN_SHARE * previous.deflection_mm:
        reason = _("The loading line misses the origin. Was the gauge set to zero with no load?")
        yield Suspect(loaded[0].field, reason, clause="В.3.2.2")


def _friction(loading: Sequence[Row], unloading: Sequence[Row]) -> Iterator[Expectation]:
    """Friction holds a spring back, so at one load it is deflected more on the way down."""
    loads, deflections = [row.load_dan for row in loading], [row.deflection_mm for row in loading]
    for row in unloading:
        on_loading = float(np.interp(row.load_dan, loads, deflections))
        if row.load_dan >= loads[0] and row.deflection_mm < on_loading - row.slack_mm:
            reason = _(
                "At this load the deflection was greater on the way up, but friction makes it "
                "greater on the way down. Are the two branches swapped?"
            )
            yield Suspect(row.field, reason, clause="В.3.1.5")
            return
