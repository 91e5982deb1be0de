"""An acceptance inspection of coil springs that the laboratory defines itself. It is made up."""

from typing import Any

from demo.gost32208 import MAKER, WAGON
from demo.laboratory import Laboratory
from demo.play import Play, receive
from inspections.models import Version
from inspections.services import approve, assign, create_inspection
from specimens.models import Specimen

COLUMNS = ("label", "symbol", "kind", "unit", "formula", "limit", "clause", "instrument")
CHECKS = (
    ("Высота в свободном состоянии", "H_0", "number", "mm", "", "l_0 ± 1.5 %", "3.1", "length"),
    ("Высота под статической нагрузкой", "H_1", "number", "mm", "", "", "3.2", "length"),
    ("Прогиб под статической нагрузкой", "f", "computed", "mm", "H_0 - H_1", "70 .. 81", "3.2", ""),
    ("Отклонение от перпендикулярности", "e", "number", "mm", "", "<= 0.02 * l_0", "3.3", "length"),
    ("Маркировка читается", "", "yes_no", "", "", "", "3.4", ""),
)
ACCEPTANCE: dict[str, Any] = {
    "title": "Приёмочный контроль пружин",
    "reference": "СТО ДЕМО-01 (вымышленный)",
    "signers": "technician manager",
    "releases_batch": True,
    "is_random": True,
    "retest_factor": 2,
    "parameters": [{"symbol": "l_0", "field": "free_height_mm"}],
    "checks": [dict(zip(COLUMNS, row, strict=True)) for row in CHECKS],
    "samples": [{"up_to": 50, "size": 3}, {"size": 5}],
}


def define(laboratory: Laboratory, **changes: Any) -> Version:
    """Have the manager define the inspection for the wagon spring, and the head approve it."""
    manager, head = laboratory.people["manager"], laboratory.people["head"]
    draft = create_inspection(manager, standard=WAGON.standard, definition=ACCEPTANCE | changes)
    assign(manager, draft.inspection, products=[WAGON.product(laboratory)])
    return approve(head, draft, fingerprint=draft.fingerprint)


class OwnInspection(Play):
    def __init__(
        self, laboratory: Laboratory, version: Version, number: str, language: str = "ru"
    ) -> None:
        laboratory.equipment["length_1"] = laboratory.equipment["height_gauge"]
        batch = receive(laboratory, WAGON, number, registered=12, size=12, maker=MAKER)
        super().__init__(laboratory, batch, version.key, language)

    def inspect(self, specimens: list[Specimen], reason: str = "", **changes: Any) -> None:
        free_mm = int(WAGON.drawing["free_height_mm"])
        readings = {
            specimen: {
                "check_H_0": f"{free_mm + place % 3 - 1}.4",
                "check_H_1": f"{free_mm - 75}.{place}",
                "check_e": f"2.{place}",
                "check_5": True,
                **changes,
            }
            for place, specimen in enumerate(specimens)
        }
        self.fill("specimen_checks", readings, reason)
