"""The daily mail, through a real SMTP server on the loopback address."""

import socket
import sys
from datetime import timedelta
from email import message_from_bytes, policy

import pytest
from aiosmtpd.controller import Controller
from django.core.mail.backends.smtp import EmailBackend

from demo import customers
from lims.jobs.scheduler import round_begun
from lims.services.people import change_account
from overview.notices import letters, sending
from overview.worklists.accreditation import unsent_notices
from protocols.services.register import withdraw


class Inbox:
    def __init__(self):
        self.letters, self.answer, self.hangs_up = [], "250 OK", False

    async def handle_DATA(self, server, session, envelope):  # noqa: N802
        if self.answer.startswith("250"):
            self.letters.append(message_from_bytes(envelope.content, policy=policy.default))
        if self.hangs_up:
            server.transport.abort()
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


def test_a_mail_that_the_server_took_without_a_word_is_not_sent_again(delivered, inbox, clock):
    inbox.hangs_up = True
    for pause in (timedelta(), timedelta(minutes=16), timedelta(days=1)):
        clock.shift(pause)
        sending.send_due()

    assert len(inbox.letters) == 1


def test_a_process_that_dies_after_sending_does_not_send_again(delivered, inbox, monkeypatch):
    send = EmailBackend.send_messages
    with monkeypatch.context() as patch:
        patch.setattr(EmailBackend, "send_messages", lambda *given: sys.exit(send(*given)))
        with pytest.raises(SystemExit):
            sending.send_due()
    sending.send_due()

    assert len(inbox.letters) == 1


def test_a_fault_in_one_persons_mail_holds_up_no_other(delivered, lab, manager, inbox, monkeypatch):
    change_account(lab.people["admin"], manager, email="m@example.org")
    monkeypatch.setattr(letters, "waiting_for", lambda user: 1 / 0)
    sending.send_due()

    assert set(inbox.take()) == {"b@example.org"}
    assert [item.title for item in unsent_notices(lab.people["admin"])] == [str(manager)]


def test_no_mail_goes_in_the_clear_if_the_settings_ask_for_tls(delivered, lab, inbox, settings):
    settings.EMAIL_USE_TLS = True
    sending.send_due()

    (shown,) = unsent_notices(lab.people["admin"])
    assert "STARTTLS" in shown.detail
    assert inbox.letters == []


def test_the_mail_waits_for_seven_at_the_laboratory(lab, manager, inbox, clock):
    change_account(lab.people["admin"], manager, email="m@example.org")
    clock.move_to("2026-03-03T06:55:00+03:00")
    sending.send_due()
    assert inbox.letters == []
    clock.shift(timedelta(minutes=6))
    sending.send_due()

    assert len(inbox.letters) == 1


def test_without_a_server_in_the_settings_nothing_starts():
    assert sending.send_in_background() is None


@pytest.mark.slow
@pytest.mark.django_db(transaction=True)
def test_a_silent_server_holds_up_neither_the_chores_nor_the_database(lab, manager, settings):
    change_account(lab.people["admin"], manager, email="m@example.org")
    settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
    with socket.create_server(("127.0.0.1", 0)) as silent:
        silent.settimeout(60)
        settings.EMAIL_HOST, settings.EMAIL_PORT = silent.getsockname()
        thread = dict(round_begun.send(sender=None))[sending.send_in_background]
        with silent.accept()[0]:
            # The sender now waits for a greeting that never comes.
            assert dict(round_begun.send(sender=None))[sending.send_in_background] is None
            customers.customer_named(lab)
            assert thread.is_alive()
        thread.join()

    assert len(list(unsent_notices(lab.people["admin"]))) == 1
