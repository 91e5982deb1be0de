"""A document keeps its own language, and is never printed with boxes for characters."""

import re

import pytest
from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils import translation

from specimens.services import change_batch
from tests.campaigns.coil_springs import *  # noqa: F403
from tests.campaigns.coil_springs import TOO_TALL, Delivery
from tests.campaigns.pages import is_accepted, send, text_of, url
from tests.protocols.documents import verify, words_of

# A wide character at a place that Unicode has left empty, so that no font can have it.
UNDRAWN = "\U0003fff0"


def test_a_russian_reader_issues_a_protocol_in_chinese(delivery, centre, client_of):
    each = Delivery(centre, "5", "delivery_of_each", language="zh-hans", size=2)
    each.inspect(**TOO_TALL)
    each.test_the_rest()
    client = client_of("technician")
    client.cookies[settings.LANGUAGE_COOKIE_NAME] = "ru"

    # The tall spring's other heights make its reading doubtful.
    address = url("protocols:submit", each.campaign)
    assert is_accepted(send(client, address, deviation_reason="已复测"))
    with translation.override("ru"):
        centre.settle()
        protocol = each.sign(protocol=each.campaign.protocols.get())

    content = protocol.file.read()
    words = words_of(content)
    assert all(term in words for term in ("出厂检验", "基准高度", "轴向刚度", "结论", "323.3"))
    assert "5-01" in words.partition("结论")[2]
    assert not re.search("(?i)протокол|пружин|заключение|подпис|spring|batch|page", words)
    assert "Подписи" in text_of(client.get(protocol.get_absolute_url()))
    assert verify(content)[0] == 0


def test_a_character_without_a_glyph_stops_the_issue_and_names_the_font(
    delivery, technician, client_of
):
    change_batch(technician, delivery.batch, maker=f"弹簧厂{UNDRAWN}", reason="Its full name")
    delivery.inspect()

    protocol = delivery.submit()

    page = text_of(client_of("technician").get(protocol.get_absolute_url()))
    assert "U+3FFF0" in page
    assert "Noto Sans CJK (fonts-noto-cjk)" in page
    with pytest.raises(ValidationError, match="has not been made yet"):
        delivery.sign()
