"""Leaf springs to STB 1274: each of its documents issued, and work under way."""

from collections.abc import Iterator
from datetime import timedelta
from random import Random

from calculations.standards.stb1274.examples import TABLE_V1_THOUSANDS
from campaigns.state.progress import Progress
from demo.stage import Stage, story
from demo.stb1274 import Inspection, LifeTrial, loads_for

RIG_POSITIONS = 5


def _mount(stage: Stage, trial: LifeTrial, first: int = 0, days: int = 4) -> None:
    specimens = trial.specimens[first : first + RIG_POSITIONS]
    trial.book(stage.soon(), "leaf_rig", frequency_hz=3, specimens=specimens)
    stage.clock.shift(timedelta(days=days))
    trial.start()


@story(days_ago=110)
def table_v1(stage: Stage) -> Iterator[None]:
    trial = LifeTrial(stage.laboratory, "201")
    trial.prepare()
    thousands = Random(1).sample(TABLE_V1_THOUSANDS, len(TABLE_V1_THOUSANDS))
    lives = {one: 1000 * life for one, life in zip(trial.specimens, thousands, strict=True)}
    for first in range(0, len(lives), RIG_POSITIONS):
        _mount(stage, trial, first)
        trial.run_to_failure({specimen: lives[specimen] for specimen in trial.run.specimens})
    trial.record("life", None, {"fit": "regression"})
    trial.write(
        "report",
        None,
        metallography="Исследованы три листа с наименьшей наработкой. Структура: троостит "
        "отпуска; обезуглероженный слой 0,08–0,11 мм.",
        causes="Изломы усталостные. Большинство трещин началось в пятнах контактного трения "
        "у края заделки.",
        analysis="Числа циклов взяты из таблицы В.1 стандарта. Точки отклоняются от прямой "
        "при малых наработках, поэтому минимальный ресурс оценён с запасом.",
        conclusions="Назначить полученные ресурсы. Рассмотреть установку прокладок между "
        "листами в зоне заделки.",
    )
    trial.submit()
    yield
    trial.sign()


@story(days_ago=48)
def early_break(stage: Stage) -> Iterator[None]:
    stage.finish(table_v1)
    trial = LifeTrial(stage.laboratory, "202", "periodic", count=3)
    trial.record("required", None, {})
    trial.prepare()
    _mount(stage, trial, days=2)
    broken, *whole = trial.specimens
    trial.fracture(broken, 61_300)
    required = Progress(trial.campaign).task("required").facts or {}
    trial.read_sag(required["minimum_life_cycles"], whole)
    trial.read_sag(required["life50_cycles"], whole, "end")
    trial.write(
        "investigation",
        broken,
        metallography="У очага излома обезуглероженный слой 0,31 мм; следов наклёпа нет.",
        causes="Лист не прошёл дробеструйную обработку.",
        measures="Ввести отметку о наклёпе в маршрутную карту каждой садки.",
    )
    trial.submit()
    yield
    trial.sign()


@story(days_ago=30)
def shipped_after_a_retest(stage: Stage) -> Iterator[None]:
    inspection = Inspection(stage.laboratory, "203")
    inspection.look_at_all(paint=1)
    inspection.inspect(1, **loads_for(188))
    inspection.double()
    inspection.inspect(2)
    inspection.submit()
    yield
    inspection.sign()
    inspection.decide("accepted")
    yield
    inspection.sign_release()


@story(days_ago=16)
def bought_in(stage: Stage) -> Iterator[None]:
    inspection = Inspection(stage.laboratory, "204", "incoming")
    inspection.inspect()
    inspection.submit()
    yield
    inspection.sign()
    inspection.decide("accepted")


@story(days_ago=2)
def sag_to_read(stage: Stage) -> None:
    trial = LifeTrial(stage.laboratory, "205", "periodic", count=3)
    trial.record("required", None, {})
    trial.prepare()
    trial.book(stage.now.replace(second=0, microsecond=0) - timedelta(hours=6), "leaf_rig", 3)
    stage.move_to(stage.now - timedelta(hours=1))
    trial.start()


@story(days_ago=1)
def to_inspect(stage: Stage) -> None:
    Inspection(stage.laboratory, "206").look_at_all()
