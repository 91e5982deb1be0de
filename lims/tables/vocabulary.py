"""The words that the readers know, in English, Russian and Chinese, and some that machines use.

A list of stems is searched inside words too, because German and Chinese join their words.
"""


def _listed(text: str) -> tuple[str, ...]:
    return tuple(text.split(", "))


LOAD_STEMS = "load force kraft fuerza carga charge forza carico força нагруз усили сила 力 荷"
DEFLECTION_STEMS = (
    "deflect displac extension stroke travel crosshead position weg traverse déplac course "
    "desplaz desloc spostam corsa прогиб перемещ деформац удлинен ход 位移 变形 行程 挠度 "
    "変位 ストローク"
)
TIME_STEMS = "time zeit temps tiempo tempo время 时间 時間"
SPECIMEN_STEMS = "specimen sample spring serial probe образ пружин рессор 试样 试件 弹簧 試料"
# The parts of one test.
STAGE_STEMS = "cycle step segment block stage phase zyklus цикл ступен шаг этап 循环 阶段 步"
MEASURED_STEMS = "measured actual observed факт измерен замер 实测 实际 测量"
# What was asked for, worked out, or measured in another direction.
NOT_MEASURED_STEMS = (
    "command cmd setpoint target demand error limit max peak nominal required drawing calculated "
    "theor lateral transvers horizontal radial soll befehl fehler quer consigne команд задан "
    "уставк ошибк макс номинал требуем чертеж расчет поперечн боков горизонт "
    "命令 指令 设定 目标 给定 误差 最大 峰值 名义 要求 图纸 理论 横向 侧向 水平"
)
# With one of these, a heading that mentions a quantity is about another one.
QUALIFIER_STEMS = (
    "free nominal initial change loss static amplitude step limit tolerance своб номинал начальн "
    "изменен потер статич амплитуд ступен допуск 自由 名义 初始 变化 静 幅 级 公差"
)

# Words that leave a heading's quantity what it is. One that ends in * stands for all its forms.
NEUTRAL = _listed(
    "the, of, at, on, in, under, to, no of, num*, value*, reading*, measure*, actual, observed, "
    "recorded, applied, test*, spring*, specimen*, sample, load, loaded, loading, axial, vertical, "
    "compress*, tensile, standard, current, total, fatigue, failure, fracture, ch, channel, "
    "cell, sensor, gauge, press, actuator, machine, feedback, "
    "overall, working, completed, endured, "
    "yes no, y n, 1 0, 0 1, 1 yes 0 no, true false, "
    "при, под, на, в, значени*, величин*, показани*, факт*, измерен*, замер*, приложен*, "
    "прикладываем*, испыт*, пружин*, рессор*, образц*, нагрузк*, нагружен*, осев*, вертикальн*, "
    "сжат*, сжимающ*, текущ*, до разрушения, до излома, до отказа, числ*, кол во, "
    "канал, датчик*, пресс*, траверс*, да нет, "
    "рабоч*, контрольн*, тарировочн*, сжатом состоянии, "
    "的, 值, 读数, 实测, 实际, 测量, 试验, 試験, 弹簧, 试样, 加载, 施加, 载荷下, 负荷下, 受载, "
    "轴向, 垂向, 压缩, 疲劳, 通道, 传感器, 是否, 工作, 压缩后"
)

YES_NO = {
    "true": ("yes", "y", "1", "+", "✓", "✔", "√", "да", "д", "истина", "есть", "是", "有"),
    "false": ("no", "n", "0", "-", "–", "—", "нет", "н", "ложь", "否", "无"),
}
NEGATIONS = ("not", "no", "non", "un", "did not", "without", "не", "без", "нет", "未", "无", "没有")
# Headings of a column that says how many specimens a row stands for.
COUNTS = _listed(
    "quantity, qty, count, pcs, pieces, number of specimens, number in state, количество, кол-во, "
    "шт, количество образцов, число образцов, 数量, 件数, 个数, 试样数, 试样数量, 根数"
)

# The labels of rows that sum a table up. A step may well be called by an average or an extreme.
TOTALS = _listed(
    "total, totals, sum, subtotal, std, stdev, sd, standard deviation, variance, variation, "
    "итог*, всего, сумма, ско, отклонение, 合计, 总计, 标准差"
)
AVERAGES = _listed("mean, average, avg, median, средн*, медиана, 平均, 均值")
EXTREMES = _listed("max, maximum, min, minimum, макс*, мин, миним*, 最大, 最小")
