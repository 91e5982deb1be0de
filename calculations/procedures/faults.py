"""What is wrong with a new definition, each fault at its cell."""

import re
from collections.abc import Iterable, Iterator
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

from calculations.core.declarations import Declared, fields_of
from calculations.core.inputs import Problem, RefusedError
from calculations.core.programmes import Standard
from calculations.core.ranges import QUANTITIES
from calculations.core.text import Text, _, say
from calculations.procedures import formulas
from calculations.procedures.compiling import unit_scale
from calculations.procedures.definition import (
    BATCH,
    CHOICE,
    COMPUTED,
    NUMBER,
    YES_NO,
    Criterion,
    Definition,
    options_of,
)
from calculations.standards import laboratory

Fault = tuple[str, str]


def drawing_figures(standard: Standard) -> dict[str, Declared]:
    """Return the numbers of a standard's drawing that an inspection can use."""
    fields = fields_of(standard.drawing).values()
    return {field.name: field for field in fields if field.type in (Decimal, int)}


def read_definition(data: object, standard: Standard) -> Definition:
    """Return the definition for this standard's products, or raise `RefusedError`."""
    given, figures = Definition.read(data), drawing_figures(standard)
    # With its own copy of these words, a protocol does not depend on the standard's present ones.
    parameters = [
        one.model_copy(update={"label": field.label, "unit": field.unit})
        if (field := figures.get(one.field))
        else one
        for one in given.parameters
    ]
    given = given.model_copy(update={"parameters": parameters})
    if problems := list(_problems(given, standard)):
        raise RefusedError(*problems)
    return given


def _problems(given: Definition, standard: Standard) -> Iterator[Problem]:
    # By symbol, whether it is known for the batch as a whole.
    known: dict[str, bool] = {}
    units = {one.symbol: one.unit for one in given.checks}
    units |= {one.symbol: one.unit for one in given.parameters}
    fields = {""} if standard.key == laboratory.KEY else drawing_figures(standard)
    for row, parameter in enumerate(given.parameters):
        if parameter.field not in fields:
            yield Problem(f"parameters.{row}.field", say(_("Choose a figure of the drawing.")))
        if fault := _symbol_fault(parameter.symbol, known):
            yield Problem(f"parameters.{row}.symbol", say(fault))
        known[parameter.symbol] = True
    for row, check in enumerate(given.checks):
        found = [(name, say(fault)) for name, fault in _faults(check, given.checks[:row], known)]
        usable = {name: units[name] for name in known if known[name] or check.scope != BATCH}
        found += _formula_faults(check, usable)
        yield from (Problem(f"checks.{row}.{name}", message) for name, message in found)
        if check.is_numeric and check.symbol:
            known[check.symbol] = check.scope == BATCH
    if not any(check.scope != BATCH and check.kind != COMPUTED for check in given.checks):
        yield Problem("checks", say(_("Add at least one check that is made on each specimen.")))
    elif not any(map(_can_fail, given.checks)):
        yield Problem("checks", say(_("No check has a limit, so nothing could ever fail.")))
    yield from (Problem(f"samples.{place}", say(fault)) for place, fault in _sample_faults(given))


def _can_fail(check: Criterion) -> bool:
    if check.kind == CHOICE and check.limit:
        return set(options_of(check.limit)) != set(options_of(check.formula))
    return bool(check.limit) or check.kind == YES_NO


def _symbol_fault(symbol: str, known: dict[str, bool]) -> str:
    if not re.fullmatch(formulas.SYMBOL, symbol) or symbol in formulas.RESERVED:
        return _("A symbol starts with a letter, as H_0 does, and is not a function's name.")
    return _("This symbol is already in use.") if symbol in known else ""


def _faults(check: Criterion, earlier: list[Criterion], known: dict[str, bool]) -> Iterator[Fault]:
    if set("{}") & set(check.label):
        yield "label", _("Use round brackets instead of curly ones.")
    if check.label.casefold() in (one.label.casefold() for one in earlier):
        yield "label", _("This name is already in the table.")
    if check.symbol and not check.is_numeric:
        yield "symbol", _("Leave this blank for this kind of check.")
    elif check.symbol and (fault := _symbol_fault(check.symbol, known)):
        yield "symbol", fault
    unused = {NUMBER: ["formula"], COMPUTED: ["instrument"], CHOICE: ["unit", "instrument"]}
    for name in unused.get(check.kind, ["unit", "formula", "limit", "instrument"]):
        if getattr(check, name):
            yield name, _("Leave this blank for this kind of check.")
    if check.kind == NUMBER and check.instrument:
        if check.instrument not in QUANTITIES:
            yield "instrument", _("Choose one of the listed instruments.")
        elif unit_scale(check.unit, QUANTITIES[check.instrument].unit) is None:
            yield "unit", _("This instrument does not measure in this unit.")
    if check.kind == CHOICE:
        if len(options := options_of(check.formula)) < 2:
            yield "formula", _("List two or more options, separated by semicolons.")
        elif check.limit and not set() < set(options_of(check.limit)) <= set(options):
            yield "limit", _("List the acceptable options, spelled as in the options.")


def _formula_faults(check: Criterion, usable: dict[str, str]) -> Iterator[tuple[str, Text]]:
    """`usable` has the unit of each symbol that the check may use."""
    try:
        if check.kind == COMPUTED:
            formula = formulas.parse_formula(check.formula, usable)
            if fault := _unit_fault(check.unit, [formula], usable):
                yield "formula", fault
    except formulas.FormulaError as error:
        yield "formula", error.message
    try:
        if check.is_numeric and check.limit:
            limits = formulas.parse_limits(check.limit, usable)
            ends = [end.compute({}) for end in limits if end and not end.symbols]
            if ends != sorted(ends):
                yield "limit", say(_("The upper end is below the lower one."))
            elif fault := _unit_fault(check.unit, filter(None, limits), usable):
                yield "limit", fault
    except formulas.FormulaError as error:
        yield "limit", error.message
    except ArithmeticError:
        yield "limit", say(_("This limit cannot be computed."))


def _unit_fault(unit: str, parts: Iterable[formulas.Formula], units: dict[str, str]) -> Text | None:
    """Find a symbol in another unit, such as N for kN, that goes into the result unconverted."""
    for formula in parts:
        for symbol in sorted(formula.symbols):
            scale = unit_scale(units[symbol], unit)
            if scale and not _is_near_one(scale) and _is_near_one(_weight(formula, symbol)):
                message = _(
                    "“{symbol}” is in {other}, and this check is in {unit}. "
                    "Write {symbol} * {scale}, or change the unit."
                )
                return say(
                    message, symbol=symbol, other=units[symbol], unit=unit, scale=f"{scale:f}"
                )
    return None


def _weight(formula: formulas.Formula, symbol: str) -> Fraction:
    """Return how far the result moves when the symbol grows by one."""
    values = dict.fromkeys(formula.symbols, Fraction(1000))
    try:
        return abs(formula.compute(values | {symbol: values[symbol] + 1}) - formula.compute(values))
    except ArithmeticError:
        return Fraction()


def _is_near_one(factor: Decimal | Fraction) -> bool:
    return Fraction(1, 2) < Fraction(factor) < 2


def _sample_faults(given: Definition) -> Iterator[Fault]:
    for row, (one, following) in enumerate(pairwise(given.samples)):
        if one.up_to is None or (following.up_to and following.up_to <= one.up_to):
            yield f"{row}.up_to", _("Batch sizes must rise from row to row.")
    if given.samples[-1].up_to is not None:
        yield f"{len(given.samples) - 1}.up_to", _("Leave this blank, for all larger batches.")
    for row, sample in enumerate(given.samples):
        if sample.size and sample.may_fail >= sample.size:
            yield f"{row}.may_fail", _("This must be fewer than the sample, or nothing could fail.")
