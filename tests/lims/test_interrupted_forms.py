"""A form is sent again after the server failed while handling it."""

import pytest

from campaigns.models import Measurement
from campaigns.services import measuring
from campaigns.state.progress import Progress
from campaigns.views import measuring as views
from tests.campaigns.pages import form_at, text_of
from tests.campaigns.stages import *  # noqa: F403

ROOM = {"temperature_c": "21", "soak_hours": "18", "illuminance_lx": "520"}


@pytest.mark.parametrize(
    ("module", "name", "answer"),
    [(measuring, "request_stale", "Saved"), (views, "_drafts", "was interrupted")],
    ids=["before the commit", "after the commit"],
)
def test_it_is_saved_exactly_once(trial, client_of, monkeypatch, module, name, answer):
    client, address = client_of("technician"), Progress(trial.campaign).task("conditions").entry_url
    typed = form_at(client, address) | ROOM
    with monkeypatch.context() as patch:
        patch.setattr(module, name, lambda *args: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            client.post(address, typed)

    assert answer in text_of(client.post(address, typed, follow=True))
    assert Measurement.objects.count() == 1
