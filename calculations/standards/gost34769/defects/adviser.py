"""What to do about each of a beam's defects, and whether it has been done (4.3 and 5.2.3)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from calculations.sdk import (
    CM3,
    Breach,
    Check,
    Expectation,
    Input,
    Limit,
    Method,
    NamedLimit,
    Output,
    Problem,
    Result,
    Ruling,
    Suspect,
    Text,
    Verdict,
    Working,
    _,
    declare,
    say,
    worst,
)
from calculations.standards.gost34769 import tolerances
from calculations.standards.gost34769.defects.assessment import FIELDS, Trial, allowances, trials
from calculations.standards.gost34769.defects.defect import MISTAKE, Defect
from calculations.standards.gost34769.defects.remedies import REJECTING_CLAUSES, RULES, Remedy

UNDECIDED = "undecided"
LABELS = {
    Remedy.ALLOWED: _("Allowed as it is"),
    Remedy.DRESS: _("Dress"),
    Remedy.WELD: _("Weld, with no new heat treatment"),
    Remedy.WELD_BEFORE_TREATMENT: _("Weld before the heat treatment"),
    Remedy.WELD_AND_TREAT_AGAIN: _("Weld, and heat-treat again"),
    Remedy.REJECT: _("Reject the beam"),
}
WELDS = (Remedy.WELD, Remedy.WELD_BEFORE_TREATMENT, Remedy.WELD_AND_TREAT_AGAIN)
# 6.2 makes NDT compulsory in these zones. The drawing may add others.
NDT_ZONES = ("a", "b")
LOCATION = ("surface", "is_machined", "zone", "stage", "is_in_corner")

COUNT = Output("defect_count", _("Defects"), "", "", "4.3", 0)
WELDED = Output("welds", _("Defects for welding"), "", "", "4.3.8", 0)
VOLUME = Output("total_weld_cm3", _("Volume of weld metal"), "", CM3, "4.3", 1)
TREATMENTS = Output("treatments_due", _("Least number of heat treatments"), "", "", "4.3.17", 0)


class Defects(Input):
    defects: list[Defect] = declare(_("Defects"), min_length=1, max_length=200)
    walls: list[NamedLimit] = declare(_("Thickness of the walls, mm"), max_length=100, default=[])

    def problems(self) -> Iterator[Problem]:
        for row, defect in enumerate(self.defects):
            for problem in defect.problems():
                yield replace(problem, field=f"defects.{row}.{problem.field}")

    def expectations(self) -> Iterator[Expectation]:
        yield from tolerances.of_walls("walls", self.walls)
        thickest_mm = max((wall.maximum or wall.minimum or 0 for wall in self.walls), default=0)
        for row, defect in enumerate(self.defects):
            if thickest_mm and (defect.wall_mm or 0) > thickest_mm:
                reason = say(_("The drawing's thickest wall is {most} mm."), most=thickest_mm)
                yield Suspect(f"defects.{row}.wall_mm", reason, clause="4.3.6")
            yield from defect.expectations_at(f"defects.{row}")


@dataclass(frozen=True)
class Advice:
    defect: Defect
    tried: list[Trial]

    @property
    def last(self) -> Trial:
        return self.tried[-1]

    @property
    def remedy(self) -> Remedy | None:
        """None while an answer is missing."""
        if self.last.is_excluded:
            return Remedy.REJECT
        return self.last.rule.remedy if self.last.fits else None

    @property
    def follow_up(self) -> list[Limit]:
        """The checks of the repair."""
        defect, remedy, due = self.defect, self.remedy, Breach.INCOMPLETE
        # A weld that was found unsound counts, even where the defect needed no welding.
        is_flawed = False in (defect.weld_is_sound, defect.reworked_weld_is_sound)
        rework = [Limit("reworked_weld_is_sound", "5.2.3")] if is_flawed else []
        if remedy not in (Remedy.DRESS, *WELDS):
            return rework if remedy == Remedy.ALLOWED else []
        limits = [Limit("is_repaired", self.last.rule.clause, breach=due), *rework]
        if not defect.is_repaired:
            return limits
        if remedy in WELDS and not is_flawed:
            limits.append(Limit("weld_is_sound", "4.3.7, 4.3.8"))
        if remedy in (Remedy.WELD_BEFORE_TREATMENT, Remedy.WELD_AND_TREAT_AGAIN):
            limits.append(Limit("is_heat_treated", self.last.rule.clause, breach=due))
        if defect.is_in_ndt_zone or defect.zone in NDT_ZONES:
            limits.append(Limit("ndt_is_repeated", "4.3.9", breach=due))
        return limits

    @property
    def recorded(self) -> list[str]:
        """The fields that a finished repair needs, beside its checks (4.3.8 and 5.2.1)."""
        if not (self.remedy in (Remedy.DRESS, *WELDS) and self.defect.is_repaired):
            return []
        stamp = ["welder_stamp", "weld_is_sound"] if self.remedy in WELDS else []
        ndt = [] if self.defect.zone in NDT_ZONES else ["is_in_ndt_zone"]
        return ["zone", "side", *ndt, *stamp]


def advise(defects: Sequence[Defect]) -> list[Advice]:
    """Advise on the defects in order, because each uses up some of the beam's allowances."""
    found: list[Advice] = []
    for defect in defects:
        found.append(Advice(defect, trials(defect, _granted(found))))
    return found


def _granted(advices: Sequence[Advice]) -> list[Trial]:
    return [advice.last for advice in advices if advice.last.fits]


def needed_fields(given: Defects) -> set[str]:
    """Return the fields to ask of the last defect, with those that ruled a milder remedy out."""
    advice = advise(given.defects)[-1]
    defect = advice.defect
    places = (name for rule in RULES if defect.kind in rule.when["kind"] for name in rule.when)
    consulted = (name for trial in advice.tried for name in trial.consulted)
    return {
        *("kind", "place", *advice.recorded),
        *(name for name in places if name in LOCATION),
        *(name for name in consulted if getattr(defect, name) is not None),
        *(() if advice.last.is_excluded else advice.last.consulted + advice.last.optional),
        *(limit.field for limit in advice.follow_up),
        *(["weld_is_sound"] if defect.weld_is_sound is False else ()),
    }


def _ruling(number: int, advice: Advice) -> Ruling:
    defect, remedy, trial = advice.defect, advice.remedy, advice.last
    known = {"subject": str(number), "description": _describe(defect)}
    if remedy is None:
        label, note = _("More is needed to decide"), _lacking(trial.missing)
        return Ruling(
            **known, outcome=UNDECIDED, label=label, verdict=Verdict.INCOMPLETE, notes=[note]
        )
    if remedy == Remedy.REJECT:
        clause, checks = _grounds(advice)
        verdict, notes = Verdict.FAIL, []
    else:
        working = Working(defect)
        working.limits(advice.follow_up)
        clause, checks = trial.rule.clause, trial.checks + working.result().checks
        missing = [name for name in advice.recorded if getattr(defect, name) in (None, "")]
        verdict = worst([working.verdict, Verdict.INCOMPLETE if missing else Verdict.PASS])
        notes = [say(trial.rule.note)] if trial.rule.note else []
        notes += [_lacking(missing)] if missing else []
        remedy = Remedy.REJECT if verdict == Verdict.FAIL else remedy
        clause = "5.2.3" if verdict == Verdict.FAIL else clause
    return Ruling(
        **known,
        outcome=remedy,
        label=LABELS[remedy],
        verdict=verdict,
        clause=clause,
        checks=checks,
        notes=notes,
    )


def _grounds(advice: Advice) -> tuple[str, list[Check]]:
    """Return the clause that rejects the defect, and the limits that it breaks there."""
    defect, trial = advice.defect, advice.last
    if trial.fits:
        working = Working(defect)
        working.limits(Limit(n, trial.rule.clause, maximum=x) for n, x in trial.rule.above.items())
        return trial.rule.clause, working.result().checks
    spoken = [trial for trial in advice.tried if trial.speaks]
    clause = spoken[-1].rule.clause if spoken else "4.3"
    broken = [check for check in spoken[-1].checks if check.passed is False] if spoken else []
    return REJECTING_CLAUSES.get(defect.kind, clause), broken


def _lacking(names: Sequence[str]) -> Text:
    return say(_("To be entered: {field}."), field=say(FIELDS[names[0]].label))


def _describe(defect: Defect) -> Text:
    chosen = ((name, getattr(defect, name)) for name in ("kind", "surface", "zone", "side"))
    parts: dict[str, Text | str] = {n: say(FIELDS[n].choices[key]) for n, key in chosen if key}
    parts |= {"place": defect.place} if defect.place else {}
    return say("; ".join(f"{{{name}}}" for name in parts), **parts)


def judge(given: Defects) -> Result:
    working = Working(given)
    real = {n: defect for n, defect in enumerate(given.defects, 1) if defect.kind != MISTAKE}
    advices = advise(list(real.values()))
    rulings = list(map(_ruling, real, advices))
    verdicts = [ruling.verdict for ruling in rulings]
    welded = [advice for advice in advices if advice.remedy in WELDS]
    working.value(COUNT, len(real))
    if welded:
        working.value(WELDED, len(welded))
        working.value(VOLUME, sum(advice.defect.weld_cm3 or 0 for advice in welded))
    if any(advice.remedy == Remedy.WELD_AND_TREAT_AGAIN for advice in advices):
        working.value(TREATMENTS, 2)
    working.confirm(_("No defect rejects the beam"), "4.3", Verdict.FAIL not in verdicts)
    if Verdict.FAIL not in verdicts:
        is_done = Verdict.INCOMPLETE not in verdicts
        working.confirm(
            _("Every defect is allowed or repaired"), "5.2.3", is_done, Breach.INCOMPLETE
        )
    return working.result(rulings=rulings, allowances=allowances(_granted(advices)))


METHOD = Method(
    "gost34769.defects",
    _("Defect adviser"),
    "4.3",
    Defects,
    judge,
    (COUNT, WELDED, VOLUME, TREATMENTS),
    version=2,
)
