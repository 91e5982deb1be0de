"""How random work measures, spoils and mends the pieces of each standard."""

from datetime import timedelta

from django.utils import timezone

from campaigns.models import Run
from campaigns.sampling.stock import free_specimens
from campaigns.services.campaigns import open_campaign
from campaigns.state.tasks import State
from demo import gost32208, gost34769, stb1274, tbt2211
from tests.campaigns.coil_springs import TOO_TALL, Delivery
from tests.campaigns.leaf_springs import TOO_STIFF, progress_of

WHY = "For a reason"


def to_do(play, step):
    return [task.specimen for task in progress_of(play).due(step) if task.state == State.TO_DO]


def pick(items, number):
    items = list(items)
    return items[number % len(items)] if items else None


class Kit:
    """`enter` does all the work that is due. `correct` makes one reading faulty or sound."""

    # A figure of the drawing, and a wrong value that fails sound pieces or changes nothing.
    slip = ("steel_grade", "60С2А")

    def open(self, play):
        return open_campaign(
            play.technician, play.batch, programme=play.campaign.programme, language="en"
        )


class Coils(Kit):
    slip = ("outer_diameter_mm", 287)

    def start(self, lab):
        return [gost32208.Trial(lab, gost32208.LOCOMOTIVE, "1", language="en")]

    def open(self, play):
        specimens = list(free_specimens(play.batch)[:2])
        return open_campaign(
            play.technician, play.batch, programme="periodic", language="en", specimens=specimens
        )

    def enter(self, play, number, clock):
        if to_do(play, "conditions"):
            play.conditions()
        for step in ("sizes", "tarring"):
            for spring in to_do(play, step):
                getattr(play, step)(play.specimens.index(spring))
        if springs := to_do(play, "fatigue"):
            play.run = play.campaign.runs.filter(status=Run.Status.BOOKED).first() or play.book(
                timezone.now().replace(second=0, microsecond=0) + timedelta(hours=1),
                specimens=springs,
            )
            clock.shift(timedelta(days=2))
            play.start(settle=False)
            if number % 7 == 6:
                play.reach("fracture", 300_000, specimen=springs[0], fracture_kind="fatigue")
            if not play.run.log.has_ended:
                play.reach("end", 500_000)

    def correct(self, play, number, is_faulty):
        play.sizes(number % 2, WHY, **{"bar_diameter_mm": "41.6"} if is_faulty else {})


class Leaves(Kit):
    def start(self, lab):
        return [stb1274.Inspection(lab, "1", language="en", size=14)]

    def enter(self, play, number, clock):
        if to_do(play, "every_spring"):
            play.look_at_all(paint=number % 2)
        if springs := to_do(play, "sample"):
            play.fill("sample", dict.fromkeys(springs, self.sound()))

    def sound(self):
        return stb1274.sound_spring(0) | {"hardness_leaves": 6, "decarburisation_leaves": 6}

    def correct(self, play, number, is_faulty):
        readings = self.sound() | (TOO_STIFF if is_faulty else {})
        play.fill("sample", {pick(play.specimens, number): readings}, WHY)


class Deliveries(Kit):
    slip = ("sample_springs", 3)

    def start(self, lab):
        """Two batches of one heat."""
        return [Delivery(lab, number, size=6) for number in "12"]

    def enter(self, play, number, clock):
        if springs := to_do(play, "springs"):
            play.fill("springs", dict.fromkeys(springs, tbt2211.sound_spring(0)))
        play.test_the_rest()

    def correct(self, play, number, is_faulty):
        if number % 2:
            play.record("grain_size", None, {"grain_size": 5 if is_faulty else 8}, WHY)
        else:
            readings = tbt2211.sound_spring(0) | (TOO_TALL if is_faulty else {})
            play.fill("springs", {play.specimens[0]: readings}, WHY)


class Beams(Kit):
    slip = ("assigned_life_years", 23)

    def start(self, lab):
        return [gost34769.Acceptance(lab, "1", 2, "en")]

    def enter(self, play, number, clock):
        if to_do(play, "chemistry"):
            play.test_steel()
        if beams := to_do(play, "beams"):
            play.fill("beams", dict.fromkeys(beams, play.sound_beam()))
        play.measure()
        if to_do(play, "passport"):
            play.describe()

    def correct(self, play, number, is_faulty):
        defects = [gost34769.LONG_CRACK] if is_faulty else []
        play.record("defects", pick(play.specimens, number), {"defects": defects}, WHY)


KITS = {"gost32208": Coils(), "stb1274": Leaves(), "tbt2211": Deliveries(), "gost34769": Beams()}
