"""Trying one defect against the rules, with the beam's earlier defects counted in."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction

from calculations.sdk import Allowance, Check, Limit, Number, Text, Working, _, fields_of, say
from calculations.standards.gost34769.defects.defect import SIDES, SURFACES, Defect
from calculations.standards.gost34769.defects.remedies import (
    RULES,
    Least,
    Most,
    MostIfGiven,
    Quota,
    Rule,
)

FIELDS = fields_of(Defect)


@dataclass
class Trial:
    rule: Rule
    defect: Defect
    checks: list[Check] = field(default_factory=list)
    # The fields that this rule looks at.
    consulted: list[str] = field(default_factory=list)
    # The fields that it looks at only if they are filled in.
    optional: list[str] = field(default_factory=list)
    # False if the rule is about other defects than this one.
    speaks: bool = True

    @property
    def is_excluded(self) -> bool:
        return not self.speaks or any(check.passed is False for check in self.checks)

    @property
    def missing(self) -> list[str]:
        return [name for name in self.consulted if getattr(self.defect, name) is None]

    @property
    def fits(self) -> bool:
        return not self.is_excluded and not self.missing


def trials(defect: Defect, earlier: Sequence[Trial]) -> list[Trial]:
    """Try the rules in order, until one fits, needs an answer or has the last word."""
    tried = []
    for rule in RULES:
        tried.append(_try(rule, defect, [t.defect for t in earlier if _shares(t.rule, rule)]))
        if not tried[-1].is_excluded or (rule.is_final and tried[-1].speaks):
            break
    return tried


def _shares(one: Rule, other: Rule) -> bool:
    return one.clause == other.clause


def _try(rule: Rule, defect: Defect, earlier: Sequence[Defect]) -> Trial:
    trial = Trial(rule, defect)
    for name, wanted in rule.when.items():
        trial.consulted.append(name)
        if (answer := getattr(defect, name)) is not None and answer not in wanted:
            trial.speaks = False
            return trial
    if trial.missing:
        return trial

    working = Working(defect)
    for name, number in rule.above.items():
        trial.consulted.append(name)
        if (figure := getattr(defect, name)) is not None and figure <= number:
            trial.speaks = False
    if trial.missing:
        return trial
    for limit in rule.limits:
        if isinstance(limit, MostIfGiven) and getattr(defect, limit.field) is None:
            trial.optional.append(limit.field)
            continue
        trial.consulted += _check(working, rule.clause, limit, defect, is_first=not earlier)
    for quota in rule.quotas:
        needed = [quota.field, "side" * quota.per_side, "surface" * bool(quota.surface)]
        trial.consulted += filter(None, needed)
        if all(getattr(defect, name) is not None for name in needed if name):
            for one in _allowances(rule, quota, [*earlier, defect], [defect]):
                working.check(one.label, one.clause, one.used, maximum=one.limit, unit=one.unit)
    trial.checks = working.result().checks
    return trial


def _check(
    working: Working, clause: str, limit: Most | str, defect: Defect, *, is_first: bool
) -> list[str]:
    """Note the check, and return the fields that it needs."""
    if isinstance(limit, str):
        working.limits([Limit(limit, clause)])
        return [limit]
    if isinstance(limit, Least):
        if is_first and not getattr(defect, limit.given):
            return [limit.given]
        working.limits([Limit(limit.field, clause, minimum=Decimal(limit.number))])
        return [limit.given, limit.field] if is_first else [limit.field]
    if not limit.of:
        working.limits([Limit(limit.field, clause, maximum=Decimal(limit.number))])
        return [limit.field]
    if (whole := getattr(defect, limit.of)) is not None:
        most: Number = Fraction(limit.number) * Fraction(whole)
        working.limits([Limit(limit.field, clause, maximum=most)])
    return [limit.field, limit.of]


def allowances(granted: Sequence[Trial]) -> Iterator[Allowance]:
    """Yield the running limits of each clause that the beam's defects use."""
    for rule in {trial.rule.clause: trial.rule for trial in granted}.values():
        defects = [trial.defect for trial in granted if _shares(trial.rule, rule)]
        for quota in rule.quotas:
            yield from _allowances(rule, quota, defects, defects)


def _allowances(
    rule: Rule, quota: Quota, defects: Sequence[Defect], concerned: Sequence[Defect]
) -> Iterator[Allowance]:
    """Yield the quota's use on each side, or the whole beam, where a `concerned` defect lies."""
    groups = dict.fromkeys(filter(None, (_group(quota, defect) for defect in concerned)))
    for group in groups:
        own = [defect for defect in defects if _group(quota, defect) == group]
        what = say(FIELDS[quota.field].label if quota.field else _("Number of defects"))
        label: Text = say("{what}: {where}", what=what, where=say(group))
        yield Allowance(
            label=label,
            clause=rule.clause,
            unit=FIELDS[quota.field].unit if quota.field else "",
            used=sum((getattr(one, quota.field, 1) for one in own), Decimal()),
            limit=Decimal(quota.number),
        )


def _group(quota: Quota, defect: Defect) -> str:
    if quota.per_side:
        return SIDES[defect.side or ""]
    if quota.surface:
        return SURFACES[quota.surface] if defect.surface == quota.surface else ""
    return _("Whole beam")
