"""One spring of a sample against 5.5–5.28. A check that has no reading leaves it incomplete."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import partial

from calculations.sdk import (
    DAN_PER_CM,
    HB,
    MM,
    PERCENT,
    Breach,
    Expectation,
    InOrder,
    Limit,
    Method,
    Near,
    Output,
    Problem,
    Result,
    Suspect,
    Usual,
    Working,
    _,
    declare,
    say,
)
from calculations.standards.stb1274 import spring
from calculations.standards.stb1274.drawing import NO_SCRAGGING, Requirements
from calculations.standards.stb1274.spring_limits import (
    LOOKED_AT,
    VANADIUM,
    limits_of,
    not_applicable,
)

gap = partial(declare, unit=MM, ge=0, le=1000, default=None)
departure = partial(declare, unit=MM, ge=-1000, le=1000, default=None)
hardness = partial(declare, unit=HB, ge=100, le=800, default=None)
seen = partial(declare, default=None)
percent = partial(declare, unit=PERCENT, ge=0, le=100, default=None)
load = partial(spring.load, default=None)
leaves_tested = partial(declare, hint=_("0 if none of this spring's."), ge=0, le=40, default=None)

# In the order in which the press passes them: 25 mm to either side of the control load (7.7).
LOADS = ("rising_low_dan", "rising_high_dan", "falling_high_dan", "falling_low_dan")
NOT_IN_DESIGN = _("The drawing has no such feature.")

SPREAD = Output("hardness_spread_hb", _("Spread of hardness"), "ΔHB", HB, "5.5", 0)
FOUND_STIFFNESS = Output("found_stiffness_dan_per_cm", _("Stiffness"), "C_m", DAN_PER_CM, "7.7", 1)
STIFFNESS = Output(
    "stiffness_deviation_percent", _("Deviation of the stiffness"), "δ_C", PERCENT, "5.26", 1, "C_m"
)
GROUP = Output("size_group", _("Size group"), "G", "", "5.25", 0)


class SampledSpring(Requirements):
    is_looked_at: bool = declare(_("The external examination is part of the sample"), default=False)

    assembly: bool | None = seen(LOOKED_AT["assembly"][0])
    locking: bool | None = seen(LOOKED_AT["locking"][0])
    surfaces: bool | None = seen(LOOKED_AT["surfaces"][0])
    grease: bool | None = seen(LOOKED_AT["grease"][0])
    paint: bool | None = seen(LOOKED_AT["paint"][0])
    marks: bool | None = seen(LOOKED_AT["marks"][0])

    hardness_leaves: int | None = leaves_tested(_("Leaves tested for hardness"))
    lowest_hb: int | None = hardness(_("Lowest hardness"))
    highest_hb: int | None = hardness(_("Highest hardness"))
    peened: bool | None = seen(_("Tension faces work-hardened"))
    decarburisation_leaves: int | None = leaves_tested(_("Leaves tested for decarburisation"))
    decarburisation_mm: Decimal | None = gap(_("Deepest decarburised layer"))
    carbon_loss_percent: Decimal | None = percent(
        _("Carbon lost in the surface layer"), hint=_("If the layer is deeper than the drawing's.")
    )
    martensite_percent: Decimal | None = percent(
        _("Martensite or troostite-martensite"),
        hint=_("If the layer is deeper than the drawing's."),
    )
    camber_mm: Decimal | None = gap(_("Edge camber of the leaves"))
    hole_mm: Decimal | None = gap(_("Centre hole, least diameter"))
    hole_offset_mm: Decimal | None = gap(_("Asymmetry of the centre hole"))
    leaf_length_mm: Decimal | None = departure(_("Leaf's length, worst deviation"))
    drawn_length_mm: Decimal | None = departure(_("Drawn-out leaf's length, worst deviation"))
    leaf_end_mm: Decimal | None = departure(_("Leaf's end to the centre, worst deviation"))
    eye_axis_mm: Decimal | None = departure(_("Eye's axis to the centre, worst deviation"))
    bushes_fixed: bool | None = seen(_("Bushes fast in the eyes"))
    eye_horizontal_mm: Decimal | None = gap(_("Eye out of square, horizontally"))
    eye_vertical_mm: Decimal | None = gap(_("Eye out of square, vertically"))
    shift_mm: Decimal | None = gap(_("Sideways shift of the leaves"))
    end_width_mm: Decimal | None = departure(_("Width of the end, deviation"))
    sizes_hold: bool | None = seen(_("Other sizes as on the drawing"))
    clips_free: bool | None = seen(_("Clips let the leaves move"))
    clip_offset_mm: Decimal | None = gap(_("Asymmetry of a clip"))
    clip_gap_mm: Decimal | None = gap(_("Clip to the next leaf's end"), usual=(None, 200))
    scraggings: int | None = declare(
        _("Times scragged after assembly"), ge=0, le=100, default=None, usual=(None, 5)
    )
    control_scragging_dan: Decimal | None = load(_("Load of the control scragging"))
    control_scragging_mm: Decimal | None = gap(_("Deflection of the control scragging"))
    set_mm: Decimal | None = departure(_("Set after the control scragging"))
    short_gap_mm: Decimal | None = gap(_("Widest gap up to 75 mm long"))
    long_gap_mm: Decimal | None = gap(_("Widest gap over 75 mm long"))
    gap_length_percent: Decimal | None = percent(_("Its length, of the shorter leaf's"))
    end_gap_mm: Decimal | None = gap(_("Gap at a leaf's end"))
    long_leaf_gap_mm: Decimal | None = gap(
        _("Gap 10–40 mm from a long leaf's end"),
        hint=_("If there is one, on a leaf longer than 0.7 of the spring."),
    )
    long_leaf_gap_closes: bool | None = seen(
        _("That gap closes under 15 % of the control load"),
        hint=_("Check it 10 mm from the leaf's end."),
    )
    clearance_mm: Decimal | None = gap(_("Least clearance between the leaves"), usual=(None, 15))
    loaded_clearance_mm: Decimal | None = gap(
        _("Least clearance at any deflection"), usual=(None, 15)
    )
    touch_rightly: bool | None = seen(_("Leaves touch only at the centre and the ends"))
    measured_arc_mm: Decimal | None = departure(
        _("Arc height"), "H", taken_at=("control_load_dan",)
    )
    marked_group: int | None = declare(_("Size group as marked"), ge=1, le=2, default=None)
    rising_low_dan: Decimal | None = load(
        _("Load at −25 mm, loading"), "P_1", hint=_("From the deflection at the control load.")
    )
    rising_high_dan: Decimal | None = load(_("Load at +25 mm, loading"), "P_2")
    falling_high_dan: Decimal | None = load(_("Load at +25 mm, unloading"), "P_3")
    falling_low_dan: Decimal | None = load(_("Load at −25 mm, unloading"), "P_4")
    measured_stiffness: Decimal | None = spring.stiffness(
        _("Stiffness shown by the press"), hint=_("Optional, for comparison."), default=None
    )

    @property
    def loads_dan(self) -> list[Decimal]:
        """The four loads of 7.7, or none until all are read."""
        loads = [getattr(self, name) for name in LOADS]
        return [] if None in loads else loads

    @property
    def lacking(self) -> set[str]:
        """The readings that this design does not have. Every spring has the visual ones."""
        # While its uncertainty is being found, a hardness is no whole number.
        return not_applicable(self.model_dump(warnings=False)) - {*LOOKED_AT, "scraggings"}

    def problems(self) -> Iterator[Problem]:
        yield from super().problems()
        if self.lowest_hb and self.highest_hb and self.highest_hb < self.lowest_hb:
            yield Problem("highest_hb", say(_("The upper end is below the lower one.")))
        for name in ("hardness_leaves", "decarburisation_leaves"):
            if (getattr(self, name) or 0) > len(self.leaves):
                yield Problem(
                    name, say(_("The spring has only {count} leaves."), count=len(self.leaves))
                )
        for pair in (LOADS[:2], (LOADS[3], LOADS[2])):
            yield from self.refuse_unless(InOrder(pair, may_be_equal=False))

    def expectations(self) -> Iterator[Expectation]:
        yield from super().expectations()
        for name in sorted(self.lacking):
            if getattr(self, name) is not None:
                yield Suspect(name, NOT_IN_DESIGN)
        if self.long_gap_mm:
            # Such a gap is over 75 mm long, and no leaf is over 2500 mm.
            yield Usual("gap_length_percent", 3, None, clause="5.22")
        drawing = _("from the drawing")
        yield Near("control_scragging_dan", self.scragging_load_dan, drawing, percent=10)
        yield Near("control_scragging_mm", self.scragging_deflection_mm, drawing, percent=10)
        yield from self._expected_loads()

    def _expected_loads(self) -> Iterator[Expectation]:
        # Friction moves each load from the mean line, by up to a fifth.
        for name, side in zip(LOADS, (-1, 1, 1, -1), strict=True):
            on_line = self.control_load_dan + side * self.stiffness_dan_per_cm * Decimal("2.5")
            margin = self.control_load_dan / 5
            yield Near(name, on_line, _("from the drawing"), margin=margin, clause="7.7")
        if self.loads_dan:
            first, second, third, _fourth = self.loads_dan
            source, noise = _("from the other three loads"), self.control_load_dan / 50
            # Friction takes from the unloading branch, and takes more where the load is higher.
            yield Usual(LOADS[2], None, second + noise, clause="7.7")
            yield Usual(LOADS[3], None, first + noise, clause="7.7")
            expected = first * third / second
            yield Near(LOADS[3], expected, source, margin=3 * noise, clause="7.7")
            source = _("from the four loads")
            yield Near("measured_stiffness", _mean_rise(self.loads_dan), source, percent=2)


def _mean_rise(loads_dan: list[Decimal]) -> Decimal:
    """Return the rise of the mean line over the 5 cm, in daN/cm."""
    first, second, third, fourth = loads_dan
    return (second + third - first - fourth) / 10


def judge(given: SampledSpring) -> Result:
    working, lacking, optional = Working(given), given.lacking, _optional(given)
    for limit in limits_of(given):
        if getattr(given, limit.field) is None and limit.field in optional:
            continue
        # If the design has no such feature, either the reading or the drawing is wrong.
        is_unclear = limit.field in lacking or _may_be_drawn_out(given, limit)
        working.limits([replace(limit, breach=Breach.INCOMPLETE) if is_unclear else limit])
    if not (given.scragging_load_dan or given.scragging_deflection_mm):
        working.warn("5.20", say(NO_SCRAGGING))

    if "highest_hb" not in optional:
        spread, maximum = None, given.bound("max_spread_hb")
        if given.lowest_hb and given.highest_hb:
            spread = working.value(SPREAD, given.highest_hb - given.lowest_hb)
        working.check(SPREAD.label, "5.5", spread, maximum=maximum, unit=HB, field="highest_hb")
    if given.arc_rule == "sorted" and given.measured_arc_mm is not None:
        above = given.measured_arc_mm - given.arc_height_mm
        group = working.value(GROUP, 1 if above < 0 else 2)
        # At exactly the nominal height, a spring fits either group.
        agrees = None if given.marked_group is None else given.marked_group == group or not above
        label = _("The marked size group agrees with the arc height")
        working.confirm(label, "5.25", agrees, field="marked_group")
    _stiffness(working, given)
    return working.result()


def _optional(given: SampledSpring) -> set[str]:
    """Return the readings that may be left blank. One that is given is judged all the same."""
    depth = given.decarburisation_mm
    groups = (
        # Only some of the sample's leaves are tested. The decision on the batch counts them.
        (
            given.hardness_leaves == 0 and not (given.lowest_hb or given.highest_hb),
            ("lowest_hb", "highest_hb"),
        ),
        (given.decarburisation_leaves == 0, ("decarburisation_mm",)),
        (depth is None or depth <= given.max_decarburisation_mm, VANADIUM),
        (given.long_gap_mm == 0, ("gap_length_percent",)),
        (not given.long_leaf_gap_mm, ("long_leaf_gap_mm", "long_leaf_gap_closes")),
    )
    unneeded = {name for holds, names in groups if holds for name in names}
    return unneeded | not_applicable(given.model_dump(warnings=False))


def _may_be_drawn_out(given: SampledSpring, limit: Limit) -> bool:
    """Whether a leaf's length would pass for a drawn-out leaf, and nothing says which it is."""
    return (
        limit.field == "leaf_length_mm"
        and given.drawn_ends
        and given.drawn_length_mm is None
        and not any(leaf.drawn_out for leaf in given.leaves)
        and abs(given.leaf_length_mm or Decimal()) <= (given.leaf_tolerance_mm or 0)
    )


def _stiffness(working: Working, given: SampledSpring) -> None:
    found, field, deviation = None, LOADS[-1], None
    if given.loads_dan:
        formula = "((P_2 + P_3) / 2 − (P_1 + P_4) / 2) / 5"
        found = working.value(FOUND_STIFFNESS, _mean_rise(given.loads_dan), formula)
    elif given.measured_stiffness is not None:
        field = "measured_stiffness"
        found = working.value(FOUND_STIFFNESS, given.measured_stiffness)
        label = _("The stiffness is computed from the four loads")
        working.confirm(label, "7.7", False, Breach.DEVIATION)
    if found is not None:
        ratio = Fraction(found) / Fraction(given.stiffness_dan_per_cm)
        deviation = working.value(STIFFNESS, 100 * (ratio - 1), "100·(C_m / C − 1)")
    tolerance = 6 if given.spring_class == 1 else 8
    working.check(
        STIFFNESS.label,
        "5.26",
        deviation,
        minimum=-tolerance,
        maximum=tolerance,
        unit=PERCENT,
        field=field,
    )


METHOD = Method(
    "stb1274.spring",
    _("A spring of the sample"),
    "6.2.2, 6.4",
    SampledSpring,
    judge,
    (SPREAD, GROUP, FOUND_STIFFNESS, STIFFNESS),
    version=2,
)
