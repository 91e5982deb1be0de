"""One casting defect, as the inspector describes it and as its repair is recorded."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from calculations.sdk import (
    CM2,
    CM3,
    MM,
    PERCENT,
    Expectation,
    Input,
    Problem,
    Suspect,
    Usual,
    _,
    declare,
    say,
)
from calculations.standards.gost34769.fields import USUAL_WALL_MM

MISTAKE = "mistake"
KINDS = {
    "gas_hole": _("Gas hole"),
    "sand_hole": _("Sand hole"),
    "shrinkage_hole": _("Shrinkage hole"),
    "hot_crack": _("Hot crack"),
    "sink_mark": _("Sink mark"),
    "porosity": _("Patch of gas porosity"),
    "other": _("Another surface defect"),
    "thinning": _("Thinned wall or rib"),
    "rim_misrun": _("Misrun of a window's rim"),
    "stop_misrun": _("Misrun of a stop"),
    "tool_mark": _("Tool mark"),
    "black_spot": _("Cast skin left on a machined face"),
    "fin": _("Fin at a core joint"),
    "inner_cavity": _("Inner cavity that reaches no surface"),
    "unfused_chill": _("Unfused chill or chaplet"),
    "through": _("Through defect"),
    MISTAKE: _("None: recorded by mistake"),
}
SURFACES = {
    "top_flange": _("Top flange"),
    "pivot": _("Working face of the centre plate"),
    "stop": _("A stop"),
    "outer": _("Another outer surface"),
    "inner": _("An inner surface"),
}
ZONES = {"a": _("Zone А"), "b": _("Zone Б"), "outside": _("Outside zones А and Б")}
SIDES = {"left": _("Left side"), "right": _("Right side")}
STAGES = {"before": _("Before heat treatment"), "after": _("After heat treatment")}
# The kinds that the standard allows only on a machined face (True), or only on a cast one.
IS_MACHINED = {"tool_mark": True, "black_spot": True, "thinning": False, "rim_misrun": False}
MAX_WALL_MM = 100
# A share under 1 % is more likely a fraction, such as 0.36 for 36 %.
NO_FRACTION = 1, None


def _choice(label: str, choices: dict[str, str], **options: Any) -> Any:
    return declare(label, choices=choices, default=None, **options)


def _size(label: str, unit: str = MM, most: int = 10_000, **options: Any) -> Any:
    return declare(label, unit=unit, gt=0, le=most, default=None, **options)


def _yes_or_no(label: str, **options: Any) -> Any:
    return declare(label, default=None, **options)


class Defect(Input):
    kind: str = declare(_("Kind of defect"), choices=KINDS)
    place: str | None = declare(_("Where it is"), max_length=80, default=None)
    surface: str | None = _choice(_("Surface"), SURFACES)
    is_machined: bool | None = _yes_or_no(_("The surface is machined"))
    zone: str | None = _choice(_("Zone"), ZONES)
    side: str | None = _choice(_("Side"), SIDES, hint=_("Of the beam's transverse axis."))
    stage: str | None = _choice(_("When it is found and repaired"), STAGES)
    is_in_corner: bool | None = _yes_or_no(_("In a corner between walls or ribs"))

    length_mm: Decimal | None = _size(_("Length"), starts_row=True)
    depth_mm: Decimal | None = _size(_("Depth"))
    width_mm: Decimal | None = _size(_("Width"))
    area_cm2: Decimal | None = _size(_("Area"), CM2)
    pore_mm: Decimal | None = _size(_("Diameter of the pores"))
    pores_per_cm2: Decimal | None = _size(_("Pores in a square centimetre"), "")
    has_neighbour: bool | None = _yes_or_no(_("The beam has another such patch"))
    distance_mm: Decimal | None = _size(_("Distance to the nearest patch"))
    face_percent: Decimal | None = _size(
        _("Share of the machined face"), PERCENT, 100, hint=_("Of all such defects on that face.")
    )
    circle_percent: Decimal | None = _size(
        _("Share of the inscribed circle"), PERCENT, 1000, usual=NO_FRACTION
    )
    rim_thickness_percent: Decimal | None = _size(
        _("Share of the rim's thickness"), PERCENT, 100, usual=NO_FRACTION
    )
    rim_length_percent: Decimal | None = _size(
        _("Share of the rim's length"),
        PERCENT,
        100,
        usual=NO_FRACTION,
        hint=_("Of all the misruns of that rim."),
    )
    is_clear_of_edges: bool | None = _yes_or_no(_("It does not reach the face's edges"))
    is_intermittent: bool | None = _yes_or_no(_("The fin is not continuous"))
    is_clear_of_holes: bool | None = _yes_or_no(_("It is in neither the pivot's nor a drain hole"))
    is_alone_in_section: bool | None = _yes_or_no(_("No other such defect in its cross-section"))
    wall_mm: Decimal | None = _size(
        _("Thickness of the wall"),
        most=MAX_WALL_MM,
        usual=USUAL_WALL_MM,
        hint=_("The least by the drawing; of two walls, the thinner."),
    )
    wall_tolerance_mm: Decimal | None = _size(
        _("Lower deviation of the wall's thickness"), usual=(None, 6)
    )

    cut_mm: Decimal | None = _size(_("Greatest size of the cut"), starts_row=True)
    cut_depth_mm: Decimal | None = _size(_("Depth of the cut"))
    cut_area_cm2: Decimal | None = _size(_("Area of the cut"), CM2)
    weld_cm3: Decimal | None = _size(_("Volume of weld metal"), CM3)

    is_repaired: bool | None = _yes_or_no(_("The repair is done"), starts_row=True)
    welder_stamp: str | None = declare(_("Welder's stamp"), max_length=40, default=None)
    weld_is_sound: bool | None = _yes_or_no(
        _("The weld is sound, flush and stamped by QC"),
        hint=_("None of the flaws of 4.3.8, and no pore over 1.5 mm."),
    )
    reworked_weld_is_sound: bool | None = _yes_or_no(
        _("The reworked weld passed its second inspection"), hint=_("No, if it is not reworked.")
    )
    is_heat_treated: bool | None = _yes_or_no(_("Heat-treated after the welding"))
    is_in_ndt_zone: bool | None = _yes_or_no(_("In a zone of compulsory NDT"))
    ndt_is_repeated: bool | None = _yes_or_no(
        _("NDT was repeated afterwards"), hint=_("Record what it found as further defects.")
    )

    def problems(self) -> Iterator[Problem]:
        if self.surface == "pivot" and self.zone == "outside":
            yield Problem("zone", say(_("The centre plate's face lies in zone А or Б.")))
        if self.depth_mm and self.wall_mm and self.depth_mm >= self.wall_mm:
            yield Problem("depth_mm", say(_("As deep as the wall, it is a through defect.")))
        for cut, own in (("cut_mm", self.length_mm), ("cut_depth_mm", self.depth_mm)):
            if own and (getattr(self, cut) or own) < own:
                yield Problem(cut, say(_("The cut cannot be smaller than the defect.")))
        if self.wall_mm and 3 * (self.wall_tolerance_mm or 0) > self.wall_mm:
            message = _("A wall's deviation cannot be over a third of its thickness.")
            yield Problem("wall_tolerance_mm", say(message))
        if self.kind == "inner_cavity" and (self.surface or self.is_machined):
            message = _(
                "An inner cavity reaches no surface. If this one does, record it as a gas hole "
                "or a shrinkage hole. If not, leave this blank."
            )
            yield Problem("surface" if self.surface else "is_machined", say(message))

    def expectations_at(self, row: str) -> Iterator[Expectation]:
        """Yield what the figures should be, given each other. `row` is this defect's path."""
        if self.is_machined is not None and IS_MACHINED.get(self.kind) is (not self.is_machined):
            reason = _("This kind of defect is not found on such a surface.")
            yield Suspect(f"{row}.is_machined", reason)
        if not self.cut_mm:
            return
        size_cm = self.cut_mm / 10
        yield Usual(f"{row}.cut_area_cm2", size_cm**2 / 20, size_cm**2)
        if self.cut_depth_mm and self.kind != "stop_misrun":
            depth_cm = self.cut_depth_mm / 10
            # From a narrow groove of this size and depth, to an overfilled square pit.
            least_cm3 = size_cm * depth_cm * min(size_cm, depth_cm) / 2
            yield Usual(f"{row}.weld_cm3", least_cm3, 2 * size_cm**2 * depth_cm)
