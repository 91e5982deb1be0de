"""The size of a sample (table 7)."""

from calculations.sdk import Input, Method, Output, Result, Working, _, declare

SMALLEST_BATCH = 10
# By the largest batch that each is for.
SAMPLES = {50: 2, 150: 4, 300: 6, 500: 8, 800: 12, 1300: 16, 2000: 20, 3000: 30}

SPRINGS = Output("springs", _("Springs in the sample"), "", "", "8.2", 0)


class Sampling(Input):
    batch_size: int = declare(_("Pieces in the batch"), ge=SMALLEST_BATCH, le=max(SAMPLES))


def sample_size(batch_size: int) -> int | None:
    fitting = (size for largest, size in SAMPLES.items() if SMALLEST_BATCH <= batch_size <= largest)
    return next(fitting, None)


def calculate(given: Sampling) -> Result:
    working = Working(given)
    working.value(SPRINGS, sample_size(given.batch_size) or 0)
    return working.result()


METHOD = Method("tbt2211.sampling", _("Size of the sample"), "8.2", Sampling, calculate, (SPRINGS,))
