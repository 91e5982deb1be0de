"""People at their browsers. Whatever the site tells one of them is saved, it is held to."""

from concurrent.futures import ThreadPoolExecutor
from itertools import count

import requests

from tests.campaigns.pages import Page
from tests.system.server import PATIENCE_S

# Each reading is different, so that it can be found again.
ILLUMINANCES_LX = count(501)


class Person:
    def __init__(self, site):
        self.site, self.cookies = site, {}

    def request(self, method, path, **options):
        """On a connection of its own, so that threads can share a person."""
        with requests.Session() as session:
            session.trust_env = False
            response = session.request(
                method,
                self.site.url + path,
                cookies=dict(self.cookies),
                allow_redirects=False,
                timeout=PATIENCE_S,
                **options,
            )
        self.cookies |= response.cookies.get_dict()
        return response

    def get(self, path, **options):
        return self.request("GET", path, **options)

    def page(self, path):
        response = self.get(path)
        assert response.status_code == 200
        return Page(response.text)

    def fill(self, path, **typed):
        """Open a form and type into it. Calling the result presses its button."""
        fields = self.page(path).fields | typed
        return lambda: self.request("POST", path, data=fields)

    def sign_in(self, username):
        assert self.fill("/sign-in/", username=username, password="demo")().is_redirect
        return self

    def type_reading(self, campaign):
        illuminance_lx = next(ILLUMINANCES_LX)
        press = self.fill(
            f"/campaigns/{campaign}/steps/conditions/enter/",
            temperature_c="21",
            soak_hours="18",
            illuminance_lx=str(illuminance_lx),
            reason="Read again",
        )

        def save():
            response = press()
            assert response.is_redirect, Page(response.text).text
            self.site.acknowledged.append((campaign, illuminance_lx))

        return save

    def save_reading(self, campaign):
        self.type_reading(campaign)()

    def submit(self, campaign):
        """Return the protocol's address."""
        response = self.fill(f"/campaigns/{campaign}/submit/")()
        assert response.is_redirect, Page(response.text).text
        return response.headers["Location"]


def at_one_moment(site, presses):
    """Hold each request at the door of its service until all are there, then let them race."""
    with ThreadPoolExecutor(len(presses)) as pool, site.database.stalling_writers():
        answers = [pool.submit(press) for press in presses]
        site.database.wait_for_stalled(len(presses))
    return [answer.result() for answer in answers]
