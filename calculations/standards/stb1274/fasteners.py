"""Advice on the drawing: its width (4.2), centre bolt (annex А) and clips (annex Б)."""

from decimal import Decimal
from functools import reduce
from typing import NamedTuple

from calculations.sdk import Method, Result, Working, _, fields_of, say
from calculations.standards.stb1274.drawing import NO_SCRAGGING, Drawing

WIDTHS_MM = (45, 55, 65, 75, 80, 90, 100, 120)


class Bolt(NamedTuple):
    diameters_mm: tuple[int, ...]
    # Its least length beyond the pack of leaves, with a plain and with a castle nut.
    beyond_pack_mm: tuple[int, int]


class Clip(NamedTuple):
    opening_mm: Decimal
    strips_mm: tuple[int, ...]
    # Without the thinner ones, which are for springs designed before 1990.
    thickness_mm: int


# Tables А.1 and Б.1, by the spring's width.
BOLTS = {
    45: Bolt((8,), (10, 14)),
    55: Bolt((8,), (10, 14)),
    65: Bolt((10, 12), (15, 20)),
    75: Bolt((10, 12), (15, 20)),
    90: Bolt((12, 14, 16), (15, 20)),
    100: Bolt((16,), (20, 26)),
    120: Bolt((16,), (20, 26)),
}
CLIPS = {
    55: Clip(Decimal("56.0"), (22,), 6),
    65: Clip(Decimal("66.0"), (25,), 6),
    75: Clip(Decimal("76.5"), (25,), 8),
    90: Clip(Decimal("91.5"), (25, 30), 8),
    100: Clip(Decimal("102.0"), (30,), 8),
    120: Clip(Decimal("122.0"), (40,), 10),
}


def advise(drawing: Drawing) -> Result:
    working, width = Working(drawing), drawing.width_mm

    def expect(
        name: str, clause: str, options: tuple[int | Decimal, ...], within: str = "0"
    ) -> None:
        given = getattr(drawing, name)
        if given is not None and all(abs(given - option) > Decimal(within) for option in options):
            message = _(
                "{size} is {given} mm; for this width the standard recommends {options} mm."
            )
            label = say(fields_of(Drawing)[name].label)
            listed = reduce(
                lambda first, rest: say("{first} / {rest}", first=first, rest=rest),
                [say("{number}", number=option) for option in options],
            )
            working.warn(clause, say(message, size=label, given=given, options=listed))

    if not (drawing.scragging_load_dan or drawing.scragging_deflection_mm):
        working.warn("5.20", say(NO_SCRAGGING))
    if width not in WIDTHS_MM:
        working.warn("4.2", say(_("A width of {mm} mm is not in the standard's series."), mm=width))
    row = int(width) if width == int(width) else 0
    if bolt := BOLTS.get(row):
        expect("centre_bolt_mm", "А.1", bolt.diameters_mm)
        pack_mm = sum(leaf.thickness_mm for leaf in drawing.leaves)
        least = pack_mm + bolt.beyond_pack_mm[bool(drawing.castle_nut)]
        if drawing.bolt_length_mm is not None and drawing.bolt_length_mm < least:
            message = _("The centre bolt should be at least {mm} mm long for this pack of leaves.")
            working.warn("А.1", say(message, mm=least))
    else:
        working.warn("А.1", say(_("The table of centre bolts has no row for this width.")))
    if clip := CLIPS.get(row):
        expect("clip_opening_mm", "Б.1", (clip.opening_mm,), "0.5")
        expect("clip_strip_mm", "Б.1", clip.strips_mm, "0.3")
        expect("clip_thickness_mm", "Б.1", (clip.thickness_mm,))
    elif drawing.has_clips:
        working.warn("Б.1", say(_("The table of clips has no row for this width.")))
    return working.result()


METHOD = Method(
    "stb1274.fasteners", _("Advice on the drawing"), "4.2, А.1, Б.1", Drawing, advise, version=2
)
