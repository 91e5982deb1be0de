"""The maker's visual inspection of every spring of a batch (6.2.1)."""

from collections.abc import Iterator, Mapping
from typing import Any

from calculations.sdk import Breach, Input, Limit, Method, Problem, Result, Working, _, say
from calculations.standards.stb1274.spring import count
from calculations.standards.stb1274.spring_limits import LOOKED_AT


class EverySpring(Input):
    """Each fault is given as the number of springs that have it."""

    batch_size: int = count(_("Pieces in the batch"))
    examined: int = count(_("Springs examined"))
    assembly: int = count(_("Incomplete or wrongly assembled"), starts_row=True)
    locking: int = count(_("Threaded joints not locked"))
    surfaces: int = count(_("Leaves defective or damaged"))
    grease: int = count(_("Not greased"))
    paint: int = count(_("Paint faulty"))
    marks: int = count(_("Marks faulty or missing"))
    removed: int = count(_("Faulty springs taken out of the batch"), starts_row=True)

    def problems(self) -> Iterator[Problem]:
        if self.examined > self.batch_size:
            yield Problem("examined", say(_("It must be at most {le}."), le=self.batch_size))
        for name in LOOKED_AT:
            if getattr(self, name) > self.examined:
                yield Problem(name, say(_("It must be at most {le}."), le=self.examined))
        if self.removed > (most := min(self.examined, sum(getattr(self, n) for n in LOOKED_AT))):
            yield Problem(
                "removed", say(_("At most {count} springs were found faulty."), count=most)
            )


def judge(batch: EverySpring) -> Result:
    working = Working(batch)
    working.limits([Limit("examined", "6.2.1", minimum=batch.batch_size, breach=Breach.INCOMPLETE)])
    # One spring may have several faults, so the commonest fault gives the least number to remove.
    faulty = max(getattr(batch, name) for name in LOOKED_AT)
    working.limits([Limit("removed", "6.2.1", faulty, batch.batch_size - 1)])
    return working.result()


def suggest(known: Mapping[str, Any]) -> dict[str, Any]:
    return {"examined": known["batch_size"]}


METHOD = Method(
    "stb1274.every_spring", _("Examination of every spring"), "6.2.1", EverySpring, judge
)
