"""Doubts about a fatigue curve: a beam far off it, and entered figures that the beams deny."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from math import log10, sqrt

from calculations.sdk import Expectation, Near, Suspect, Usual, _, say
from calculations.standards.gost34769.fatigue.regression import Line
from calculations.standards.gost34769.fields import BASE_CYCLES, MAX_SLOPE, MIN_SLOPE

# Each beam's amplitude and cycles, by its row in the table.
Rows = Mapping[int, tuple[float, int]]

MIN_FRACTURES = 5
# A beam is off the line if it misses by both of these: in lg N, and in the others' scatters.
MOST_MISS_LG, MOST_MISS_SCATTERS = 0.65, 4
# The line is trusted this many times beyond the longest test.
MOST_EXTRAPOLATION = 20
FROM_BEAMS = _("from the tested beams")


def fitted(fractures: Rows) -> Line | None:
    """Return the line through the fractures, if there are enough of them."""
    levels = {round(log10(kn), 3) for kn, _cycles in fractures.values()}
    if len(fractures) < MIN_FRACTURES - 1 or len(levels) < 2:
        return None
    return Line.through(list(fractures.values()))


def _is_usable(line: Line) -> bool:
    return line.is_significant and MIN_SLOPE <= line.slope <= MAX_SLOPE


def off_the_line(fractures: Rows, runouts: Rows) -> Iterator[Expectation]:
    """Doubt the fracture that lies furthest off, and any run-out where the others break early."""
    if len(fractures) < MIN_FRACTURES or (whole := fitted(fractures)) is None:
        return

    def miss(row: int) -> float:
        kn, cycles = fractures[row]
        residual = abs(log10(cycles) - whole.median_lg_cycles(kn))
        return residual / sqrt(max(1 - whole.leverage(kn), 1e-9))

    worst = max(fractures, key=miss)
    line = fitted({row: point for row, point in fractures.items() if row != worst})
    if line is None or not _is_usable(line):
        return
    for row, (kn, cycles) in {worst: fractures[worst], **runouts}.items():
        expected_lg = line.median_lg_cycles(kn)
        # A run-out would have lasted longer still, so it can only be too long.
        miss_lg = log10(cycles) - expected_lg
        allowed_lg = max(MOST_MISS_LG, MOST_MISS_SCATTERS * line.scatter * line.widening(kn))
        if (abs(miss_lg) if row == worst else miss_lg) > allowed_lg and 0 < expected_lg < 12:
            source = _("from the other beams")
            yield Near(f"beams.{row}.cycles", 10**expected_lg, source, percent=60, clause="6.17")


def extrapolated(fractures: Rows, runouts: Rows) -> Iterator[Expectation]:
    longest = max(cycles for _kn, cycles in (*fractures.values(), *runouts.values()))
    if longest * MOST_EXTRAPOLATION < BASE_CYCLES:
        message = _(
            "No beam lasted over {cycles} cycles, so the limit at 10⁷ lies far beyond the tests. "
            "Test a beam at a lower amplitude."
        )
        yield Suspect("basis", say(message, cycles=longest), clause="6.17")


def denied(
    fractures: Rows, runouts: Rows, limit_kn: Decimal, slope: Decimal
) -> Iterator[Expectation]:
    """Compare the entered limit and exponent with those that the beams themselves give."""
    line = fitted(fractures)
    if len(fractures) < MIN_FRACTURES or line is None or not _is_usable(line):
        if runouts:
            yield Usual("entered_limit_kn", None, max(kn for kn, _cycles in runouts.values()))
        return
    signed = line.slope if slope > 0 else -line.slope
    margin = max(0.25 * line.slope, 2 * line.slope_error)
    yield Near("entered_slope_m", signed, FROM_BEAMS, margin=margin, clause="6.17")
    lower_kn, median_kn = line.lower_amplitude(BASE_CYCLES), line.median_amplitude(BASE_CYCLES)
    # Too low a limit is no safer: formula (1) would then ask too few cycles of later beams.
    if not 0.7 * lower_kn <= limit_kn <= 1.1 * median_kn:
        yield Near("entered_limit_kn", lower_kn, FROM_BEAMS, percent=5, clause="6.17")
