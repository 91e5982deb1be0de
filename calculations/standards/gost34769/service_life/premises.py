"""What a calculation of the life starts from: its quantity, its limit and its kind of loading."""

from collections.abc import Iterator
from dataclasses import replace
from decimal import Decimal

from calculations.sdk import (
    KN,
    MPA,
    QUANTITIES,
    Breach,
    Input,
    Method,
    Output,
    Problem,
    Result,
    Working,
    _,
    declare,
    say,
)
from calculations.standards.gost34769.service_life.life import UNITS
from calculations.standards.gost34769.service_life.life_doubts import USUAL_LIMITS
from calculations.standards.gost34769.service_life.loading import LOADINGS, MAX_LEVEL

LIMIT = Output("endurance_limit", _("Fatigue limit"), "a_N", "", "А.3", 2)


class Premises(Input):
    limit_kn: Decimal | None = declare(
        LIMIT.label, "P_95", KN, gt=0, le=MAX_LEVEL, usual=USUAL_LIMITS[KN], default=None
    )
    limit_mpa: Decimal | None = declare(
        LIMIT.label, "σ_aN", MPA, gt=0, le=MAX_LEVEL, usual=USUAL_LIMITS[MPA], default=None
    )
    recorded_quantities: str = declare(_("The records hold"), max_length=40, default="")
    loading: str = declare(_("Loading in service"), choices=LOADINGS)
    quantity: str = declare(_("Amplitudes are given as"), choices=QUANTITIES)
    mpa_per_kn: Decimal | None = declare(
        _("Stress for each kN"),
        "c",
        MPA,
        hint=_("At the gauge. Needed if the endurance limit is in the other quantity."),
        gt=0,
        le=100,
        usual=(Decimal("0.05"), Decimal("0.4")),
        default=None,
    )

    @property
    def own_limit(self) -> Decimal | None:
        return self.limit_kn if self.quantity == "force_kn" else self.limit_mpa

    def problems(self) -> Iterator[Problem]:
        if not (self.limit_kn or self.limit_mpa):
            yield Problem("limit_kn", say(_("Enter a value.")), is_missing=True)
        elif not (self.own_limit or self.mpa_per_kn):
            yield Problem("mpa_per_kn", say(_("Enter a value.")), is_missing=True)


def note(given: Premises) -> Result:
    working, output = Working(given), replace(LIMIT, unit=UNITS[given.quantity])
    ratio = given.mpa_per_kn or 1
    if given.own_limit:
        working.value(output, given.own_limit)
    elif given.limit_kn:
        working.value(output, given.limit_kn * ratio, "P_95·c")
    elif given.limit_mpa:
        working.value(output, given.limit_mpa / ratio, "σ_aN / c")
    if given.loading == "records" and given.recorded_quantities:
        agree = given.recorded_quantities == given.quantity
        working.confirm(_("Every record holds this quantity"), "А.4", agree, Breach.INCOMPLETE)
    return working.result()


METHOD = Method(
    "gost34769.premises", _("Premises of the life"), "А.1", Premises, note, (LIMIT,), version=2
)
