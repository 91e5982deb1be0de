"""Reading a page and sending its form, as a person at a browser would."""

from collections import defaultdict
from html.parser import HTMLParser

from django.urls import reverse

INLINE = {"a", "b", "small", "span", "sub", "sup", "var"}


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.fields, self.links = defaultdict(list), defaultdict(str)
        self._words, self._link, self._select, self._textarea = [], None, None, None
        self.feed(html if isinstance(html, str) else html.content.decode())
        self.text = " ".join("".join(self._words).split())

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        self._words.append("" if tag in INLINE else " ")
        if tag == "a":
            self._link = attrs.get("href")
        elif tag == "select":
            self._select = attrs.get("name")
        elif tag == "textarea":
            self._textarea = attrs.get("name")
        elif tag == "option" and "selected" in attrs:
            self.fields[self._select].append(attrs["value"])
        elif tag == "input" and "name" in attrs and "disabled" not in attrs:
            kind = attrs.get("type")
            if kind != "file" and (kind not in ("radio", "checkbox") or "checked" in attrs):
                self.fields[attrs["name"]].append(attrs.get("value") or "")

    def handle_endtag(self, tag):
        self._words.append("" if tag in INLINE else " ")
        self._textarea = None
        if tag == "a":
            self._link = None

    def handle_data(self, data):
        self._words.append(data)
        if self._link:
            self.links[self._link] += data
        if self._textarea:
            self.fields[self._textarea].append(data.strip())


def text_of(response):
    return Page(response).text


def url(name, *records):
    return reverse(name, args=[getattr(record, "pk", record) for record in records])


def form_at(client, address):
    """What the page's form would send if nothing were typed."""
    response = client.get(address)
    assert response.status_code == 200
    return dict(Page(response).fields)


def send(client, address, typed=None, **more):
    """Open the page, type over what it offers, and send the form."""
    return client.post(address, form_at(client, address) | (typed or {}) | more)


def is_accepted(response):
    assert response.status_code in (200, 302)
    return response.status_code == 302


def refusal(response):
    """The text of a form that came back."""
    assert response.status_code == 200
    return text_of(response)
