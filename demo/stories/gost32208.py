"""Coil springs to GOST 32208: a campaign in every state, and a fatigue curve."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta
from decimal import Decimal

from django.utils import timezone

from calculations.standards.gost32208.spring import ENDURANCE_CYCLES
from campaigns.services.campaigns import cancel_campaign
from campaigns.services.rig_reports import Report, issue_token, receive, token_of
from demo import customers, pictures
from demo.gost32208 import LOCOMOTIVE, WAGON, Spring, Trial, receive_batch
from demo.outside import detached_signature
from demo.stage import Stage, story
from equipment.models import Upkeep
from equipment.services import record_upkeep, state_uncertainty
from protocols.services.register import (
    attach_detached_signatures,
    send_back,
    start_amendment,
    withdraw,
)
from specimens.services import change_batch, change_product

# Made-up springs of a fatigue curve: the limit of their batch, and each one's luck with it.
TRUE_LIMIT_MPA, TRUE_SLOPE = 189, 7
LUCK = (0.8, 1.25, 1.1, 0.75, 0.95, 1.2, 0.85, 1.3, 0.7, 1.05, 0.8, 1.35, 0.9, 1.1, 0.75)
# The latest batches grow taller, though still within their tolerance of 407 mm.
DRIFT_MM = {"111": ("400.9", "401.8"), "113": ("402.7", "403.5"), "114": ("404.6", "405.4")}
QUARTERLY = replace(
    WAGON, designation="ДЕМО.194.003", name="Пружина наружная тележки, исполнение 2"
)


def _mount(stage: Stage, trial: Trial, days: int = 2, rig: str = "big_rig") -> None:
    """Start the run, and move on to a day by which all of it has happened."""
    trial.book(stage.soon(), rig)
    stage.clock.shift(timedelta(days=days))
    trial.start()


def _tested(
    stage: Stage,
    spring: Spring,
    number: str,
    programme: str = "periodic",
    language: str = "ru",
    rig: str = "big_rig",
) -> Trial:
    trial = Trial(stage.laboratory, spring, number, programme, language)
    trial.measure()
    with stage.laboratory.worker_busy():
        _mount(stage, trial, rig=rig)
        trial.reach("reading", 108_000)
        trial.reach("end", 500_400)
    trial.submit()
    return trial


@story(days_ago=119)
def press_looked_after(stage: Stage) -> None:
    press, manager = stage.laboratory.equipment["press"], stage.laboratory.people["manager"]
    note = "Десять нагружений контрольной пружины (демо)"
    state_uncertainty(manager, press, quantity="force", absolute=Decimal("0.05"), note=note)
    note = "Сличение с динамометром: расхождение 0,4 % (демо)"
    record_upkeep(manager, press, kind=Upkeep.Kind.PASSED, done_on=timezone.localdate(), note=note)


@story(days_ago=118)
def fatigue_curve(stage: Stage) -> Iterator[None]:
    trial = Trial(stage.laboratory, LOCOMOTIVE, "100", "acceptance", count=len(LUCK))
    trial.plan_levels()
    trial.measure()
    for index, (specimen, luck) in enumerate(zip(trial.specimens, LUCK, strict=True)):
        life = ENDURANCE_CYCLES * luck * (TRUE_LIMIT_MPA / trial.set_level(index)) ** TRUE_SLOPE
        trial.book(stage.soon(), frequency_hz=17, specimens=[specimen])
        stage.clock.shift(timedelta(seconds=min(life, ENDURANCE_CYCLES) / 17, hours=3))
        trial.start(settle=False)
        if life < ENDURANCE_CYCLES:
            trial.reach(
                "fracture", int(round(life, -2)), specimen=specimen, fracture_kind="fatigue"
            )
        else:
            trial.reach("end", ENDURANCE_CYCLES)
    # Fifteen runs in turn outlast the one reading of the room.
    trial.submit("Зал термостатирован: по его журналу, всё время испытаний было от 20 до 23 °C.")
    yield
    trial.sign()
    trial.decide("accepted")


@story(days_ago=104)
def amended_and_due_again(stage: Stage) -> Iterator[None]:
    trial = _tested(stage, QUARTERLY, "101", rig="second_rig")
    reason = "Периодичность установлена техническими условиями."
    change_product(stage.manager, trial.batch.product, periodic_months=3, reason=reason)
    yield
    trial.sign()
    stage.clock.shift(timedelta(days=2))
    reason = "В номере плавки были переставлены цифры."
    start_amendment(stage.manager, trial.protocol, reason=reason)
    change_batch(stage.manager, trial.batch, heat="П-7110", reason=reason)
    trial.submit()
    yield
    trial.sign()
    trial.decide("accepted")


@story(days_ago=52)
def withdrawn(stage: Stage) -> Iterator[None]:
    trial = _tested(stage, LOCOMOTIVE, "102")
    yield
    trial.sign()
    trial.decide("accepted")
    stage.clock.shift(timedelta(days=3))
    withdraw(stage.manager, trial.protocol, reason="Образцы были отобраны из другой партии.")


@story(days_ago=42)
def broken(stage: Stage) -> Iterator[None]:
    trial = Trial(stage.laboratory, WAGON, "103")
    trial.measure()
    _mount(stage, trial)
    trial.reach(
        "fracture",
        312_450,
        specimen=trial.specimens[1],
        fracture_kind="contact",
        note="Излом в 1,2 витка от торца",
        photos=[pictures.fracture()],
    )
    trial.reach("end", 500_100)
    trial.submit()
    yield
    trial.sign()
    trial.decide("rejected", "Пружина 103-02 разрушилась до контрольного числа циклов.")


@story(days_ago=33)
def certified(stage: Stage) -> Iterator[None]:
    trial = _tested(stage, WAGON, "104", programme="certification")
    yield
    protocol = trial.sign()
    assert protocol.file
    head = stage.laboratory.people["head"]
    signature = detached_signature(protocol.file.read(), str(head))
    attach_detached_signatures(head, protocol, signatures=[signature])
    trial.decide("accepted")


@story(days_ago=26)
def to_decide(stage: Stage) -> Iterator[None]:
    laboratory = stage.laboratory
    trial = Trial(laboratory, LOCOMOTIVE, "105", customer=customers.DEPOT)
    customers.open_account(laboratory, customers.customer_named(laboratory), customers.USERNAME)
    customers.read_room(laboratory, trial.campaign, timezone.localdate())
    trial.conditions()
    trial.sizes(0)
    trial.sizes(1)
    trial.tarring(0)
    # A doubt that is explained: the last step lies off the line.
    trial.tarring(1, errors_mm={8: 4})
    _mount(stage, trial, days=3)
    trial.pause(144_000, 13, "Конец смены")
    for days_ago in (2, 1):
        day = timezone.localdate() - timedelta(days=days_ago)
        customers.read_room(laboratory, trial.campaign, day)
    trial.reach("end", 500_000)
    trial.submit("Высота 105-02 под пробной нагрузкой измерена дважды: крайние витки смыкаются.")
    yield
    trial.sign()


@story(days_ago=21)
def cancelled(stage: Stage) -> None:
    trial = Trial(stage.laboratory, WAGON, "106")
    trial.conditions()
    cancel_campaign(stage.manager, trial.campaign, reason="Заказчик отозвал заявку.")


@story(days_ago=18)
def returned(stage: Stage) -> Iterator[None]:
    trial = _tested(stage, WAGON, "107")
    yield
    trial.sign(["technician"])
    send_back(stage.manager, trial.protocol, reason="Сверьте высоту пружины 107-02 с журналом.")


@story(days_ago=14)
def with_head(stage: Stage) -> Iterator[None]:
    trial = _tested(stage, LOCOMOTIVE, "108", programme="certification", language="en")
    yield
    trial.sign(["technician", "manager"])


@story(days_ago=10)
def with_manager(stage: Stage) -> Iterator[None]:
    trial = Trial(stage.laboratory, LOCOMOTIVE, "109")
    trial.conditions()
    trial.sizes(0)
    trial.sizes(1, outer_diameter_mm="287.6")
    trial.sizes(1, reason="Описка: переставлены цифры. Измерено повторно.")
    # A doubt that is corrected: 346.0 for 340.0 mm, under the static load.
    trial.tarring(0, errors_mm={4: 6})
    trial.tarring(0, reason="Описка: 346,0 вместо 340,0 мм. Сверено с рабочим журналом.")
    trial.tarring(1)
    _mount(stage, trial, days=4)
    trial.pause(216_000, 55, "Отключение электроэнергии в цехе")
    trial.reach("end", 500_250)
    trial.submit("Во время перерыва пружины оставались на стенде под статической нагрузкой.")
    yield
    trial.sign(["technician"])


@story(days_ago=5)
def to_submit(stage: Stage) -> None:
    trial = Trial(stage.laboratory, WAGON, "110")
    trial.measure()
    _mount(stage, trial, rig="second_rig")
    trial.reach("end", 500_000)


@story(days_ago=2)
def running(stage: Stage) -> None:
    trial = Trial(stage.laboratory, LOCOMOTIVE, "111")
    trial.measure(heights_mm=DRIFT_MM["111"])
    trial.book(stage.now.replace(second=0, microsecond=0) - timedelta(hours=20), frequency_hz=3)
    stage.move_to(stage.now - timedelta(hours=1))
    trial.start()
    trial.reach("reading", 64_800)
    last = trial.reach("reading", 194_400)
    token = token_of(issue_token(trial.technician, trial.run.rig))
    assert token
    stage.move_to(stage.now)
    seconds = range(60, int((stage.now - last.at).total_seconds()), 60)
    reports = (
        Report(last.at + timedelta(seconds=s), last.counter + 3 * s, True, {"frequency_hz": 3})
        for s in seconds
    )
    receive(token, reports)


@story(days_ago=1)
def booked(stage: Stage) -> None:
    trial = Trial(stage.laboratory, WAGON, "112")
    trial.measure()
    trial.book((stage.now + timedelta(days=2)).replace(hour=9, minute=0, second=0), "second_rig")


@story(days_ago=1)
def to_book(stage: Stage) -> None:
    Trial(stage.laboratory, LOCOMOTIVE, "113").measure(heights_mm=DRIFT_MM["113"])


@story(days_ago=1)
def to_tar(stage: Stage) -> None:
    trial = Trial(stage.laboratory, LOCOMOTIVE, "114")
    trial.conditions()
    for index, height_mm in enumerate(DRIFT_MM["114"]):
        trial.sizes(index, free_height_mm=height_mm)


@story(days_ago=1)
def just_received(stage: Stage) -> None:
    receive_batch(stage.laboratory, WAGON, "115")
