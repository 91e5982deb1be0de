"""The written parts of a report (В.5.2) and of an act (В.5.4). They are recorded, not judged."""

from decimal import Decimal

from calculations.sdk import VERDICT_LABELS, Input, Method, Result, Verdict, _, declare
from calculations.standards.stb1274 import spring


class Examination(Input):
    metallography: str = spring.writing(_("Metallographic examination"))
    causes: str = spring.writing(_("Causes of failure"))


class Report(Examination):
    analysis: str = spring.writing(_("Analysis of the results"))
    conclusions: str = spring.writing(_("Conclusions and proposals"))
    minimum_life_cycles: Decimal | None = spring.cycles(_("Minimum life"), "N_min", default=None)


class Investigation(Examination):
    measures: str = spring.writing(_("Measures to lengthen the life"))
    outcome: Verdict | None = declare(_("Verdict"), choices=VERDICT_LABELS, default=None)


def record(given: Examination) -> Result:
    """That each part is there has been checked in reading the input."""
    return Result(verdict=Verdict.PASS)


REPORT = Method("stb1274.report", _("Written sections of the report"), "В.5.2", Report, record)
INVESTIGATION = Method(
    "stb1274.investigation", _("Investigation of a failed spring"), "В.5.4", Investigation, record
)
