"""Making an ordinary `Programme` from a definition, so that the one engine runs it."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache, partial
from typing import Any

from pydantic import create_model

from calculations.core.declarations import declare
from calculations.core.editions import Edition
from calculations.core.entries import Computed, Files, Form, Need, Sheet
from calculations.core.inputs import Input
from calculations.core.methods import Method
from calculations.core.programmes import Document, Every, Programme, ReleaseBatch, Sample
from calculations.core.ranges import Quantity
from calculations.core.sources import CAMPAIGN, DRAWING, SPECIMEN, Each, Facts, From, Source, take
from calculations.core.steps import Counts, Scope, Step
from calculations.core.text import _
from calculations.procedures import definition as kinds
from calculations.procedures import judging
from calculations.procedures.definition import Criterion, Definition, Parameter, options_of
from calculations.procedures.formulas import Limits, parse_formula, parse_limits
from calculations.procedures.judging import Rule
from lims.tables.units import unit_spelled

BATCH_STEP, SPECIMEN_STEP = "batch_checks", "specimen_checks"
LARGEST_READING = 10**12


@dataclass(frozen=True)
class Listed(From):
    """A figure in a drawing of the laboratory's own, which lists its figures by symbol."""

    unit: str = ""

    def read(self, own: Facts, everyone: Sequence[Facts]) -> Any:
        for row in own[self.origin].get("figures", ()):
            if row["symbol"] == self.name and (scale := unit_scale(row.get("unit", ""), self.unit)):
                return f"{Decimal(row['value']) * scale:f}"
        return None


def unit_scale(unit: str, into: str) -> Decimal | None:
    """Return how many `into` make one `unit`, or None if they measure different things."""
    if unit == into:
        return Decimal(1)
    wanted = unit_spelled(into) if unit and into else None
    given = wanted and unit_spelled(unit, wanted.dimension)
    return (
        given.convert(Decimal(1), wanted)
        if given and wanted and given.dimension == wanted.dimension
        else None
    )


def source_of(parameter: Parameter) -> From:
    if parameter.field:
        return From(DRAWING, parameter.field)
    return Listed(DRAWING, parameter.symbol, parameter.unit)


def programme_of(edition: Edition) -> Programme:
    return _compiled(edition.model_dump_json())


@lru_cache(maxsize=256)
def _compiled(text: str) -> Programme:
    edition = Edition.model_validate_json(text)
    definition, key = Definition.model_validate(edition.definition), edition.key
    has_batch_checks = any(check.scope == kinds.BATCH for check in definition.checks)
    scopes = (kinds.BATCH, kinds.SPECIMEN) if has_batch_checks else (kinds.SPECIMEN,)
    factor = definition.retest_factor
    return Programme(
        key,
        definition.title,
        Sample(
            definition.reference,
            lambda known: _sample_size(definition, known["batch_size"]),
            is_random=definition.is_random,
            retest_size=(lambda first: factor * first) if factor else None,
        ),
        (
            *(_checks_step(definition, key, scope) for scope in scopes),
            _summary_step(definition, key),
        ),
        (Document("protocol", _("Inspection protocol"), "", tuple(definition.signers.split())),),
        on_pass=(ReleaseBatch(),) if definition.releases_batch else (),
        due=Every(definition.interval_months) if definition.interval_months else None,
        edition=edition,
    )


def trial_method(definition: Definition) -> Method[Any]:
    """Return one method with every check and every figure of the drawing, to try readings on."""
    return _method(definition, "trial", _rules(definition), {kinds.BATCH, kinds.SPECIMEN})


def _sample_size(definition: Definition, batch_size: int) -> int:
    return min(definition.sample_for(batch_size).size or batch_size, batch_size)


def _rules(definition: Definition) -> list[Rule]:
    symbols = [one.symbol for one in definition.parameters]
    symbols += [check.symbol for check in definition.checks if check.symbol]
    rules: list[Rule] = []
    for number, check in enumerate(definition.checks, start=1):
        name = field = f"check_{check.symbol or number}"
        formula = parse_formula(check.formula, symbols) if check.kind == kinds.COMPUTED else None
        if formula:
            used = {one.field for one in rules if one.check.symbol in formula.symbols}
            field = next((one.name for one in reversed(rules) if one.name in used), "")
        has_limits = check.is_numeric and check.limit
        limits = parse_limits(check.limit, symbols) if has_limits else Limits(None, None)
        rules.append(Rule(name, check, formula, limits, field))
    return rules


def _needed(rules: list[Rule], scope: str) -> list[Rule]:
    """Return the scope's own rules, and the others that their formulas and limits use."""
    needed: list[Rule] = []
    for rule in reversed(rules):
        if rule.check.scope == scope or any(rule.check.symbol in one.symbols for one in needed):
            needed.insert(0, rule)
    return needed


def _used_parameters(definition: Definition, rules: list[Rule]) -> dict[str, Parameter]:
    used = (one for one in definition.parameters if any(one.symbol in r.symbols for r in rules))
    return {f"drawing_{parameter.symbol}": parameter for parameter in used}


def _method(definition: Definition, key: str, rules: list[Rule], scopes: set[str]) -> Method[Any]:
    parameters = _used_parameters(definition, rules)
    typed = {rule.name: rule.check for rule in rules if not rule.formula}
    fields: dict[str, Any] = {
        name: _number_field(one.label or one.symbol, one.symbol, one.unit)
        for name, one in parameters.items()
    }
    fields |= {name: _field(check) for name, check in typed.items()}
    inputs = {one.symbol: name for name, one in parameters.items()}
    inputs |= {check.symbol: name for name, check in typed.items() if check.symbol}
    return Method(
        key,
        definition.title,
        definition.reference,
        create_model("Readings", __base__=Input, **fields),
        partial(judging.judge_checks, rules, lambda rule: rule.check.scope in scopes, inputs),
        tuple(rule.output for rule in rules if rule.formula),
    )


def _number_field(label: str, symbol: str, unit: str) -> Any:
    bounds: dict[str, Any] = {"ge": -LARGEST_READING, "le": LARGEST_READING}
    return Decimal | None, declare(label, symbol, unit, default=None, **bounds)


def _field(check: Criterion) -> Any:
    if check.kind == kinds.YES_NO:
        return bool | None, declare(check.label, default=None)
    if check.kind == kinds.CHOICE:
        options = {option: option for option in options_of(check.formula)}
        acceptable = "; ".join(options_of(check.limit))
        return str | None, declare(check.label, choices=options, hint=acceptable, default=None)
    return _number_field(check.label, check.symbol, check.unit)


def _checks_step(definition: Definition, programme: str, scope: str) -> Step:
    rules = _needed(_rules(definition), scope)
    own = [rule for rule in rules if rule.check.scope == scope]
    sources: dict[str, Source] = {
        name: source_of(one) for name, one in _used_parameters(definition, rules).items()
    }
    sources |= take(BATCH_STEP, *(one.name for one in rules if one not in own and not one.formula))
    is_batch, instruments = scope == kinds.BATCH, _instruments(own)
    key = BATCH_STEP if is_batch else SPECIMEN_STEP
    return Step(
        key,
        _("Checks of the batch") if is_batch else _("Checks of each specimen"),
        _method(definition, f"{programme}.{key}", rules, {scope}),
        scope=Scope.CAMPAIGN if is_batch else Scope.SPECIMEN,
        sources=sources,
        entry=Form(instruments=instruments, files=Files(_("Photos or files")))
        if is_batch
        else Sheet(instruments=instruments),
        counts=Counts.DIRECTLY if is_batch else Counts.IN_SUMMARY,
        headline=tuple(rule.name for rule in own if rule.check.is_numeric)[:3],
    )


def _instruments(rules: list[Rule]) -> tuple[Need, ...]:
    """Return one instrument for each quantity and unit."""
    groups: dict[tuple[Quantity, str], list[Rule]] = defaultdict(list)
    for rule in rules:
        if rule.check.instrument:
            groups[Quantity(rule.check.instrument), rule.check.unit].append(rule)
    return tuple(
        Need(
            f"{quantity}_{number}",
            quantity.label,
            quantity,
            ", ".join(dict.fromkeys(rule.check.clause for rule in own)),
            tuple(rule.name for rule in own),
            scale=unit_scale(unit, quantity.unit) or Decimal(1),
        )
        for number, ((quantity, unit), own) in enumerate(groups.items(), start=1)
    )


def _summary_step(definition: Definition, programme: str) -> Step:
    title, judge = _("Result for the sample"), partial(judging.judge_sample, definition)
    outcome = take(SPECIMEN, "serial", "sample") | take(SPECIMEN_STEP, "verdict")
    return Step(
        "sample_result",
        title,
        Method(
            f"{programme}.sample_result",
            title,
            definition.reference,
            judging.Sampled,
            judge,
            (judging.FIT,),
        ),
        scope=Scope.CAMPAIGN,
        sources={
            **take(CAMPAIGN, "batch_size", "sample_size", "retest_size"),
            "specimens": Each(SPECIMEN_STEP, outcome),
        },
        entry=Computed(),
        headline=(judging.FIT.name,),
    )
