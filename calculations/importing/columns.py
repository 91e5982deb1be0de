"""A method's tables as the columns that the reader of files looks for."""

from datetime import date
from decimal import Decimal

from calculations.core.declarations import Declared
from calculations.core.units import CYCLES
from calculations.presentation.wording import words
from lims.tables.wanted import Kind, Wanted, in_every_language

_KINDS = {Decimal: Kind.NUMBER, int: Kind.WHOLE, bool: Kind.YES_NO, date: Kind.DATE}

# By label: what else people head such a column with.
_SYNONYMS = {
    "Load": "force, test load, applied load, усилие, сила, нагрузки, 负荷, 荷载, 力, 试验力, 压力, "
    "载荷值, average load, F, P",
    "Height": "length, spring height, loaded height, height under load, длина, высота пружины, "
    "высота под нагрузкой, высота пружины под нагрузкой, 长度, 弹簧高度, average height, H, L",
    "Deflection": "displacement, travel, compression, deformation, деформация, перемещение, "
    "осадка, ход, 变形, 挠度, 位移, 压缩量, f, s",
    "Specimen": "serial, serial number, serial no, s/n, specimen no, specimen number, spring, "
    "sample, id, № образца, номер образца, заводской номер, зав. №, серийный номер, пружина, "
    "рессора, № пружины, № рессоры, 试样编号, 试样号, 编号, 试件, 序列号",
    "Cycles": "number of cycles, cycles to failure, life, циклы, циклов, количество циклов, "
    "lifetime, наработка, долговечность, 次数, 循环数, 循环次数, 寿命, number of load cycles, "
    "load cycles, отработано циклов, N, Nf",
    "Stress amplitude": "amplitude, stress, амплитуда, напряжение, амплитуда напряжения, 应力, "
    "应力幅值, stress level, shear stress, касательное напряжение, σa, σа, Sa",
    "Fractured": "broken, failed, failure, fracture, излом, разрушен, сломан, отказ, 断裂, 失效",
    "Load amplitude": "amplitude, force amplitude, амплитуда, амплитуда силы, 载荷幅值",
    "Broken": "failed, failure, fracture, разрушение, разрушен, сломан, отказ, 失效, 是否断裂",
    "Ended in a failure": "failure, failed, broken, излом, разрушение, 失效, 断裂",
    "Cracked or broken": "cracked, crack, broken, трещина, трещины, излом, 裂纹, 断裂",
    "Thickness at the centre": "thickness, толщина, 厚度",
    "Time under load": "time, hours, время, выдержка, 时间",
    "Lateral force": "force, load, сила, усилие, нагрузка, 力, 载荷",
    "Offset": "displacement, deflection, смещение, перемещение, 位移",
    "Free height before": "height before, before, высота до, до испытания, 试验前",
    "Free height after": "height after, after, высота после, после испытания, 试验后",
    "Name": "element, элемент, название, 元素",
    "Found": "value, actual, content, значение, содержание, 含量, 数值",
    "At least": "min, минимум, мин, 最小值, 下限",
    "At most": "max, максимум, макс, 最大值, 上限",
    "Heat": "heat no, heat number, melt, cast, номер плавки, № плавки, 炉批号",
    "Type and make": "type, model, make, тип, модель, марка, 型号, 规格",
    "Serial number": "serial, s/n, заводской номер, зав. №, серийный номер, 序列号",
    "Inventory number": "inventory, inv. no, asset no, инв. №, инвентарный, 资产编号, 设备编号",
    "Lower end": "from, low, min, от, нижний предел, 下限",
    "Upper end": "to, high, max, до, верхний предел, 上限",
    "Certificate": "certificate no, свидетельство, № свидетельства, аттестат, 证书编号",
    "Valid until": "expires, due, годен до, действует до, срок действия, 有效期",
    "Verdict": "result, заключение, 结果, 结论",
}
# The words for a specimen's fate, in the columns that ask about it.
_FATES = {
    "true": "broken, broke, break, fail, failed, failure, fracture, fractured, rupture, crack, "
    "cracked, излом, излома, отказ, отказа, сломан, сломана, сломался, разрушен, разрушена, "
    "разрушился, разрушилась, разрушение, разрушения, трещина, 断, 断裂, 失效, 破坏",
    "false": "intact, run-out, survived, survivor, suspended, suspension, censored, цел, цела, "
    "целый, выдержал, выдержала, 越出, 完好",
}


def wanted_columns(table: Declared) -> list[Wanted]:
    failure = next((column.name for column in table.columns if column.role == "failure"), "")
    return [_wanted(column, failure) for column in table.columns]


def _wanted(column: Declared, failure: str) -> Wanted:
    choices = {value: in_every_language(label) for value, label in column.choices.items()}
    if column.role == "failure":
        choices = {value: spellings.split(", ") for value, spellings in _FATES.items()}
    return Wanted(
        name=column.name,
        label=words(column.label),
        words=in_every_language(column.label),
        synonyms=_SYNONYMS.get(column.label, "").split(", "),
        kind=Kind.CHOICE if column.choices else _KINDS.get(column.type, Kind.TEXT),
        symbol=column.symbol,
        # A column of cycles shows no unit, and yet may come in thousands.
        unit=column.unit or (CYCLES if column.role == "life" else ""),
        required=column.required,
        choices=choices,
        ended_by=failure if column.role == "life" else "",
    )
