"""Signals measured in service, as a campaign's steps take them."""

from collections.abc import Iterable
from typing import Any

from calculations.core.text import Frozen, _

QUANTITIES = {"force_kn": _("Forces, kN"), "stress_mpa": _("Stresses, MPa")}
UNITS = {"force_kn": "kN", "stress_mpa": "MPa"}


class RecordingSummary(Frozen):
    # What it was recorded under, such as the track and the speed.
    conditions: dict[str, Any]
    quantity: str
    file_name: str
    sha256: str
    samples: int
    duration_s: float
    cycles: float
    max_amplitude: float
    # Pairs of an amplitude and its cycles.
    classes: list[tuple[float, float]]

    @property
    def frequency_hz(self) -> float:
        return self.cycles / self.duration_s


def service_facts(records: Iterable[RecordingSummary]) -> dict[str, Any]:
    found = list(records)
    return {
        "quantities": " ".join(sorted({record.quantity for record in found})),
        "counted": [
            {
                **record.conditions,
                "amplitude": f"{amplitude:.9f}",
                "cycles_per_s": f"{cycles / record.duration_s:.12f}",
            }
            for record in found
            for amplitude, cycles in record.classes
        ],
    }
