"""The lives that a periodic test is judged against (В.1.2 and В.1.4)."""

from collections.abc import Iterator
from decimal import Decimal
from functools import partial

from calculations.sdk import (
    DAN_PER_CM2,
    Expectation,
    Input,
    Method,
    Near,
    Output,
    Problem,
    Result,
    Usual,
    Working,
    _,
    as_decimal,
    declare,
    say,
)
from calculations.standards.stb1274 import spring
from calculations.standards.stb1274.life import LIFE50, MINIMUM

AMPLITUDE = Output(
    "reference_amplitude_dan_per_cm2",
    _("Stress amplitude of the required lives"),
    "σ_a",
    DAN_PER_CM2,
    "В.1.2",
    0,
)

life = partial(spring.cycles, default=None, usual=spring.USUAL_LIFE_CYCLES)


class RequiredLife(Input):
    agreement: str = declare(
        _("Agreed document"),
        hint=_("Leave all three blank to use the product's approved definitive test."),
        max_length=200,
        default="",
    )
    agreed_minimum_cycles: int | None = life(_("Agreed minimum life"))
    agreed_life50_cycles: int | None = life(_("Agreed 50 % life"))
    agreed_amplitude_dan_per_cm2: int | None = spring.amplitude(
        _("Stress amplitude at which they were found"),
        hint=_("If blank: that of the definitive test, or else the highest for this kind."),
        default=None,
    )
    kind: str | None = spring.kind(default=None)
    protocol: str = declare(_("Protocol of the definitive test"), max_length=60, default="")
    found_minimum_cycles: Decimal | None = life(_("Its minimum life"))
    found_life50_cycles: Decimal | None = life(_("Its 50 % life"))
    found_amplitude_dan_per_cm2: Decimal | None = spring.amplitude(
        _("Its stress amplitude"), default=None
    )

    @property
    def amplitude_dan_per_cm2(self) -> Decimal | int | None:
        """If it is not known, only the highest amplitude is sure to be no milder."""
        agreed, found = self.agreed_amplitude_dan_per_cm2, self.found_amplitude_dan_per_cm2
        known = (agreed or found) if self.agreement else (found or agreed)
        return known or (spring.highest_amplitude(self.kind) if self.kind else None)

    def problems(self) -> Iterator[Problem]:
        agreed = ("agreement", "agreed_minimum_cycles", "agreed_life50_cycles")
        is_found = self.found_minimum_cycles and self.found_life50_cycles
        if any(getattr(self, name) for name in agreed) or not is_found:
            message = _("Without an approved definitive test, or instead of it, enter all three.")
            blank = (name for name in agreed if not getattr(self, name))
            yield from (Problem(name, say(message), is_missing=True) for name in blank)
        origin = "agreed" if self.agreed_minimum_cycles or self.agreed_life50_cycles else "found"
        yield from spring.life_problems(self, f"{origin}_minimum_cycles", f"{origin}_life50_cycles")

    def expectations(self) -> Iterator[Expectation]:
        source = _("from the definitive test")
        # The standard's own line, drawn by eye, is 36 % above and 20 % below a regression.
        yield Near("agreed_minimum_cycles", self.found_minimum_cycles, source, percent=40)
        yield Near("agreed_life50_cycles", self.found_life50_cycles, source, percent=40)
        yield Near("agreed_amplitude_dan_per_cm2", self.found_amplitude_dan_per_cm2, source)
        if minimum := self.agreed_minimum_cycles:
            # The minimum life is 0.75 of the 90 % life, which is itself under the 50 % life.
            yield Usual("agreed_life50_cycles", minimum * 4 // 3, 9 * minimum, clause="В.5.3")


def choose(given: RequiredLife) -> Result:
    working = Working(given)
    for output, cycles in (
        (MINIMUM, given.agreed_minimum_cycles or given.found_minimum_cycles),
        (LIFE50, given.agreed_life50_cycles or given.found_life50_cycles),
    ):
        # Rounded as the definitive test's protocol prints it.
        working.value(output, int(as_decimal(cycles or 0, output.digits)))
    if amplitude := given.amplitude_dan_per_cm2:
        working.value(AMPLITUDE, amplitude)
    return working.result()


METHOD = Method(
    "stb1274.required_life",
    _("Required lives"),
    "В.1.2",
    RequiredLife,
    choose,
    (MINIMUM, LIFE50, AMPLITUDE),
    version=2,
)
