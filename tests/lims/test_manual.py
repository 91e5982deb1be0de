"""The manual as the product serves it, and the link to it on each page."""

import re
from functools import cache
from html import unescape

import pytest
from django.urls import get_resolver, reverse

from lims import manual
from lims.manual import topics
from tests.test_every_route import route_names

pytestmark = pytest.mark.django_db


def help_link(response):
    return re.search(r'<a class="help" href="([^"]+)"[^>]*>([^<]+)', response.text).groups()


def test_every_link_reaches_a_page_a_heading_or_a_picture_and_every_page_is_linked(client):
    fetch = cache(client.get)
    waiting = {manual.address(link) for link in (*topics.TOPICS, *topics.GENERAL.values())}
    seen, broken = set(), []
    while waiting:
        seen.add(link := waiting.pop())
        path, _, anchor = link.partition("#")
        page = fetch(path)
        if page.status_code != 200 or (anchor and f' id="{anchor}"' not in page.text):
            broken.append(link)
        elif page.streaming:
            assert page.getvalue().startswith(b"\x89PNG")
        else:
            article = page.text.partition("<article")[2]
            assert " style=" not in article
            for found in re.findall(r'(?:<a href|<img src)="(?!https?:)([^"]+)"', article):
                waiting |= {unescape(path * found.startswith("#") + found)} - seen

    assert broken == []
    assert {manual.address(page.name) for page in manual.folder().glob("*.md")} <= seen
    assert "/manual/images/campaign.png" in seen


def test_every_view_has_a_topic_and_every_topic_a_view():
    views = set(route_names(get_resolver().url_patterns))
    assert set(topics.BY_VIEW) <= views
    assert {view.partition(":")[0] for view in views} - {"api"} == set(topics.GENERAL)


def test_a_page_links_to_its_own_part_and_says_that_it_is_in_english(client_of):
    client = client_of("technician")
    assert help_link(client.get("/products/"))[0] == "/manual/setting-up/#products-and-drawings"
    assert help_link(client.get("/no-such-page/")) == ("/manual/", "Help")

    russian = {"headers": {"Accept-Language": "ru"}}
    link, label = help_link(client.get(reverse("lims:sign_in"), **russian))
    assert (link, label) == ("/manual/administrator/#passwords", "Справка (англ.)")
    assert "на английском" in client.get(link, **russian).text


@pytest.mark.parametrize("path", ["nothing/", "x" * 300 + "/", "images/nothing.png"])
def test_what_the_manual_lacks_is_not_found(client, path):
    assert client.get(f"/manual/{path}").status_code == 404
