"""EXAMPLE 1: rubber pads. The standard and all its limits are made up."""

from decimal import Decimal

from calculations.sdk import (
    DRAWING,
    MM,
    PERCENT,
    Document,
    Example,
    Form,
    Input,
    Limit,
    Method,
    Need,
    Output,
    Programme,
    Quantity,
    Result,
    Sample,
    Standard,
    Step,
    Working,
    _,
    declare,
    take,
)

ANGLE = Quantity.define("angle", _("Angle"), "°")
PROTRACTOR = Need("protractor", _("Protractor"), ANGLE, "4.2", ("tilt_deg",))
SET = Output("set_percent", _("Permanent set"), "ε", PERCENT, "4.1", 1)


class Drawing(Input):
    height_mm: Decimal = declare(_("Nominal height"), "h_0", MM, gt=0, le=1000)


class Pad(Drawing):
    recovered_mm: Decimal = declare(_("Height after recovery"), "h_1", MM, gt=0, le=1000)
    tilt_deg: Decimal = declare(_("Tilt of the faces"), "α", "°", ge=0, le=90)


def judge(given: Pad) -> Result:
    working = Working(given)
    lost_percent = (given.height_mm - given.recovered_mm) / given.height_mm * 100
    working.value(SET, lost_percent, "(h_0 − h_1) / h_0 · 100")
    working.check(SET.label, "4.1", lost_percent, minimum=0, maximum=5, unit=PERCENT)
    working.limits([Limit("tilt_deg", "4.2", maximum=1)])
    return working.result()


METHOD = Method("pads.pad", _("Set and tilt"), "4", Pad, judge, (SET,))

ACCEPTANCE = Programme(
    "acceptance",
    _("Acceptance of pads"),
    Sample("5", size=lambda known: 2),
    steps=(
        Step(
            "pad",
            METHOD.title,
            METHOD,
            sources=take(DRAWING, "height_mm"),
            entry=Form(instruments=(PROTRACTOR,)),
            headline=("set_percent", "tilt_deg"),
        ),
    ),
    documents=(
        Document("protocol", _("Test protocol")),
        Document("label", _("Release label"), "label", ("manager",), is_for_release=True),
    ),
)

STANDARD = Standard(
    key="pads",
    designation=_("EXAMPLE 1 (made up)"),
    subject=_("Rubber pads"),
    drawing=Drawing,
    programmes=(ACCEPTANCE,),
    examples=(
        Example(
            "Worked by hand: 2 mm of 50 mm",
            METHOD,
            {"height_mm": 50, "recovered_mm": 48, "tilt_deg": "0.5"},
            {"set_percent": ("4", "0")},
        ),
    ),
)
