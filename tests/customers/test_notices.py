"""The daily mail, through a real SMTP server on the loopback address."""

import socket
from datetime import timedelta
from email import message_from_bytes, policy
from threading import Event

import pytest
from aiosmtpd.controller import Controller

from lims.services.people import change_account
from overview.notices import sending
from overview.worklists.accreditation import unsent_notices
from protocols.services.register import withdraw


class Inbox:
    def __init__(self):
        self.letters, self.answer = [], "250 OK"

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        if self.answer.startswith("250"):
            self.letters.append(message_from_bytes(envelope.content, policy=policy.default))
        return self.answer

    def take(self):
        letters, self.letters = self.letters, []
        return {letter["To"]: letter.get_content() for letter in letters}


@pytest.fixture
def inbox(settings):
    with socket.socket() as spare:
        spare.bind(("127.0.0.1", 0))
        settings.EMAIL_HOST, settings.EMAIL_PORT = spare.getsockname()
    settings.DEFAULT_FROM_EMAIL = "laboratory@example.org"
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    server = Controller(Inbox(), "127.0.0.1", settings.EMAIL_PORT, ready_timeout=60)
    server.start()
    yield server.handler
    server.stop()


def test_staff_hear_daily_and_a_customer_once_of_each_change(delivered, lab, manager, inbox, clock):
    change_account(lab.people["admin"], manager, email="m@example.org")
    sending.send_due()
    sending.send_due()
    assert len(inbox.letters) == 2
    first = inbox.take()
    clock.shift(timedelta(days=1))
    sending.send_due()
    assert set(inbox.take()) == {"m@example.org"}
    withdraw(manager, delivered.protocol, reason="Wrong specimens")
    clock.shift(timedelta(days=1))
    sending.send_due()

    assert delivered.protocol.number in first["b@example.org"]
    assert "Люксметр" in first["m@example.org"]
    assert delivered.order.number in first["m@example.org"]
    assert "Withdrawn documents" in inbox.take()["b@example.org"]


def test_a_refused_notice_is_shown_and_sent_later(delivered, lab, inbox, clock):
    inbox.answer = "451 Try again later"
    sending.send_due()
    (shown,) = unsent_notices(lab.people["admin"])
    inbox.answer = "250 OK"
    sending.send_due()
    assert inbox.take() == {}
    clock.shift(timedelta(minutes=16))
    sending.send_due()

    assert "Try again later" in shown.detail
    assert set(inbox.take()) == {"b@example.org"}


def test_a_round_of_chores_does_not_wait_for_the_mail(settings, monkeypatch):
    answered = Event()
    monkeypatch.setattr(
        sending, "_send_alone", lambda: (answered.wait(60), sending._sending.release())
    )
    assert sending.send_in_background() is None
    settings.EMAIL_HOST = "127.0.0.1"
    thread = sending.send_in_background()

    assert thread.is_alive()
    assert sending.send_in_background() is None
    answered.set()
    thread.join()
