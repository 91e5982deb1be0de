"""What happened in the sample laboratory, in order: a campaign in every state."""

from collections.abc import Callable
from datetime import datetime, timedelta
from io import BytesIO

from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone
from PIL import Image, ImageDraw, ImageFont
from time_machine import Traveller

from campaigns.services.campaigns import cancel_campaign
from demo.gost32208 import LOCOMOTIVE, WAGON, Spring, Trial, receive_batch
from demo.laboratory import Laboratory
from protocols.services.register import send_back, start_amendment, withdraw
from specimens.services import change_batch


class Stories:
    """The clock is moved as they are told, so the trail and the signatures have fitting dates."""

    def __init__(self, laboratory: Laboratory, clock: Traveller, now: datetime) -> None:
        self.laboratory, self.clock, self.now = laboratory, clock, now
        self.manager = laboratory.people["manager"]

    def all(self) -> list[Callable[[], None]]:
        return [
            *(self.amended, self.withdrawn, self.broken, self.certified, self.to_decide),
            *(self.cancelled, self.returned, self.with_head, self.with_manager, self.to_submit),
            *(self.running, self.booked, self.to_book, self.to_tar, self.just_received),
        ]

    def move_to(self, moment: datetime) -> None:
        # Given a zone, the clock would change the whole process's.
        self.clock.move_to(moment.timestamp())

    def begin(self, days_ago: int, spring: Spring, number: str, **options: str) -> Trial:
        self.move_to((self.now - timedelta(days=days_ago)).replace(hour=9, minute=0, second=0))
        return Trial(self.laboratory, spring, number, **options)

    def mount(self, trial: Trial, days: int = 2, rig: str = "big_rig") -> None:
        """Start the run, and move on to a day by which all of it has happened."""
        trial.book(timezone.now().replace(second=0, microsecond=0) + timedelta(hours=2), rig)
        self.clock.shift(timedelta(days=days))
        trial.start()

    def tested(self, days_ago: int, spring: Spring, number: str, **options: str) -> Trial:
        trial = self.begin(days_ago, spring, number, **options)
        trial.measure()
        self.mount(trial)
        trial.reach("reading", 108_000)
        trial.reach("end", 500_400)
        trial.submit()
        return trial

    def amended(self) -> None:
        trial = self.tested(62, WAGON, "101")
        trial.sign()
        self.clock.shift(timedelta(days=2))
        reason = "В номере плавки были переставлены цифры."
        start_amendment(self.manager, trial.protocol, reason=reason)
        change_batch(self.manager, trial.batch, heat="П-7110", reason=reason)
        trial.submit()
        trial.sign()
        trial.decide("accepted")

    def withdrawn(self) -> None:
        trial = self.tested(52, LOCOMOTIVE, "102")
        trial.sign()
        trial.decide("accepted")
        self.clock.shift(timedelta(days=3))
        withdraw(self.manager, trial.protocol, reason="Образцы были отобраны из другой партии.")

    def broken(self) -> None:
        trial = self.begin(42, WAGON, "103")
        trial.measure()
        self.mount(trial)
        trial.reach(
            "fracture",
            312_450,
            specimen=trial.specimens[1],
            fracture_kind="contact",
            note="Излом в 1,2 витка от торца",
            photos=[_sketch_of_fracture()],
        )
        trial.reach("end", 500_100)
        trial.submit()
        trial.sign()
        trial.decide("rejected", "Пружина 103-02 разрушилась до контрольного числа циклов.")

    def certified(self) -> None:
        trial = self.tested(33, WAGON, "104", programme="certification")
        trial.sign()
        trial.decide("accepted")

    def to_decide(self) -> None:
        trial = self.begin(26, LOCOMOTIVE, "105")
        trial.measure()
        self.mount(trial, days=3)
        trial.pause(144_000, 13, "Конец смены")
        trial.reach("end", 500_000)
        trial.submit()
        trial.sign()

    def cancelled(self) -> None:
        trial = self.begin(21, WAGON, "106")
        trial.conditions()
        cancel_campaign(self.manager, trial.campaign, reason="Заказчик отозвал заявку.")

    def returned(self) -> None:
        trial = self.tested(18, WAGON, "107")
        trial.sign(["technician"])
        send_back(self.manager, trial.protocol, reason="Сверьте высоту пружины 107-02 с журналом.")

    def with_head(self) -> None:
        trial = self.tested(14, LOCOMOTIVE, "108", programme="certification", language="en")
        trial.sign(["technician", "manager"])

    def with_manager(self) -> None:
        trial = self.begin(10, LOCOMOTIVE, "109")
        trial.conditions()
        trial.sizes(0)
        trial.sizes(1, outer_diameter_mm="287.6")
        trial.sizes(1, reason="Описка: переставлены цифры. Измерено повторно.")
        trial.tarring(0)
        trial.tarring(1)
        self.mount(trial, days=4)
        trial.pause(216_000, 55, "Отключение электроэнергии в цехе")
        trial.reach("end", 500_250)
        trial.submit("Во время перерыва пружины оставались на стенде под статической нагрузкой.")
        trial.sign(["technician"])

    def to_submit(self) -> None:
        trial = self.begin(5, WAGON, "110")
        trial.measure()
        self.mount(trial, rig="second_rig")
        trial.reach("end", 500_000)

    def running(self) -> None:
        trial = self.begin(2, LOCOMOTIVE, "111")
        trial.measure()
        trial.book(self.now.replace(second=0, microsecond=0) - timedelta(hours=20), frequency_hz=3)
        self.move_to(self.now - timedelta(hours=1))
        trial.start()
        trial.reach("reading", 64_800)
        trial.reach("reading", 194_400)

    def booked(self) -> None:
        trial = self.begin(1, WAGON, "112")
        trial.measure()
        trial.book((self.now + timedelta(days=2)).replace(hour=9, minute=0, second=0), "second_rig")

    def to_book(self) -> None:
        self.begin(1, LOCOMOTIVE, "113").measure()

    def to_tar(self) -> None:
        trial = self.begin(1, LOCOMOTIVE, "114")
        trial.conditions()
        trial.sizes(0)
        trial.sizes(1)

    def just_received(self) -> None:
        receive_batch(self.laboratory, WAGON, "115")


def _sketch_of_fracture() -> SimpleUploadedFile:
    picture = Image.new("L", (800, 600), 235)
    pen = ImageDraw.Draw(picture)
    pen.ellipse((180, 50, 620, 490), fill=150, outline=60, width=4)
    for radius in range(30, 200, 28):
        pen.arc((180 - radius, 270 - radius, 180 + radius, 270 + radius), -58, 58, fill=90, width=3)
    pen.text((400, 545), "DEMO: a drawing, not a photo", 40, ImageFont.load_default(34), "mm")
    content = BytesIO()
    picture.save(content, "PNG")
    return SimpleUploadedFile("fracture.png", content.getvalue())
