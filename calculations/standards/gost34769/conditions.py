"""The room in which beams are tested (6.20), and the supports on which they are loaded (Б.1)."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from calculations.sdk import (
    CELSIUS,
    DRAWING,
    Breach,
    EvenAfterFailure,
    Expectation,
    Form,
    Input,
    Limit,
    Method,
    Near,
    Need,
    Quantity,
    Scope,
    Step,
    _,
    by_limits,
    declare,
    drawn,
    percent_of,
    take,
)
from calculations.standards.gost34769.fields import span

# 6.20 asks for the normal test temperature of GOST 15150, which is 25 ± 10 °C.
TEMPERATURE = Limit("temperature_c", "6.20", 15, 35, Breach.DEVIATION)
# Ressora's own: Б.1 gives the span no tolerance.
SPAN_ERROR_PERCENT = "1"


class Room(Input):
    temperature_c: Decimal = declare(_("Room temperature"), unit=CELSIUS, ge=-60, le=70)


class Supports(Room):
    support_span_mm: Decimal | None = span(_("Span by the drawing"))
    entered_span_mm: Decimal | None = span(
        _("Span by the drawing"), hint=_("The product's drawing data lack it, so enter it here.")
    )
    span_mm: Decimal | None = span(_("Span between the supports"))
    is_loaded_evenly: bool | None = declare(
        _("Loaded through the centre plate, with the reactions spread evenly"), default=None
    )

    def expectations(self) -> Iterator[Expectation]:
        yield Near("entered_span_mm", self.support_span_mm, _("from the drawing"))


def _limits(given: Supports) -> Iterator[Limit]:
    yield TEMPERATURE
    yield Limit("is_loaded_evenly", "Б.1", breach=Breach.DEVIATION)
    if (drawn_mm := given.support_span_mm or given.entered_span_mm) is None:
        yield Limit("entered_span_mm", "Б.1")
        return
    error_mm = percent_of(drawn_mm, SPAN_ERROR_PERCENT)
    # A shorter span bends the beam less, so the test would be milder.
    breach = Breach.INCOMPLETE if (given.span_mm or 0) < drawn_mm else Breach.DEVIATION
    yield Limit("span_mm", "Б.1", drawn(drawn_mm - error_mm), drawn(drawn_mm + error_mm), breach)


ROOM = Method(
    "gost34769.conditions",
    _("Test conditions"),
    "6.20",
    Room,
    by_limits(lambda given: [TEMPERATURE]),
)
SUPPORTS = Method(
    "gost34769.loading_conditions",
    _("Test conditions and supports"),
    "6.20, Б.1",
    Supports,
    by_limits(_limits),
)

THERMOMETER = Need(
    "thermometer", _("Thermometer"), Quantity.TEMPERATURE, "6.20", ("temperature_c",)
)
SPAN_GAUGE = Need("span_gauge", _("Span measured with"), Quantity.LENGTH, "Б.1", ("span_mm",))

IN_ROOM = Step(
    "conditions",
    ROOM.title,
    ROOM,
    scope=Scope.CAMPAIGN,
    entry=Form(instruments=(THERMOMETER,), is_of_room=True),
    when=EvenAfterFailure(),
    headline=("temperature_c",),
)
ON_SUPPORTS = replace(
    IN_ROOM,
    title=SUPPORTS.title,
    method=SUPPORTS,
    sources=take(DRAWING, "support_span_mm"),
    entry=Form(
        instruments=(THERMOMETER, SPAN_GAUGE),
        omits=lambda known: ("entered_span_mm",) if "support_span_mm" in known else (),
    ),
    headline=("temperature_c", "span_mm"),
)
