from calculations.core.text import _

CELSIUS = _("°C")
CYCLES = _("cycles")
HOURS = _("h")
HZ = _("Hz")
KN = _("kN")
LUX = _("lx")
MM = _("mm")
MPA = _("MPa")
N_PER_MM = _("N/mm")
PERCENT = "%"
