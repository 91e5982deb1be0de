"""The lives that a periodic test is judged against (В.1.2 and В.1.4)."""

from collections.abc import Iterator
from decimal import Decimal
from math import ceil

from calculations.core.declarations import declare
from calculations.core.inputs import Input, Problem
from calculations.core.methods import Method
from calculations.core.results import Result
from calculations.core.text import _, say
from calculations.core.working import Working
from calculations.standards.stb1274 import spring
from calculations.standards.stb1274.life import LIFE50, MINIMUM


class RequiredLife(Input):
    agreement: str = declare(
        _("Agreed document"),
        hint=_("Leave all three blank to use the product's approved definitive test."),
        max_length=200,
        default="",
    )
    agreed_minimum_cycles: int | None = spring.cycles(_("Agreed minimum life"), default=None)
    agreed_life50_cycles: int | None = spring.cycles(_("Agreed 50 % life"), default=None)
    protocol: str = declare(_("Protocol of the definitive test"), max_length=60, default="")
    found_minimum_cycles: Decimal | None = spring.cycles(_("Its minimum life"), default=None)
    found_life50_cycles: Decimal | None = spring.cycles(_("Its 50 % life"), default=None)

    def problems(self) -> Iterator[Problem]:
        agreed = ("agreement", "agreed_minimum_cycles", "agreed_life50_cycles")
        is_found = self.found_minimum_cycles and self.found_life50_cycles
        if any(getattr(self, name) for name in agreed) or not is_found:
            message = _("Without an approved definitive test, or instead of it, enter all three.")
            blank = (name for name in agreed if not getattr(self, name))
            yield from (Problem(name, say(message), is_missing=True) for name in blank)
        if (self.agreed_minimum_cycles or 0) > (self.agreed_life50_cycles or 10**12):
            yield Problem("agreed_life50_cycles", say(_("It cannot be under the minimum life.")))


def choose(given: RequiredLife) -> Result:
    working = Working(given)
    working.value(MINIMUM, ceil(given.agreed_minimum_cycles or given.found_minimum_cycles or 0))
    working.value(LIFE50, ceil(given.agreed_life50_cycles or given.found_life50_cycles or 0))
    return working.result()


METHOD = Method(
    "stb1274.required_life", _("Required lives"), "В.1.2", RequiredLife, choose, (MINIMUM, LIFE50)
)
