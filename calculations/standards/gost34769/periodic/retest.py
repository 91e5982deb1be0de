"""One beam decides, or else the doubled sample does (5.3.2–5.3.5, 5.3.8, 5.4.2 and 5.4.4)."""

from collections.abc import Iterator

from calculations.sdk import (
    REJECTED,
    VERDICT_LABELS,
    Breach,
    Input,
    Method,
    Problem,
    Result,
    Ruling,
    Verdict,
    Working,
    _,
    declare,
    say,
)
from calculations.standards.gost34769.fields import Specimen, serial_problems

DOUBLED = 2


class Tested(Specimen):
    verdict: Verdict = declare(_("Verdict"), choices=VERDICT_LABELS)


class Samples(Input):
    clause: str = declare(_("Clause"), max_length=20, default="5.3")
    retest_size: int | None = declare(_("Beams drawn for the retest"), ge=0, le=100, default=None)
    first: list[Tested] = declare(_("First sample"), max_length=1)
    second: list[Tested] = declare(_("Doubled sample"), max_length=DOUBLED, default=[])

    def problems(self) -> Iterator[Problem]:
        yield from serial_problems(first=self.first, second=self.second)


def decide(given: Samples) -> Result:
    working, clause = Working(given), given.clause
    first, second = ([one.verdict for one in sample] for sample in (given.first, given.second))
    if Verdict.FAIL not in first:
        # A correction to the first beam does not undo another beam's failure.
        _judge(working, clause, second if Verdict.FAIL in second else first, 1, Breach.FAIL)
    elif given.retest_size is None and not second:
        _judge(working, clause, first, 1, Breach.RETEST)
    elif given.retest_size is not None and given.retest_size < DOUBLED:
        working.warn(clause, say(_("Too few beams are left for a retest: the first one decides.")))
        _judge(working, clause, first, 1, Breach.FAIL)
    else:
        working.warn(clause, say(_("The first beam failed. The doubled sample decides.")))
        _judge(working, clause, second, DOUBLED, Breach.FAIL)
    failed = (one for one in (*given.first, *given.second) if one.verdict == Verdict.FAIL)
    return working.result(
        rulings=(
            Ruling(subject=one.serial, outcome=REJECTED, label=_("Rejected"), verdict=one.verdict)
            for one in failed
        )
    )


def _judge(
    working: Working, clause: str, verdicts: list[Verdict], size: int, breach: Breach
) -> None:
    failed = verdicts.count(Verdict.FAIL)
    tested = failed + verdicts.count(Verdict.PASS)
    working.check(_("Beams tested"), clause, tested, minimum=size, breach=Breach.INCOMPLETE)
    working.check(_("Beams that failed"), clause, failed, maximum=0, breach=breach)


METHOD = Method("gost34769.retest", _("Result of the test"), "5.3", Samples, decide, version=2)
