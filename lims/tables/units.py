"""Units as they are spelled in files, and exact conversion between them."""

import re
from collections import defaultdict
from dataclasses import dataclass
from decimal import Context, Decimal, Inexact
from functools import lru_cache
from unicodedata import normalize

from lims.spelling import fold

FORCE, LENGTH, TIME, COUNT, STRESS = "force", "length", "time", "count", "stress"

# By dimension: the size of each unit, and its spellings, of which the first is its name.
_TABLE = {
    FORCE: [
        ("1", "N Н newton newtons ньютон ньютонов ньютонах 牛 牛顿"),
        ("10", "daN даН 十牛"),
        ("1000", "kN кН kilonewton kilonewtons килоньютон килоньютонах 千牛 千牛顿"),
        ("1000000", "MN МН 兆牛"),
        ("9.80665", "kgf кгс kg кг kp 公斤力 千克力 公斤 千克"),
        ("9806.65", "tf тс t т tonf tonne tonnes тонн тонны тоннах 吨力 吨"),
        ("4.4482216152605", "lbf lb lbs pounds фунты 磅力 磅"),
        ("4448.2216152605", "kip kips klbf"),
    ],
    LENGTH: [
        ("1", "mm мм millimetres millimeters миллиметры миллиметрах 毫米"),
        ("10", "cm см centimetres centimeters сантиметры сантиметрах 厘米"),
        ("1000", "m м metres meters 米"),
        ("0.001", "µm um мкм 微米"),
        ("25.4", 'in inch inches " дюйм дюймы дюймов 英寸'),
        ("304.8", "ft feet"),
    ],
    TIME: [
        ("1", "s sec secs seconds с сек 秒"),
        ("0.001", "ms msec мс 毫秒"),
        ("60", "min minutes мин минут 分 分钟"),
        ("3600", "h hr hrs hour hours ч час часы часов 小时"),
        ("86400", "d day days сут сутки дни дней 天"),
    ],
    COUNT: [
        ("1", "cycles cycle цикл циклы цикла циклов ц pcs шт 次"),
        ("1000", "kcycles kilocycles"),
        ("1000000", "Mcycles megacycles"),
    ],
    STRESS: [
        ("1", "MPa МПа N/mm2 Н/мм2 兆帕"),
        ("1000", "GPa ГПа"),
        ("0.001", "kPa кПа"),
        ("0.1", "daN/cm² даН/см2"),
        ("9.80665", "kgf/mm² кгс/мм2"),
        ("0.0980665", "kgf/cm² кгс/см2"),
    ],
    "stiffness": [("1", "N/mm Н/мм kN/m кН/м"), ("1", "daN/cm даН/см"), ("1000", "kN/mm кН/мм")],
    "toughness": [("1", "J/cm² J/cm2 Дж/см2"), ("100", "MJ/m² МДж/м2"), ("0.1", "kJ/m² кДж/м2")],
    "speed": [("1", "km/h км/ч"), ("3.6", "m/s м/с")],
    "angle": [("1", "° deg degrees град градусы 度")],
    "temperature": [("1", "°C")],
    "frequency": [("1", "Hz Гц 赫兹")],
    "share": [("1", "%")],
}
_MULTIPLES = {
    fold(word): Decimal(10) ** power
    for power, words in {
        3: "thousand thousands k тыс тысяч тысячи тысячах 千",
        4: "万",
        6: "million millions mln млн миллионов 百万",
    }.items()
    for word in words.split()
}
_MULTIPLE = re.compile(
    rf"(?:in|b|of)?(?:({'|'.join(sorted(_MULTIPLES, key=len, reverse=True))})"
    r"|[x×*·]?(?:(?:10\^|1e\+?)(-?\d)|(10{1,6})))(?:of|[x×*·])?(.*)"
)
_RAISED = re.compile(r"(?<=10)(?=[⁻²³⁴-⁹])")
# Milli and mega differ only by case.
_CASE_MATTERS = {"MN", "МН"}


@dataclass(frozen=True)
class Unit:
    name: str
    dimension: str
    size: Decimal

    def convert(self, number: Decimal, into: "Unit") -> Decimal:
        """Exact, unless the quotient has no end, as with minutes into hours."""
        if self.size == into.size:
            return number
        context = Context(prec=60)
        converted = context.divide(context.multiply(number, self.size), into.size)
        return converted.normalize(Context(prec=12) if context.flags[Inexact] else context)


def _key(spelling: str) -> str:
    return re.sub(
        r"[\s.()\[\]]", "", normalize("NFKC", _RAISED.sub("^", spelling)).replace("−", "-")
    )


def _index() -> dict[str, list[Unit]]:
    """Exact spellings come before folded ones: `h` is an hour, though `Н` folds to it."""
    spelled = [
        (_key(spelling), Unit(spellings.split()[0], dimension, Decimal(size)))
        for dimension, units in _TABLE.items()
        for size, spellings in units
        for spelling in spellings.split()
    ]
    folded = [(fold(key), unit) for key, unit in spelled if key not in _CASE_MATTERS]
    index = defaultdict(list)
    for key, unit in spelled + folded:
        index[key].append(unit)
    return dict(index)


_UNITS = _index()


@lru_cache(maxsize=4096)
def unit_spelled(text: str, dimension: str | None = None) -> Unit | None:
    """Read `kN`, `(кН)`, `тыс. циклов` or `×10³`, if the text is a unit and nothing more."""
    key = _key(text)
    for unit in _UNITS.get(key, []) + _UNITS.get(fold(key), []):
        if dimension in (None, unit.dimension):
            return unit
    if multiple := _MULTIPLE.fullmatch(fold(key)):
        word, power, figure, rest = multiple.groups()
        times = _MULTIPLES[word] if word else Decimal(figure or f"1e{power}")
        # A bare 1000 is a number, and a bare k is a symbol.
        is_bare = not rest and (key.isdigit() or (len(key) == 1 and key.isascii()))
        # Folding has turned a capital Н into h, so the unit is taken as it was written.
        written = key[len(key) - len(rest) :] or "cycles"
        for unit in [] if is_bare else _UNITS.get(written) or _UNITS.get(rest, []):
            # `N·10⁻³` means thousands to some authors, and thousandths to others.
            if dimension in (None, unit.dimension) and (times > 1 or unit.dimension != COUNT):
                factor = f"{times:f}" if times > 1 else f"10^{power}"
                return Unit(f"×{factor} {unit.name}", unit.dimension, times * unit.size)
    return None


def unit_named(name: str) -> Unit:
    """A field's own unit. One that is not in the table converts only to itself."""
    return unit_spelled(name) or Unit(name, name, Decimal(1))


def names_like(unit: Unit) -> list[str]:
    """The units that can be converted into this one."""
    names = [spellings.split()[0] for _size, spellings in _TABLE.get(unit.dimension, [])]
    return names or [unit.name]
