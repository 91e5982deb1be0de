"""An inspection that the laboratory defined itself."""

from collections.abc import Iterator

from demo.inspections import OwnInspection, define
from demo.stage import Stage, story


@story(days_ago=9)
def own_acceptance(stage: Stage) -> Iterator[None]:
    inspection = OwnInspection(stage.laboratory, define(stage.laboratory), "501")
    inspection.inspect(inspection.specimens)
    inspection.submit()
    yield
    inspection.sign()
    inspection.decide("accepted")
