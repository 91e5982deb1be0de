"""What the stories of changed evidence share."""

from copy import copy

from django.test import Client

from campaigns.release.standing import standing_of
from demo.play import Play
from specimens.services import correct_drawing
from tests.campaigns.pages import text_of


def status_of(record):
    record.refresh_from_db()
    return record.status


def issue(play, deviation_reason=""):
    play.submit(deviation_reason)
    return play.sign()


def another(play, programme=None):
    """Open a second campaign on the same batch."""
    second = copy(play)
    Play.__init__(second, play.laboratory, play.batch, programme or play.campaign.programme, "en")
    return second


def concerns(batch):
    batch.refresh_from_db()
    return " ".join(concern.message for concern in standing_of(batch).concerns)


def public_page(protocol):
    return text_of(Client().get(protocol.verification_path))


def page(client, record):
    return text_of(client.get(record if isinstance(record, str) else record.get_absolute_url()))


def redraw(play, **changes):
    """Correct figures of the campaign's drawing, as the manager."""
    revision = play.campaign.revision
    revision.refresh_from_db()
    drawing = revision.product.get_standard().drawing.read(revision.drawing | changes)
    manager = play.laboratory.people["manager"]
    correct_drawing(manager, revision, drawing=drawing, reason="Copied wrongly")
    play.laboratory.settle()
